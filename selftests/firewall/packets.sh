# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # lib.sh sets $tmp, and named.sh $s
#
# What the tests of rules and of XDP share. All their packets stay on the loopback.

[ -n "${CONSET_DISPOSABLE:-}" ] || skip_all 'changes the firewall: set CONSET_DISPOSABLE=1'
need_module
# shellcheck source=selftests/command/named.sh
. "$(dirname "$0")/../command/named.sh"

ip -6 route add local 2001:db8::/64 dev lo 2>/dev/null

# Takes a form of iptables. $net and a number below 100 then make a local address of its family.
use()
{
	iptables=$1
	case $1 in
	ip6*) net=2001:db8:: ;;
	*) net=127.0.1. ;;
	esac
}

# Takes an action such as -A, and the match's options.
rule()
{
	action=$1
	shift
	$iptables "$action" INPUT -p udp -m conset "$@" -j DROP
}

# Takes the numbers, out of 1 to 9, from whose addresses a packet must get through.
passes_from()
{
	# shellcheck disable=SC2046 # one word for each
	/files/probe "${net}99" $(seq 9 | sed "s/^/$net/") >"$tmp/passed" &&
		prints 0 "$1" sed 's/.*[.:]//' "$tmp/passed"
}

dropped_by_rule()
{
	$iptables -L INPUT -nvx 2>/dev/null | awk '/conset/ { sum += $1 } END { print sum + 0 }'
}

# Starts a flood from 5, and waits until the command that it takes prints a rising count.
start_flood()
{
	/files/probe --flood "${net}99" "${net}5" >"$tmp/flood" &
	flood=$!
	trap 'kill $flood 2>/dev/null' EXIT
	eventually rises "$@"
}

# Takes a command that prints a count.
rises()
{
	before=$("$@") && [ "$("$@")" -gt "$before" ]
}

# Takes a pattern for how many got through.
end_flood()
{
	kill "$flood" && wait "$flood" && gives 0 "^[0-9]+ sent, $1 through" cat "$tmp/flood"
}

# Two long lists, which have only 5 in common. A replace that is not atomic shows for a while.
for list in 1 2; do
	awk -v n=$list 'BEGIN {
		for (i = 0; i < 500; i++)
			printf "10.%d.%d.%d\n2001:db7::%d:%d:1\n", n, i / 250, i % 250, n, i
		printf "127.0.1.%d\n127.0.1.5\n2001:db8::%d\n2001:db8::5\n", n, n
	}' >"$tmp/list$list"
done

# Takes a command that prints how many packets were dropped.
follows_replaces()
{
	conset load "$s" "$tmp/list2" && start_flood "$@" || return
	for _ in 1 2 3; do
		conset load "$s" "$tmp/list1" --replace && passes_from '2 3 4 6 7 8 9' &&
			conset load "$s" "$tmp/list2" --replace && passes_from '1 3 4 6 7 8 9' || return
	done
	eventually rises "$@" && end_flood 0
}

# On a busy machine a short ban can end before the first packet is sent.
stops_when_ban_ends()
{
	conset add "$s" "${net}7" || return
	for ttl in 0.5s 2s 8s 32s; do
		conset add "$s" "${net}3" --ttl $ttl || return
		passes_from '1 2 4 5 6 8 9' && break
		[ $ttl != 32s ] && ! conset contains "$s" "${net}3" || return
	done
	eventually passes_from '1 2 3 4 5 6 8 9' && ! conset contains "$s" "${net}3"
}
