#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# conset save and restore. It saves all sets and unloads the module, so it is for a guest.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/command/named.sh
. "$(dirname "$0")/named.sh"
need_module
[ -f "${CONSET_KO:-}" ] || skip_all 'set CONSET_KO to the conset.ko that may be unloaded'

version_1=$(dirname "$0")/version-1.save
save=$tmp/save

reload()
{
	rmmod conset && insmod "$CONSET_KO"
}

names()
{
	conset list --json | cut -d '"' -f 4
}

# Takes a name and a function, which starts with no sets and must leave none open.
afresh()
{
	check "$@"
	for name in $(names); do conset destroy "$name"; done
}

# Prints each set's parameters and keys, without the help of conset save.
state()
{
	conset list --json | sed 's/"bytes":[0-9]*,//'
	for name in $(names); do conset dump "$name"; done
}

remember()
{
	state >"$tmp/state"
}

unchanged()
{
	state | diff "$tmp/state" -
}

# Takes a count and a last octet.
addresses()
{
	awk -v count="$1" -v last="$2" \
		'BEGIN { for (i = 0; i < count; i++) print "10." int(i / 256) "." i % 256 "." last }'
}

# Takes a set and a key. Prints its whole seconds to live.
time_left()
{
	conset dump "$1" --time-left | awk -v key="$2" '$1 == key { print $2 + 0 }'
}

make_every_type()
{
	for algo in $(algos .); do
		conset create "set.$algo" --algo "$algo" --capacity 99 --mode 640 &&
			conset add "set.$algo" 0 5-50 18446744073709551615 || return
	done
	for algo in hash tree; do
		conset create "map.$algo" --type map --algo $algo --owner 65534 --group 7 &&
			printf '0 18446744073709551615\n7 0\n' | conset load "map.$algo" - || return
	done
	conset create empty --mode 0 && conset create ip --type ip --capacity 5 &&
		conset add ip 0.0.0.0 224.0.0.0/3 ::/1 ffff::/16 && conset raise ip 6 &&
		conset create ip.all --type ip && conset add ip.all ::/0 0.0.0.0/0 &&
		conset create bans --type ip --ttl 90m && conset add bans 192.0.2.0/24 2001:db8::/32 &&
		conset add bans 192.0.2.64/26 --ttl forever &&
		conset create seen --ttl forever && conset add seen 1 && conset add seen 2 --ttl 1d
}

survives_a_reload()
{
	make_every_type && remember && conset save >"$save" && reload && prints 0 '' names &&
		conset restore - <"$save" && unchanged &&
		gives 0 '^192.0.2.64/26 forever$' conset dump bans --time-left &&
		gives 0 '^1 forever$' conset dump seen --time-left
}

# Takes a type, and the text of two keys.
keeps_deadlines()
{
	conset create "$s" --type "$1" --ttl 1d && conset add "$s" "$2" --ttl 1000 &&
		conset add "$s" "$3" --ttl 1 && began=$(date +%s) && conset save >"$save" &&
		saving=$(($(date +%s) - began)) &&
		eventually prints 1 '' conset contains "$s" "$3" &&
		began=$(date +%s) && before=$(time_left "$s" "$2") && conset destroy "$s" &&
		conset restore "$save" && after=$(time_left "$s" "$2") || return
	# A deadline is late by as long as the dump took, and the time left is rounded.
	echo "$before s were left, and then $after s"
	[ "$after" -le $((before + saving + 1)) ] &&
		[ "$after" -ge $((before - $(date +%s) + began - 2)) ] &&
		eventually holds "$2"
}

# Never change that file: users have saves like it.
restores_version_1()
{
	gives 0 'restored 6 sets with 14 keys; 2 more had expired$' conset restore "$version_1" &&
		prints 0 '192.0.2.0/24 2001:db8::/112' conset dump bans &&
		[ "$(time_left bans 192.0.2.128/25)" -le $((4800000001 - $(date +%s) + 60)) ] &&
		[ "$(time_left bans 192.0.2.128/25)" -ge $((4800000000 - $(date +%s) - 60)) ] &&
		prints 0 '0.0.0.0/8 224.0.0.0/3 ::/80 ff00::/8' conset dump blocks &&
		prints 0 '0 18446744073709551615 7 0' conset dump hits &&
		prints 0 '0 42 18446744073709551615' conset dump jobs && prints 0 '2 3' conset dump seen &&
		gives 0 '"hash",.*:100,.*"0640","owner":65534,"group":65534,"type":"map"' \
			conset info hits --json &&
		gives 0 '"capacity":1000,.*"type":"ip","ttl":"10m"' conset info bans --json
}

chooses_sets()
{
	conset save >"$save" && gives 0 'restored 0 sets' conset restore "$save" &&
		for name in a b c; do conset create $name; done &&
		gives 2 "save 'd': no such set" conset save a d &&
		conset save c a c >"$save" && reload && conset restore "$save" && prints 0 'a c' names
}

# The waiter has the set open, so it gets a key only if the set is still the same one.
replaces_in_place()
{
	conset create "$s" --capacity 9 && conset add "$s" 1-5 100 && conset save >"$save" &&
		conset destroy "$s" && conset create "$s" --algo lazy --capacity 2 --mode 644 &&
		conset add "$s" 7 && conset create other && conset add other 8 &&
		start_waiter 100 --wait &&
		gives 0 'differs from the saved set in its algorithm, mode$' conset restore "$save" &&
		waiter_ends 0 && holds '1 2 3 4 5' && prints 0 9 field capacity &&
		prints 0 8 conset dump other
}

# Saves the sets a, m and z, then destroys a and changes z.
save_three()
{
	for name in a m z; do conset create $name --ttl 1d && conset add $name 1 || return; done
	conset save >"$save" && conset destroy a && conset add z 2
}

refuses_damage()
{
	save_three && remember && sed '$d' "$save" >"$tmp/cut" &&
		gives 2 'cut:8: the save is cut short' conset restore "$tmp/cut" &&
		sed '3s/^1/3/' "$save" | gives 2 'input:8: .*checksum' conset restore - &&
		cat "$save" "$save" | gives 2 'something follows' conset restore - &&
		gives 2 'is empty' conset restore /dev/null && unchanged
}

# Takes the error, and the options of the set that has taken the name m.
refuses_because()
{
	cause=$1
	shift
	conset destroy m && conset create m "$@" && remember &&
		gives 2 "'m': $cause.*nothing was restored" conset restore "$save" && unchanged
}

refuses_other_sets()
{
	save_three && refuses_because 'user 65534 has taken the name' --ttl 1d --owner 65534 &&
		refuses_because 'its type is ip' --type ip --ttl 1d &&
		refuses_because 'it does not expire keys'
}

# The set "a" is created before "b" turns out to be another user's.
as_a_user()
{
	chmod 755 "$tmp" && as_nobody create a && as_nobody add a 1 && conset create b &&
		gives 2 "save 'b': .*name the sets" as_nobody save && as_nobody save a >"$tmp/own" &&
		conset save >"$save" && chmod 644 "$tmp/own" "$save" && conset destroy a &&
		conset destroy b && gives 2 "'b': .*nothing was restored" as_nobody restore "$save" &&
		prints 0 '' names && as_nobody restore "$tmp/own" && prints 0 1 conset dump a &&
		conset destroy a && conset create a &&
		gives 2 'user 0 has taken the name' as_nobody restore "$tmp/own"
}

other_users()
{
	afresh 'a user saves and restores only what is theirs' as_a_user
}

with_small_files()
{
	(ulimit -f 1 && "$@")
}

writes_whole_files()
{
	mkdir "$tmp/folder" && file=$tmp/folder/sets && ln -s "$file" "$tmp/link" &&
		conset create "$s" && conset save --output "$file" && prints 0 600 stat -c %a "$file" &&
		cp "$file" "$save" && conset add "$s" 1-2000 &&
		! with_small_files conset save --output "$file" && trap '' XFSZ &&
		gives 2 'cannot write .*sets: File too large' with_small_files conset save --output "$file" &&
		cmp "$file" "$save" && prints 0 sets ls "$tmp/folder" &&
		gives 2 'No space left' into_full_disk conset save &&
		gives 2 'not a regular file' conset save --output /dev/null &&
		conset save --output "$tmp/link" && [ -L "$tmp/link" ] && conset save | cmp - "$file"
}

replace_until_stopped()
{
	until [ -e "$tmp/stop" ]; do
		conset load "$s" "$tmp/1" --replace && conset load "$s" "$tmp/3" --replace || return
		echo >>"$tmp/rounds"
	done 2>/dev/null
}

# Takes create's options. Each version takes two pages of a dump, so a save can span a replace.
races_with_replaces()
{
	rm -f "$tmp/stop" "$tmp"/raced.* && : >"$tmp/rounds" && conset create "$s" "$@" || return
	for last in 1 3; do
		addresses 9000 $last | sed 's/$/ 5/' >"$tmp/$last" &&
			conset load "$s" "$tmp/$last" --replace &&
			conset dump "$s" >"$tmp/version.$last" || return
	done
	replace_until_stopped &
	saves=0
	while [ $saves -lt 3 ] || [ ! -s "$tmp/rounds" ]; do
		if ! kill -0 $! || ! conset save --output "$tmp/raced.$saves"; then
			touch "$tmp/stop" && wait
			return 1
		fi
		saves=$((saves + 1))
	done
	touch "$tmp/stop" && wait $! && reload || return
	for file in "$tmp"/raced.*; do
		conset restore "$file" && conset dump "$s" >"$tmp/dump" || return
		cmp -s "$tmp/dump" "$tmp/version.1" || cmp "$tmp/dump" "$tmp/version.3" || return
	done
}

afresh 'every type survives a reload' survives_a_reload
afresh 'set: deadlines run on' keeps_deadlines set 1 3
afresh 'ip: deadlines run on' keeps_deadlines ip 10.0.0.1 10.0.0.2
afresh 'a save of version 1' restores_version_1
afresh 'all sets, or the named ones' chooses_sets
afresh 'a set that exists is replaced in place' replaces_in_place
afresh 'a cut or damaged file changes nothing' refuses_damage
afresh "another user's set, or another type, changes nothing" refuses_other_sets
with_open_device other_users
afresh '--output never leaves half a file' writes_whole_files
for options in '--type map --algo hash' '--type ip --ttl 1d'; do
	# shellcheck disable=SC2086 # several words
	afresh "$options: a save races with replaces" races_with_replaces $options
done
finish
