#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The match "conset", under both iptables and for both families.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/firewall/packets.sh
. "$(dirname "$0")/packets.sh"

# Like with_set, but with a rule that drops from the set.
with_rule()
{
	title=$1 body=$2
	shift 2
	conset create "$s" "$@"
	rule -A --src-in "$s"
	check "$iptables: $title" "$body"
	$iptables -F 2>/dev/null
	eventually conset destroy "$s"
}

drops_what_the_set_holds()
{
	passes_from '1 2 3 4 5 6 7 8 9' && conset add "$s" "${net}2" "${net}4-${net}7" &&
		passes_from '1 3 8 9' && conset remove "$s" "${net}5" && passes_from '1 3 5 8 9' &&
		prints 0 9 dropped_by_rule
}

# Takes the numbers, out of 1 to 3, to whose addresses a packet must get through.
passes_to()
{
	for to in 1 2 3; do
		[ -z "$(/files/probe "$net$to" "${net}99")" ] || echo $to
	done >"$tmp/passed"
	prints 0 "$1" cat "$tmp/passed"
}

# The probe's own datagrams, which it waits for, go to another port.
other_options()
{
	conset add "$s" "${net}2" && passes_to '1 2 3' &&
		rule -D --src-in "$s" && rule -A --dst-in "$s" && passes_to '1 3' &&
		passes_from '1 2 3 4 5 6 7 8 9' && $iptables -F INPUT &&
		rule -A ! --src-in "$s" -m udp --dport 9 && passes_from 2 && $iptables -F INPUT &&
		rule -A ! --dst-in "$s" -m udp --dport 9 && passes_to 2
}

rule_follows_replaces()
{
	follows_replaces dropped_by_rule
}

saves_and_restores()
{
	conset add "$s" "${net}2" && $iptables -A OUTPUT -m conset ! --dst-in "$s" &&
		"$iptables-save" -t filter | grep -v '^#' >"$tmp/rules" &&
		gives 0 "^-A INPUT -p udp -m conset --src-in $s -j DROP\$" cat "$tmp/rules" &&
		gives 0 " conset ! dst-in $s\$" "$iptables" -nL OUTPUT &&
		$iptables -F && "$iptables-restore" <"$tmp/rules" && passes_from '1 3 4 5 6 7 8 9' &&
		rule -C --src-in "$s" && ! rule -D --dst-in "$s" &&
		$iptables -D OUTPUT -m conset ! --dst-in "$s"
}

# nft frees a deleted rule in the background, which "destroy" must wait for.
pins_the_name()
{
	rule -A --dst-in "$s" && gives 0 "^$s .*in use by 2 rules or programs" conset list &&
		rule -D --src-in "$s" && eventually gives 0 '"pins":1,' conset info "$s" --json &&
		gives 2 'in use by an iptables rule' conset destroy "$s" &&
		rule -D --dst-in "$s" && eventually conset destroy "$s" && conset create "$s"
}

# Takes the options of unshare, and a command. Hides from it what the plugin asks.
blind()
{
	namespaces=$1
	shift
	unshare "$namespaces" sh -c 'mount -t tmpfs none /dev && mount -t tmpfs none /proc && "$@"' - "$@"
}

# Takes the options of unshare, a set, and the kernel's reason, whose log has a rate limit.
kernel_refuses()
{
	dmesg -c >/dev/null
	! blind "$1" "$iptables" -A INPUT -m conset --src-in "$2" && dmesg | grep "xt_conset: .*$3"
}

# Takes a set, the plugin's reason, and the kernel's.
refuses()
{
	gives 1 "cannot use '$1': $2" rule -A --src-in "$1" &&
		! blind -m "$iptables" -A INPUT -m conset --src-in "$1" &&
		eventually kernel_refuses -m "$1" "${3:-$2}"
}

refuses_unsuitable_sets()
{
	refuses missing '.*no such set' && refuses theirs 'root does not own' || return
	case $iptables in
	ip6*) refuses keys 'IPv6 needs an ip set' ;;
	*) refuses pairs 'it is a map' 'it is not an ip set' &&
		refuses short 'it is a list' 'it is not an ip set' ;;
	esac
}

refuses_other_namespaces()
{
	reason='only the initial user namespace'
	gives 1 "$reason" unshare -rn "$iptables" -A INPUT -m conset --src-in "$s" &&
		! blind -rnm "$iptables" -A INPUT -m conset --src-in "$s" &&
		eventually kernel_refuses -rnm "$s" "$reason" &&
		unshare -n "$iptables" -A INPUT -m conset --src-in "$s"
}

explains_itself()
{
	gives 0 '^\[!\] --dst-in NAME' iptables -m conset --help &&
		gives 2 'give --src-in NAME or' rule -A &&
		gives 2 'cannot be used together' rule -A --src-in keys --dst-in keys &&
		gives 1 'cannot use.*long' rule -A --src-in "$(seq 100 | tr -d '\n')"
}

conset create theirs --type ip --owner nobody
conset create keys --algo hash
conset create pairs --type map
conset create short --algo lazy

for form in ${FORMS:-iptables-legacy ip6tables-legacy iptables-nft ip6tables-nft}; do
	use "$form"
	with_rule 'drops what the set holds' drops_what_the_set_holds --type ip
	with_rule 'destinations, and "!"' other_options --type ip
	with_rule 'follows replaces' rule_follows_replaces --type ip
	with_rule 'stops when a ban ends' stops_when_ban_ends --type ip --ttl forever
	with_rule 'saves and restores' saves_and_restores --type ip
	with_rule 'pins the name' pins_the_name --type ip
	with_rule 'refuses other user namespaces' refuses_other_namespaces --type ip
	check "$iptables: refuses unsuitable sets" refuses_unsuitable_sets
done
use iptables
with_rule 'a set on hash' drops_what_the_set_holds --algo hash
with_rule 'a set on tree' drops_what_the_set_holds --algo tree
with_rule 'a ban in a set on hash' stops_when_ban_ends --algo hash --ttl forever
check 'help, and bad options' explains_itself
for name in theirs keys pairs short; do
	check "no refused rule has pinned '$name'" conset destroy $name
done
finish
