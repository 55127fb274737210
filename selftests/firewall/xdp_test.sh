#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# conset-xdp, on the loopback.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/firewall/packets.sh
. "$(dirname "$0")/packets.sh"

# Like with_set, but with the program dropping from an ip set.
with_program()
{
	conset create "$s" --type ip --ttl forever
	conset-xdp attach lo "$s"
	check "$1" "$2"
	conset-xdp detach lo 2>/dev/null
	eventually conset destroy "$s"
}

agrees_with_rule()
{
	conset add "$s" "${net}2" "${net}4-${net}7" && passes_from '1 3 8 9' &&
		prints 0 5 conset-xdp count lo && conset-xdp detach lo &&
		passes_from '1 2 3 4 5 6 7 8 9' &&
		rule -A --src-in "$s" && passes_from '1 3 8 9' && prints 0 5 dropped_by_rule &&
		conset-xdp attach lo "$s" && passes_from '1 3 8 9' && prints 0 5 dropped_by_rule &&
		rule -D --src-in "$s"
}

program_follows_replaces()
{
	follows_replaces conset-xdp count lo
}

moves_to_another_set()
{
	conset create other --type ip && conset add other "${net}1" "${net}5" &&
		conset add "$s" "${net}5" && start_flood conset-xdp count lo &&
		conset-xdp attach lo other && passes_from '2 3 4 6 7 8 9' && end_flood 0 &&
		gives 2 'in use by .* a BPF program' conset destroy other &&
		conset-xdp detach lo && eventually conset destroy other
}

refusals_leave_the_program()
{
	conset add "$s" "${net}1" && conset create theirs --type ip --owner nobody &&
		conset create keys && gives 2 'no such set' conset-xdp attach lo missing &&
		gives 2 'root does not own' conset-xdp attach lo theirs &&
		gives 2 'not an ip set' conset-xdp attach lo keys &&
		gives 2 'no interface' conset-xdp attach nowhere "$s" &&
		passes_from '2 3 4 5 6 7 8 9' && conset destroy theirs && conset destroy keys
}

for form in iptables ip6tables; do
	use $form
	with_program "agrees with $form" agrees_with_rule
	with_program "$net: follows replaces" program_follows_replaces
	with_program "$net: stops when a ban ends" stops_when_ban_ends
done
with_program 'moves to another set in one step' moves_to_another_set
with_program 'a refusal leaves the old program' refusals_leave_the_program
check 'no program' gives 2 'has no XDP program' conset-xdp count lo
finish
