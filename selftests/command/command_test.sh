#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The command's options and output, with the module loaded.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module

hammer()
{
	conset hammer --duration 0.1 --algo lazy "$@"
}

# Takes a pattern for the JSON of a run that made calls, and options.
reports()
{
	json=$1
	shift
	lengthen 100 made_100_calls gives 0 "$json" conset hammer --algo lazy --json "$@"
}

has_shares()
{
	grep -qE '^lazy .*% +linearizable$' "$tmp/out"
}

prints_table()
{
	lengthen 100 has_shares gives 0 '^lazy ' conset hammer --algo lazy --check &&
		grep -E '^lazy +[0-9.]+ .*[num]s .*% +linearizable$' "$tmp/out"
}

# Takes a pattern for the JSON, and the algorithms that must match it.
are_just()
{
	[ "$(algos "$1" | xargs)" = "$2" ]
}

hammers_all()
{
	conset hammer --duration 0.05 --json >"$tmp/json" &&
		[ "$(cut -d '"' -f 4 "$tmp/json")" = "$(algos)" ]
}

history_of()
{
	reports . --threads 1 --range 50 --ordered 20 --history "$tmp/history" "$@" >/dev/null &&
		head -n 100 "$tmp/history" | md5sum
}

seed_fixes_the_calls()
{
	first=$(history_of --seed 5) && [ "$first" = "$(history_of --seed 5)" ] &&
		[ "$first" != "$(history_of --seed 6)" ]
}

history_checks()
{
	reports . --range 8 --ordered 30 --history "$tmp/history" "$@" &&
		gives 0 '^linearizable: [0-9]{2,} calls' conset check "$tmp/history"
}

keys_come_from_the_file()
{
	printf '# a list\r\n10.0.0.1\t3\r\n0x10\r\n\r\n7 # seven\r\n7' >"$tmp/keys"
	reports '"range":3,"initial":1,' --keys "$tmp/keys" --history "$tmp/history" &&
		[ "$(awk '!/#/ { print $5 }' "$tmp/history" | sort -nu | xargs)" = '7 16 167772161' ]
}

interrupted()
{
	conset hammer --duration 1000 --check --json --history "$tmp/started" &
	until [ -s "$tmp/started" ] || ! kill -0 $!; do sleep 0.1; done
	kill -INT $!
	wait $!
}

check 'lists without remove_ge' are_just '"next":true,"remove_ge":false' 'lockfree harris'
check 'lookups that lock' are_just '"lookups":"blocking"' 'coarse rwlock fine optimistic'
check 'lock-free updates' are_just '"updates":"lock-free"' 'lockfree harris harris-ge'
check 'the table of algorithms' gives 0 '^lazy +wait-free +blocking +next, remove_ge' conset algos
check 'all algorithms by default' hammers_all
check 'the table' prints_table
check 'the JSON' gives 0 '^\{"algo":"lazy","threads":3,"ops":[0-9]+,"ops_per_sec":[0-9]+,' \
	hammer --json --threads 3
check 'no updates' reports '"calls":\{"add":0,"remove":0,.*"size":50,' --range 100 --updates 0
check 'the whole range' reports linearizable \
	--check --range 18446744073709551615 --initial 9 --ordered 20
check 'a seed fixes the calls' seed_fixes_the_calls
check 'a history checks' history_checks --threads 4
check 'ordered batches check' reports linearizable --threads 2 --ordered 30 --batch 16 --check
check 'keys come from the file' keys_come_from_the_file
check 'Ctrl-C reports' gives 0 '"verdict":"linearizable".*"interrupted":true' interrupted
check 'a mistyped algorithm' gives 2 "'lazzy'; the algorithms are:.* lazy" hammer --algo lazzy
check 'a list too long' gives 2 'lazy holds at most' hammer --range 100000000
check 'a history of two sets' gives 2 'one name' hammer --algo lazy,fine --history "$tmp/history"
check 'a full disk' gives 2 'cannot write all of /dev/full' hammer --history /dev/full
finish
