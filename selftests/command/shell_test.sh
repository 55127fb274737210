#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The subcommands on named sets, as a shell uses them.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/command/named.sh
. "$(dirname "$0")/named.sh"
need_module

edges='0 1 4294967295 4294967296 18446744073709551615'

describes()
{
	conset add "$s" 1-3 &&
		gives 0 '^\{"name":"'"$s"'","algo":"lazy","size":3,"capacity":9,"bytes":[1-9][0-9]*,' \
			conset info "$s" --json &&
		gives 0 "^\\{\"name\":\"$s\".*\"mode\":\"0640\",\"owner\":$(id -u),.*\\}$" \
			conset list --json &&
		gives 0 "^$s +lazy +3 +9 +[0-9]+ +0640 +$(id -un) " conset list &&
		gives 0 '^size +3$' conset info "$s"
}

names()
{
	gives 2 'exists already' conset create "$s" &&
		gives 2 "'a.x0ab': not a valid name" conset create "$(printf 'a\nb')" &&
		gives 2 'too long' conset create "$(printf %064d 0)" &&
		gives 2 "'lazzy'; the algorithms are:.* lazy" conset create "$s.2" --algo lazzy &&
		gives 2 'is at most [0-9]+' conset create "$s.2" --capacity 0xffffffffffffffff &&
		prints 0 '' conset destroy "$s" &&
		gives 2 'no such set' conset destroy "$s" &&
		gives 2 'no such set' conset contains "$s" 1
}

# The set has a capacity of 4 and mode 640.
exists()
{
	conset add "$s" 1 && prints 0 '' conset create "$s" --exist &&
		conset create "$s" --exist --algo tree --mode 640 --capacity 4 &&
		gives 2 'but its type is set, not ip; its ttl is none, not 1m$' \
			conset create "$s" --exist --type ip --ttl 60 &&
		gives 2 'algorithm is tree, not hash; its mode is 640, not 600; its group' \
			conset create "$s" --exist --algo hash --mode 600 --group 4321 --capacity 9 &&
		gives 2 'capacity of 4, which cannot be lowered' conset create "$s" --exist --capacity 3 &&
		conset create "$s" --exist --capacity 5 && conset add "$s" 2-5 && holds '1 2 3 4 5' &&
		conset destroy "$s" && conset create "$s" --exist && holds ''
}

raises()
{
	conset add "$s" 1-4 && prints 0 '' conset raise "$s" 6 && conset raise "$s" 6 &&
		gives 2 'cannot be lowered to 5' conset raise "$s" 5 &&
		gives 2 'is at most [0-9]+' conset raise "$s" 0xffffffffffffffff &&
		gives 2 'no such set' conset raise "$s.2" 5 && prints 0 6 field capacity &&
		conset add "$s" 5-6 && load 11-16 --replace && holds '11 12 13 14 15 16'
}

# The last range spans several batches.
prints_matches()
{
	conset add "$s" 1 8-9 100-5000 && prints 0 '9 0x1 9' conset contains "$s" 9 0x1 9 --print &&
		prints 1 '8-9 100-5000' conset contains "$s" --print 8-9 2 100-5001 100-5000 99-5000
}

keys()
{
	prints 0 '' conset add "$s" 1 0x3 0.0.0.8/31 '20 - 21' 1 && prints 0 '' conset add "$s" 1 &&
		holds '1 3 8 9 20 21' &&
		prints 0 '' conset contains "$s" 8-9 1 && prints 1 '' conset contains "$s" 1 2 3 &&
		prints 0 '' conset remove "$s" 3 3 && prints 1 '' conset remove "$s" 1 2 20 &&
		holds '8 9 21' && prints 0 '' conset clear "$s" && holds ''
}

bad_keys()
{
	conset add "$s" 1 &&
		gives 2 "'1.2.3.256': an octet" conset add "$s" 2 1.2.3.256 3 &&
		gives 2 "'2,3': text follows" conset remove "$s" 1 2,3 &&
		gives 2 'capacity of 4' conset remove "$s" 0.0.0.0/0 &&
		gives 2 'capacity of 4' conset add "$s" 1-3 5-7 &&
		gives 2 '4 more would not fit' conset add "$s" 2-5 && holds 1
}

ordered()
{
	conset add "$s" 5 7 10.0.0.1 && prints 0 5 conset next "$s" &&
		prints 0 7 conset next "$s" 6 && prints 1 '' conset next "$s" 10.0.0.2 &&
		prints 0 10.0.0.1 conset pop "$s" 8 --format ipv4 && prints 0 5 conset pop "$s" &&
		prints 1 '' conset pop "$s" 8 && prints 1 '' conset pop "$s" 8 --timeout 0.1 &&
		prints 1 '' conset pop "$s" 8 --timeout 0 --wait && holds 7
}

bounded()
{
	conset add "$s" 5 7 && prints 0 5 conset prev "$s" 6 && prints 0 7 conset prev "$s" 7 &&
		prints 1 '' conset prev "$s" 4 || return
	for algo in $(algos '"remove_ge":true'); do
		conset destroy "$s" && conset create "$s" --algo "$algo" && conset add "$s" 5 7 &&
			prints 1 '' conset pop "$s" --until 4 && prints 1 '' conset pop "$s" 6 --until 6 &&
			prints 0 5 conset pop "$s" --until 5 && holds 7 || return
	done
}

timeouts()
{
	for zero in 0 0.0 .0 00 0e0; do
		conset add "$s" 5 && prints 0 5 conset pop "$s" --timeout $zero &&
			prints 1 '' conset pop "$s" --timeout $zero || return
	done
	for bad in '' . -1 0s nan; do
		gives 2 'seconds, from 0 to' conset pop "$s" --timeout "$bad" || return
	done
}

unordered()
{
	gives 2 'a hash set, which has no next' conset next "$s" &&
		gives 2 'a hash set, which has no prev; .*: tree$' conset prev "$s" 1 &&
		gives 2 'a hash set, which has no pop' conset pop "$s" --wait
}

waits()
{
	start_waiter --wait && conset add "$s" 9 && waiter_ends 0 && prints 0 9 cat "$tmp/popped" &&
		start_waiter --wait && kill $! && waiter_ends 143 &&
		start_waiter --wait && load '4\n' --replace && waiter_ends 0 && holds '' &&
		start_waiter --wait && conset destroy "$s" && waiter_ends 2 &&
		grep destroyed "$tmp/popped"
}

# The pipe's only reader has gone before the command starts.
into_broken_pipe()
{
	mkfifo "$tmp/pipe"
	# shellcheck disable=SC2094 # both ends, on purpose
	"$@" 3<>"$tmp/pipe" >"$tmp/pipe" 3<&-
}

write_errors()
{
	conset add "$s" 9 && gives 2 'key 9, so it is back' into_full_disk conset pop "$s" &&
		gives 2 'is back.*Broken pipe' into_broken_pipe conset pop "$s" && holds 9 &&
		gives 2 'cannot write.*No space' into_full_disk conset dump "$s" &&
		conset add "$s" 1-9999 &&
		gives 2 'cannot write.*No space' into_full_disk conset dump "$s"
}

loads()
{
	prints 0 "conset: added 3 keys to '$s'" load '1\n2-3\n' &&
		gives 0 "keys:1: 'ip,n': skipped as a header" load 'ip,n\r\n0.0.0.4,100' &&
		echo 4-5 | gives 0 'added 1 key .* had 1 already' conset load "$s" - &&
		holds '1 2 3 4 5' &&
		gives 0 "replaced the contents of '$s' with 2 keys" load '5\n7' --replace &&
		holds '5 7' && gives 0 'skipped 1 bad line$' load '8\n-1\n9' --skip-bad &&
		holds '5 7 8 9' && load '' --replace && holds ''
}

several_files()
{
	echo 1-6 | gzip >"$tmp/a.gz" && echo 2-3 >"$tmp/ours" && echo 128.0.0.0/1 >"$tmp/theirs" &&
		load '9\n200.0.0.1' "$tmp/a.gz" --except "$tmp/ours" --except "$tmp/theirs" --min 5 &&
		holds '1 4 5 6 9' && load 'a,7\nb,3\n' --column 2 --replace && holds '3 7' &&
		load 'a,7,9\n' --column 2-3 --replace && holds '7 8 9'
}

reseeds()
{
	load '1-300' && gives 2 'needs --replace' load '5' --reseed &&
		load '5\n7' --replace --reseed && holds '5 7' && load '8' --replace && holds 8
}

failed_loads()
{
	conset add "$s" 1 2 || return
	for option in --replace --; do
		gives 2 "keys:2: '1,000': ambiguous" load '3\n1,000\n' $option &&
			gives 2 'keys:1: .*capacity of 4' load '0.0.0.0/0' $option &&
			gives 2 'keys:2: .*capacity of 4' load '1-3\n5-7' $option &&
			gives 2 'no keys follow' load '<html>Not Found</html>' $option &&
			seq 9 | gzip | gives 2 'input:[0-9]+: .*capacity of 4' conset load "$s" - $option &&
			gives 2 'keys:1: ' load '429 Too Many Requests\n' $option &&
			gives 2 '2 entries, and --min asks for 3' load '3\n4\n4' --min 3 $option &&
			gives 2 'cannot open' conset load "$s" "$tmp/none" $option || return
	done
	seq 2000000000 | gives 2 'input:[0-9]+: .*capacity of 4' conset load "$s" - &&
		gives 2 '3 more would not fit' load '2-5' && holds '1 2' &&
		load '1-4' && load '1-4' && load '5-8' --replace && holds '5 6 7 8'
}

round_trips()
{
	# shellcheck disable=SC2086 # several keys
	conset add "$s" $edges &&
		prints 0 '0.0.0.0 0.0.0.1 255.255.255.255 4294967296 18446744073709551615' \
			conset dump "$s" --format ipv4 &&
		gives 0 '^0xffffffff$' conset dump "$s" --format hex || return
	for format in dec hex ipv4; do
		conset dump "$s" --format $format >"$tmp/dump" && conset clear "$s" &&
			conset load "$s" "$tmp/dump" && holds "$edges" || return
	done
}

every_algorithm()
{
	seq 0 3 9000 >"$tmp/keys"
	for algo in $(algos .); do
		conset create "$s.$algo" --algo "$algo" && conset add "$s.$algo" 1 &&
			conset load "$s.$algo" "$tmp/keys" --replace &&
			conset dump "$s.$algo" | cmp - "$tmp/keys" && conset destroy "$s.$algo" || return
	done
}

# Stops the load while its second descriptor, the new contents, is open.
killed_load()
{
	conset add "$s" 1 2 && echo 10-16000000 >"$tmp/keys" || return
	conset load "$s" "$tmp/keys" --replace &
	until [ "$(readlink /proc/$!/fd/4)" = /dev/conset ] || [ ! -e /proc/$! ]; do :; done
	kill -9 $!
	waiter_ends 137 && holds '1 2'
}

# Sparse keys, out of order. Nothing but the result goes to an output that is no terminal.
large_file()
{
	{ seq 14 14 8430100 && seq 7 14 8430100; } >"$tmp/keys"
	prints 0 "conset: added 1204300 keys to '$s'" conset load "$s" "$tmp/keys" &&
		gives 0 '"size":1204300,' conset info "$s" --json &&
		conset contains "$s" 7 14 8430100
}

# Takes the exit status of a read, of a write and of a pop.
nobody_gets()
{
	conset add "$s" 1 2 || return
	for call in "$1 contains $s 1" "$1 next $s" "$1 dump $s" "$1 info $s" "$3 pop $s" \
		"$2 add $s 3" "$2 remove $s 3" "$2 load $s -" "$2 load $s - --replace" \
		"$2 clear $s"; do
		echo 7 | as_nobody "${call#* }" >"$tmp/out" 2>&1
		prints 0 "${call%% *}" echo $? || { echo "$call" && return 1; }
		[ "${call%% *}" = 0 ] || grep "set's mode" "$tmp/out" || return
	done
}

no_access()
{
	nobody_gets 2 2 2 && gives 2 'only the set.s owner' as_nobody destroy "$s" && holds '1 2' &&
		gives 2 'only the set.s owner' as_nobody raise "$s" "$(field capacity)" &&
		gives 2 'its owner is user 0, not' as_nobody create "$s" --exist &&
		as_nobody create "$s" --exist --owner root &&
		gives 0 "\"$s\",.*\"size\":null" as_nobody list --json
}

reader()
{
	nobody_gets 0 2 2 && holds '1 2'
}

writer()
{
	nobody_gets 2 0 2 && holds ''
}

owner()
{
	gives 2 'its owner is user [0-9]+, not 0' conset create "$s" --exist &&
		as_nobody raise "$s" 20 && gives 2 CAP_SYS_RESOURCE as_nobody raise "$s" 65537 &&
		nobody_gets 0 0 0 && as_nobody destroy "$s" &&
		gives 2 'only root may choose another owner' as_nobody create "$s" --owner root &&
		gives 2 CAP_SYS_RESOURCE as_nobody create "$s" --algo lazy --capacity 65537 &&
		as_nobody create "$s" && gives 0 '^owner +nobody$' conset info "$s"
}

other_users()
{
	with_set 'another user, by default' no_access
	with_set 'a group that may read' reader --mode 640 --group nogroup
	with_set 'others who may write' writer --mode 602
	with_set 'an owner' owner --owner nobody --algo lazy --capacity 10
}

with_set 'list and info' describes --algo lazy --capacity 9 --mode 640
with_set 'create and destroy' names
with_set 'add, remove, contains and clear' keys
with_set 'create --exist' exists --capacity 4 --mode 640
with_set 'raise' raises --capacity 4
with_set 'contains --print' prints_matches
with_set 'a bad key changes nothing' bad_keys --capacity 4
with_set 'next and pop' ordered
with_set 'prev and pop --until' bounded
with_set 'next and pop need an order' unordered --algo hash
with_set 'pop waits' waits
with_set 'a timeout of zero, however written' timeouts
with_set 'a write error loses no key' write_errors
with_set 'load' loads
with_set 'load: several files, --except and --column' several_files --capacity 8
with_set 'load --reseed' reseeds --algo hash
with_set 'a failed load changes nothing' failed_loads --capacity 4
with_set 'a dump loads back' round_trips --algo hash
check 'every algorithm loads and dumps' every_algorithm
with_set 'a killed replacement changes nothing' killed_load
with_set 'a large file' large_file
with_open_device other_users
finish
