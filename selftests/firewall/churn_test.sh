#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Rules, programs, sets and modules come and go under traffic. The guest judges the kernel's log.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/firewall/packets.sh
. "$(dirname "$0")/packets.sh"

looped_back()
{
	cat /sys/class/net/lo/statistics/rx_packets
}

change_rules()
{
	for iptables in $own_forms; do
		rule -I --src-in "$s" && rule -A --dst-in "$s" && rule -D --dst-in "$s" &&
			eventually rises dropped_by_rule && rule -D --src-in "$s" || return
	done
	rule -A --src-in "$s"
}

change_lists()
{
	until [ -e "$tmp/stop" ]; do
		conset load "$s" "$tmp/list1" --replace && conset load "$s" "$tmp/list2" --replace &&
			conset add "$s" 127.0.1.6 2001:db8::6 --ttl 0.01s || return
	done
}

change_programs()
{
	conset-xdp attach lo "$s" && conset-xdp attach lo "$s" &&
		eventually rises conset-xdp count lo
}

# The modules go as soon as the kernel allows, so that a user that is left would show.
unload()
{
	! rmmod xt_conset && ! rmmod conset_bpf && conset-xdp detach lo && $iptables -F INPUT &&
		eventually rmmod xt_conset && eventually rmmod conset_bpf && rmmod conset
}

one_round()
{
	start_flood looped_back && conset create "$s" --type ip --ttl forever || return
	change_lists &
	changer=$!
	change_rules && change_programs
	changed=$?
	touch "$tmp/stop"
	wait $changer && rm "$tmp/stop" && [ $changed = 0 ] && unload || return
	for module in conset xt_conset conset_bpf; do
		insmod "/lib/modules/$module.ko" || return
	done
	end_flood '[1-9][0-9]*'
}

for round in $(seq "${ROUNDS:-1}"); do
	for family in iptables ip6tables; do
		use $family
		own_forms="$family-legacy $family-nft"
		check "round $round, $family" one_round
	done
done
finish
