#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The subcommands on named maps, as a shell uses them.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/command/named.sh
. "$(dirname "$0")/named.sh"
need_module

max=18446744073709551615

with_map()
{
	with_set "$@" --type map
}

describes()
{
	gives 0 '"group":[0-9]+,"type":"map","ttl":null,' conset info "$s" --json &&
		gives 0 '^type +map$' conset info "$s" && gives 0 "^$s +tree +0 .* map +- +-$" conset list &&
		gives 0 '^tree .*\(default\) +map,prev,irq_updates,ip$' conset algos &&
		prints 0 'hash tree' algos '"map":true' && prints 0 tree algos '"prev":true' &&
		gives 0 '"algo":"coarse".*"irq_updates":false' conset algos --json
}

refused_creations()
{
	gives 2 'lazy cannot make a map; .*: hash tree$' conset create "$s" --type map --algo lazy &&
		gives 2 'tree map is at most [0-9]+$' conset create "$s" --type map --capacity $max &&
		gives 2 'no such set' conset info "$s" || return
	most=$(conset create "$s" --type map --capacity $max 2>&1 | sed 's/.* //')
	gives 2 'is at most' conset create "$s" --type map --capacity $((most + 1)) &&
		conset create "$s" --type map --capacity "$most" && conset destroy "$s"
}

stores()
{
	prints 1 '' conset lookup "$s" 1 && prints 0 '' conset store "$s" 1 0 &&
		prints 0 0 conset lookup "$s" 1 && prints 0 '' conset store "$s" 0.0.0.1 0x102 &&
		prints 0 0.0.1.2 conset lookup "$s" 1 --format ipv4 &&
		prints 1 '' conset store "$s" 1 5 --if-absent &&
		prints 0 '' conset store "$s" 2 5 --if-absent &&
		prints 1 '' conset store "$s" 2 7 --if 6 && prints 1 '' conset store "$s" 3 7 --if 0 &&
		holds '1 258 2 5' && prints 0 '' conset store "$s" 2 $max --if 5 &&
		prints 0 '' conset store "$s" 2 $max --if $max && holds "1 258 2 $max"
}

removes()
{
	load '1 0\n2 5\n3 5\n4 6\n5 7' && prints 0 '' conset contains "$s" 1-3 5 &&
		prints 1 '4 1-2' conset contains "$s" 4 5-6 1-2 --print &&
		prints 1 '' conset contains "$s" 5-6 && prints 1 '' conset remove "$s" 2 --if 0 &&
		prints 0 '' conset remove "$s" 1 --if 0 && prints 1 '' conset remove "$s" 1 --if 0 &&
		prints 1 '' conset remove "$s" 2-4 --if 5 && holds '4 6 5 7' &&
		prints 0 '' conset remove "$s" 4 && prints 1 '' conset remove "$s" 4 &&
		holds '5 7' && conset clear "$s" && holds ''
}

count_to_4()
{
	for _ in 1 2 3 4; do
		while old=$(conset lookup "$s" 7); do
			conset store "$s" 7 $((old + 1)) --if "$old"
			[ $? = 1 ] || break
		done
	done
}

counts()
{
	conset store "$s" 7 0 || return
	count_to_4 &
	count_to_4
	wait
	holds '7 8'
}

ordered()
{
	load '5 50\n7 70\n10.0.0.1 255' && prints 0 '5 50' conset next "$s" &&
		prints 0 '7 70' conset next "$s" 6 && prints 0 '5 50' conset prev "$s" 6 &&
		prints 1 '' conset prev "$s" 4 && prints 1 '' conset next "$s" 10.0.0.2 &&
		prints 0 '0xa000001 0xff' conset prev "$s" $max --format hex &&
		prints 1 '' conset pop "$s" --until 4 && prints 1 '' conset pop "$s" 7 --until 5 &&
		prints 1 '' conset pop "$s" 6 --until 6 --timeout 0.1 &&
		prints 0 '7 70' conset pop "$s" 6 --until 7 &&
		prints 0 '10.0.0.1 255' conset pop "$s" 6 --format ipv4 && holds '5 50'
}

unordered()
{
	conset store "$s" 1 2 || return
	for verb in next prev pop; do
		gives 2 "a hash map, which has no $verb; .*: tree$" conset $verb "$s" 1 || return
	done
	holds '1 2'
}

waits()
{
	start_waiter 5 --until 8 --wait && conset store "$s" 9 90 && conset store "$s" 4 40 &&
		conset store "$s" 8 80 && waiter_ends 0 && prints 0 '8 80' cat "$tmp/popped" &&
		start_waiter --wait --until 3 && kill $! && waiter_ends 143 && holds '4 40 9 90'
}

write_error()
{
	conset store "$s" 9 90 &&
		gives 2 'entry 9 90, so it is back' into_full_disk conset pop "$s" && holds '9 90'
}

set_calls_on_a_map()
{
	gives 2 "is a map, .*conset store $s KEY VALUE" conset add "$s" 1 && holds ''
}

map_calls_on_a_set()
{
	conset add "$s" 1 && gives 0 '"type":"set"' conset info "$s" --json &&
		gives 2 'is a set, not a map.*conset add' conset store "$s" 2 3 &&
		gives 2 'is a set, not a map.*conset contains' conset lookup "$s" 1 &&
		gives 2 'is a set, not a map.*without --if' conset remove "$s" 1 --if 0 && holds 1
}

loads()
{
	gives 0 "added 2 keys to '$s'$" load 'ip,hits\r\n0.0.0.2,100\r\n1,5\r\n2,200' &&
		gives 0 'added 1 key .* overwrote 1 value$' load '1 6\n3 7' &&
		holds '1 6 2 200 3 7' && load '3 8\n4 9' --replace && holds '3 8 4 9' &&
		gives 0 'skipped 1 bad line$' load '5\n6 1' --skip-bad && holds '3 8 4 9 6 1' &&
		load '7 1' --replace --reseed && holds '7 1' && load '' --replace && holds ''
}

several_files()
{
	printf '1 11\n' >"$tmp/later" && echo 3 >"$tmp/ours" &&
		gives 2 '2 entries, and --min' load '2 20\n1 10' "$tmp/later" --min 3 &&
		gives 2 'is a map, .* no --all' load '1 10' --all &&
		gives 2 'is a map, .* no --column N-M' load '1 2 10' --column 1-2 &&
		gives 2 'does not expire keys' load '1 10' --ttl 1h && holds '' &&
		load '3 30\n2 20\n1 10' "$tmp/later" --except "$tmp/ours" --min 2 && holds '1 11 2 20'
}

failed_loads()
{
	load '1 10\n2 20' || return
	for option in --replace --; do
		gives 2 "keys:2: '3': the key has no value" load '1 11\n3\n' $option &&
			gives 2 "keys:2: '3,x': bad value" load '1,11\n3,x\n' $option &&
			gives 2 'keys:4: .*capacity of 3' load '1 1\n2 2\n3 3\n4 4' $option || return
	done
	gives 2 '2 more would not fit' load '1 11\n3 30\n4 40' && holds '1 10 2 20' &&
		load '1 11\n2 21\n3 31' && gives 2 'is full' conset store "$s" 4 1 &&
		conset store "$s" 3 32 && holds '1 11 2 21 3 32'
}

# The command has read the set's type once it reads the pipe, which it must to drain 128 kB.
recreate_as_set()
{
	yes '1 2' | head -n 32768
	conset destroy "$s" && conset create "$s"
}

type_changes()
{
	recreate_as_set | gives 2 'another type' conset load "$s" - && holds ''
}

# Has rows such as "7 100", which could be one number, and takes more than one batch.
round_trips()
{
	{
		seq 0 1500 | awk '{ print $1, $1 * 7 % 1100 }'
		printf '%s\n' "4294967295 $max" '4294967296 4294967295' "$max 0"
	} >"$tmp/pairs"
	conset load "$s" "$tmp/pairs" || return
	for format in dec hex ipv4; do
		conset dump "$s" --format $format >"$tmp/dump" && conset clear "$s" &&
			conset load "$s" "$tmp/dump" && conset dump "$s" | cmp - "$tmp/pairs" || return
	done
}

reader()
{
	conset store "$s" 1 2 && prints 0 2 as_nobody lookup "$s" 1 &&
		gives 2 "set's mode" as_nobody store "$s" 1 3 && holds '1 2'
}

writer()
{
	as_nobody store "$s" 1 2 && as_nobody store "$s" 3 4 --if-absent &&
		echo 5 6 | as_nobody load "$s" - && as_nobody remove "$s" 3 &&
		gives 2 "set's mode" as_nobody store "$s" 1 3 --if 2 &&
		gives 2 "set's mode" as_nobody remove "$s" 1 --if 2 &&
		gives 2 "set's mode" as_nobody lookup "$s" 1 && holds '1 2 5 6'
}

other_users()
{
	with_map 'others who may read' reader --mode 604
	with_map 'others who may write' writer --mode 602
}

with_map 'list, info and algos' describes
check 'create refuses what cannot be a map' refused_creations
with_map 'store and lookup' stores --algo hash
with_map 'remove, contains and clear' removes
with_map 'load: several files' several_files
with_map 'a failed load changes nothing' failed_loads --capacity 3
for algo in hash tree; do
	with_map "$algo: load" loads --algo $algo
	with_map "$algo: a dump loads back" round_trips --algo $algo
done
with_map 'store --if loses no increment' counts
with_map 'next, prev and pop' ordered
with_map 'next, prev and pop need an order' unordered --algo hash
with_map 'pop waits for a key within its bounds' waits
with_map 'a write error loses no value' write_error
with_map 'add refuses a map' set_calls_on_a_map
with_set 'store, lookup and remove --if refuse a set' map_calls_on_a_set
with_map 'load notices a change of type' type_changes
with_open_device other_users
finish
