#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# "conset check" on histories that are known to be right, wrong or malformed.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# Takes the exit status, a pattern for the output, and the history's lines.
history_gives()
{
	wanted=$1 pattern=$2
	shift 2
	printf '%b\n' "$@" >"$tmp/history"
	gives "$wanted" "$pattern" conset check "$tmp/history"
}

right()
{
	check "$1" history_gives 0 '^linearizable' "$2"
}

wrong()
{
	check "$1" history_gives 1 '^violation' "$2"
}

malformed()
{
	check "malformed: $1" history_gives 2 "history:3: .*$1" '# a comment' '0 1 2 add 1 true' "$2"
}

example='0 1 4 add 20 true\n1 2 3 contains 20 false\n1 5 8 remove_ge 10 20
0 6 7 next 21 none\n0 9 10 remove 20 false'

right 'the example' "$example"
right 'no calls' '# none'
right 'any order' '0 3 4 remove 1 true\n0 1 2 add 1 true'
right 'equal stamps overlap' '0 1 2 contains 1 true\n1 2 3 add 1 true'
right 'the largest values' '0 0 18446744073709551615 add 18446744073709551615 true
1 18446744073709551615 18446744073709551615 next 0 18446744073709551615'
right 'a pending add took effect' '0 1 - add 1 -\n1 2 3 contains 1 false\n1 4 5 contains 1 true'
right 'a pending remove_ge took a key' '0 1 2 add 5 true\n0 3 - remove_ge 0 -\n1 4 5 add 5 true'
right 'BOM, CRLF, tabs, blanks' '\0357\0273\02770\t1\t2 add 1 true\r\n\r\n 0 3 4 next 0 1 # c\r'

wrong 'two adds' '0 1 3 add 1 true\n1 2 4 add 1 true'
wrong 'two removes' '0 1 2 add 1 true\n0 3 5 remove 1 true\n1 4 6 remove 1 true'
wrong 'balanced, but out of order' '0 1 2 remove 1 true\n0 3 4 add 1 true'
wrong 'a stale lookup' '0 1 2 add 1 true\n1 3 4 contains 1 false'
wrong 'a key that flickers' '0 1 9 add 1 true\n1 2 3 contains 1 true\n1 4 5 contains 1 false'
wrong 'a pending add undone' '0 1 - add 1 -\n1 2 3 contains 1 true\n1 4 5 contains 1 false'
wrong 'a pending add too late' '0 5 - add 1 -\n1 2 3 contains 1 true'
wrong 'a key below the bound' '0 1 2 add 5 true\n0 3 4 next 6 5'
wrong 'a pending remove_ge skips a key' '0 1 2 add 5 true\n0 3 4 add 6 true\n0 5 - remove_ge 0 -
1 6 7 contains 6 false\n1 8 9 contains 5 true'
wrong 'the naive remove_ge' '0 1 2 add 20 true\n1 3 8 remove_ge 10 20\n0 4 5 add 15 true
0 6 7 add 20 false'

right 'an unknown result, either way' '0 1 2 add 1 unknown\n0 3 4 add 1 UNKNOWN\n0 5 6 remove 1 true'
right 'an unknown add came last' '0 1 2 add 1 true\n0 3 8 add 1 unknown\n1 4 5 remove 1 unknown
1 9 10 contains 1 true'
right 'an unknown remove parts two adds' '0 1 9 add 1 true\n1 1 9 add 1 true\n2 2 3 remove 1 unknown'
wrong 'an unknown add is lost' '0 1 2 add 1 unknown\n1 3 4 contains 1 false'
wrong 'a key flickers during an unknown add' '0 1 2 add 1 true\n0 3 8 add 1 unknown
1 4 5 contains 1 false'
wrong 'an unknown add acts after its end' '0 1 2 add 1 unknown\n0 3 4 remove 1 unknown
0 5 6 contains 1 true'
wrong 'an unknown add acts twice' '0 1 9 add 1 unknown\n1 2 3 remove 1 true\n1 4 5 remove 1 true'
wrong 'a race is decided twice' '0 1 2 add 1 unknown\n1 1 2 remove 1 unknown
0 3 4 contains 1 false\n0 5 6 contains 1 true'

right 'prev and remove_between' '0 1 2 add 5 true\n0 3 4 prev 9 5\n0 5 6 prev 4 none
0 7 8 remove_between 0 4 none\n0 9 10 remove_between 6 5 none\n0 11 12 remove_between 5 5 5'
wrong 'a pending remove_between out of its range' '0 1 2 add 5 true\n0 3 - remove_between 0 4 -
1 4 5 contains 5 false'

right 'a map' '0 1 4 insert 20 7 none\n1 2 5 store 20 8 7\n0 6 7 cmpxchg 20 7 9 8
0 8 9 next 10 20=8\n1 8 11 erase_if_equal 20 8 8\n0 12 - store 30 1 -'
right 'a value that comes back' '0 1 2 store 1 7 none\n0 3 4 store 1 8 7\n0 5 6 store 1 7 8
0 7 8 lookup 1 7'
right 'the largest pair' '0 1 2 insert 0xffffffffffffffff 18446744073709551615 none
0 3 4 prev 18446744073709551615 18446744073709551615=0xffffffffffffffff'
right 'a pending store replaced any value' '0 1 2 insert 1 7 none\n0 3 - store 1 8 -
1 4 5 lookup 1 7\n1 6 7 erase 1 8'
wrong 'zero is not none' '0 1 2 insert 1 0 none\n0 3 4 lookup 1 none'
wrong 'a lost update' '0 1 2 insert 1 7 none\n0 3 5 store 1 8 7\n1 4 6 store 1 9 7'
wrong 'a store that found its own value' '0 1 2 store 1 7 7'
wrong 'two stores that found each other' '0 1 3 store 1 7 8\n1 2 4 store 1 8 7'
wrong 'a failed cmpxchg stored' '0 1 2 insert 1 7 none\n0 3 4 cmpxchg 1 6 8 7\n0 5 6 lookup 1 8'
wrong "another key's value" '0 1 2 insert 1 7 none\n0 3 4 insert 2 8 none\n0 5 6 remove_ge 0 1=8'

naive_next='0 1 2 add 20 true\n0 3 4 add 30 true\n1 5 12 next 10 30\n0 6 7 add 15 true
0 8 9 remove 20 true\n2 1 2 add 99 true\n2 6 7 contains 20 true'
wrong 'the naive next' "$naive_next"
check 'a timeline' history_gives 1 '^# thread 1 +\[next 10 30\.+\]$' "$naive_next"

opens_with_the_reason()
{
	printf '%b' "$naive_next" | conset check - | tail -n +2 >"$tmp/explanation"
	head -n 1 "$tmp/explanation" | grep '^# next(10) returned 30 .* held 20 or 15\.$' &&
		gives 1 '^violation: 5 calls' conset check "$tmp/explanation"
}
check 'an explanation opens with the reason, and is a history' opens_with_the_reason

only_the_conflict()
{
	[ "$(printf '%b' "$naive_next" | conset check - | grep -c '^[0-9]')" = 5 ]
}
check 'only the calls that conflict' only_the_conflict

# A counter that is never erased, and a lookup of a value that it had long ago.
long_life()
{
	echo '0 0 1 insert 1 0 none'
	seq 1000 | awk '{ print 0, 2 * $1, 2 * $1 + 1, "cmpxchg 1", $1 - 1, $1, $1 - 1 }'
	echo '1 3000 3001 lookup 1 500'
}

summarizes_a_long_life()
{
	long_life | conset check - | tail -n +2 >"$tmp/explanation"
	grep '^0 2 999 store 1 499 0.*# stands for 499 updates' "$tmp/explanation" &&
		gives 1 '^violation: [5-9] calls' conset check "$tmp/explanation" &&
		grep -v lookup "$tmp/explanation" | conset check -
}
check 'a long run of updates is shown as one' summarizes_a_long_life

malformed 'RESULT: missing' '0 1 2 add 1'
malformed 'text after RESULT' '0 1 2 add 1 true true'
malformed 'OP: not add, .* known call' '0 1 2 put 1 true'
malformed 'OP: .* a call on a map, while line 2 is on a set' '0 1 2 insert 1 true'
malformed 'RESULT: a key with a value, .* line 2 is on a set' '0 1 2 next 1 1=7'
malformed 'RESULT: missing; a line is THREAD START END OP KEY TO RESULT' '0 1 2 remove_between 1 5'
malformed 'ends before it starts' '0 2 1 add 1 true'
malformed 'THREAD: not a decimal' 'main 1 2 add 1 true'
malformed 'KEY: the number is negative' '0 1 2 add -1 true'
malformed 'START: the number is past 2' '0 18446744073709551616 2 add 1 true'
malformed 'not true or false' '0 1 2 add 1 none'
malformed 'not true or false' '0 1 2 contains 1 unknown'
check 'malformed: ordered and unknown' history_gives 2 'history:2: .*line 1 has an ordered call' \
	'0 1 2 next 1 none' '0 3 4 add 1 unknown'
malformed 'not a key or none' '0 1 2 next 1 true'
malformed 'both its END and its RESULT' '0 1 - add 1 true'
malformed 'never returned' '0 1 2 add 1 -'
malformed 'NUL byte' '0 1\0000'
malformed 'x1b' '\0033[2J 1 2 add 1 true'
malformed 'longer than 4096' "$(printf '%5000s' x)"

malformed_map()
{
	check "malformed map: $1" history_gives 2 "history:3: .*$1" '0 1 2 next 1 none' \
		'0 1 2 next 1 1=7' "$2"
}

malformed_map 'OP: a call on a set, while line 2 is on a map' '0 1 2 add 1 true'
malformed_map 'RESULT: a key with no value, .* line 2 is on a map' '0 1 2 next 1 1'
malformed_map "'1=x': RESULT: not KEY=VALUE" '0 1 2 next 1 1=x'
malformed_map 'RESULT: not the value' '0 1 2 insert 1 7 true'
malformed_map 'VALUE: not a decimal' '0 1 2 store 1 none'
malformed_map 'EXPECTED: the number is negative' '0 1 2 erase_if_equal 1 -1 none'
malformed_map 'VALUE: missing; .* KEY EXPECTED VALUE RESULT' '0 1 2 cmpxchg 1 7'

right 'events that overlap' '0 invokes add 1\n1 invokes contains 1\n1 returns true\n0 returns true'
right 'events, with no return' '0 invokes add 1\n1 invokes remove_ge 0\n1 returns 1'
right 'events on a map' '7 invokes insert 1 5\n7 returns none\n7 INVOKES prev 9\n7 returns 1=5'
check 'events take their times from the lines' history_gives 1 '^1 3 4 contains 1 false$' \
	'0 invokes add 1' '0 returns true' '1 invokes contains 1' '1 returns false'

malformed_events()
{
	check "malformed events: $1" history_gives 2 "history:2: .*$1" '0 invokes add 1' "$2"
}

malformed_events 'call in line 1 has not returned' '0 invokes add 2'
malformed_events 'no call to return from' '1 returns true'
malformed_events 'RESULT: missing; a line is THREAD returns RESULT' '0 returns'
malformed_events 'KEY: missing; a line is THREAD invokes OP KEY$' '1 invokes add'
malformed_events 'text after the call' '1 invokes add 1 true'
malformed_events 'not true or false' '0 returns 5'
malformed_events 'a call on a map, while line 1' '1 invokes lookup 1'
malformed_events 'cannot mix START and END' '1 1 2 add 1 true'
malformed 'cannot mix START and END' '0 invokes add 1'

for line in '{:type :invoke, :f :add, :value 1, :process 0}' '0\t:invoke\t:add\t1' \
	'INFO [main] jepsen.core - Running test' '{"type":"invoke","f":"add"}' \
	'#jepsen.history.Op{:index 0, :type :invoke}'; do
	check "Jepsen: $line" history_gives 2 'history:1: this is a Jepsen log' "$line"
done
right 'a comment on Jepsen' '# from jepsen, by its :invoke lines\n0 1 2 add 1 true'

has_no_note()
{
	history_gives 0 . "$@" && ! grep note "$tmp/out"
}

check 'a note: empty' history_gives 0 'note: the history is empty' '# none'
check "a note: one thread's calls overlap" history_gives 0 'note: .* thread 4 overlap at time 2' \
	'4 2 3 contains 5 false' '1 1 9 contains 6 false' '4 1 2 add 5 true'
check 'no note otherwise' has_no_note '4 1 2 add 5 true' '1 2 3 add 6 true' '4 3 4 add 7 true'

# Each line has the verdict that release 12fcc3c gave, and the calls, with semicolons between.
keep_their_meaning()
{
	count=0
	while read -r verdict calls; do
		case $verdict in '#' | '') continue ;; esac
		echo "$calls" | tr ';' '\n' | conset check - | grep -q "^$verdict" ||
			{ echo "not $verdict $calls" && return 1; }
		count=$((count + 1))
	done <"$(dirname "$0")/checker/released-histories"
	[ $count -gt 0 ]
}
check "the release's histories keep their meaning" keep_their_meaning

# Either of two calls may have taken each key, and nothing tells which: 2^40 states.
hard_history()
{
	for key in $(seq 10 10 400); do
		echo "0 1 2 add $key true"
		echo "1 3 99 remove_ge $key $key"
		echo "2 3 99 remove_ge $((key - 1)) $key"
		echo "0 4 5 add $key true"
	done
}

search_within()
{
	hard_history | conset check "$@" -
}
check 'a budget of memory' gives 3 'used up its 1 MB' search_within --max-memory 1
check 'a budget of time' gives 3 'used up its 0.1 s' search_within --max-seconds 0.1

all_at_once()
{
	seq 1000000 | sed 's/.*/0 0 9 next & none/' | conset check --max-seconds 0.1 -
}
check 'the budget holds before any call ends' gives 3 'used up its 0.1 s' all_at_once

many_unknown()
{
	seq 1000000 | sed 's/.*/0 0 & add 1 unknown/' | conset check --max-seconds 0.1 -
}
check 'the budget holds for unknown results' gives 3 'used up its 0.1 s' many_unknown
check 'no file' gives 2 'cannot open .*missing: No such file' conset check "$tmp/missing"
check 'a folder' gives 2 'Is a directory' conset check "$tmp"
finish
