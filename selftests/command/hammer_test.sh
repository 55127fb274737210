#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Checked runs of the hammer on every algorithm, as a set, a map and an ip set.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module

checked_run()
{
	gives 0 '"verdict":"linearizable"' conset hammer --check --json --algo "$@"
}

linearizable()
{
	lengthen 300 made_100_calls checked_run "$@"
}

made_3_waves()
{
	grep -qE '"waves":([3-9]|[0-9]{2})' "$tmp/out"
}

in_waves()
{
	lengthen 500 made_3_waves checked_run "$@" --waves
}

# Takes "calls" or "succeeded", and an operation.
count_of()
{
	sed -n "s/.*\"$1\":{[^}]*\"$2\":\([0-9]*\).*/\1/p" "$tmp/out"
}

# A verdict says little unless each of the $operations often succeeded and often failed.
had_both_outcomes()
{
	for operation in $operations; do
		calls=$(count_of calls "$operation") succeeded=$(count_of succeeded "$operation")
		[ "$succeeded" -gt $((calls / 20)) ] && [ "$succeeded" -lt $((calls - calls / 20)) ] ||
			return
	done
}

# Takes operations as one word, and the hammer's options.
exercises()
{
	operations=$1
	shift
	lengthen 300 had_both_outcomes checked_run "$@"
}

# Takes the hammer's options.
history_rechecks()
{
	linearizable "$@" --history "$tmp/history" && gives 0 '^linearizable' conset check "$tmp/history"
}

# The first stored value is 1, and the hammer stores no 0.
sees_a_wrong_value()
{
	linearizable tree --type map --range 1 --updates 0 --initial 1 --threads 1 \
		--history "$tmp/history" &&
		sed -i '$s/1$/0/' "$tmp/history" && gives 1 '^violation' conset check "$tmp/history"
}

for algo in $(algos); do
	check "$algo: few keys" linearizable "$algo" --threads 16 --range 16 --updates 80
	check "$algo: batches" linearizable "$algo" --threads 4 --range 200 --updates 80 --batch 16
	check "$algo: ordered" \
		linearizable "$algo" --threads 4 --range 8 --updates 60 --ordered 30 --bounded
done
check 'tree: every ordered call, in batches' exercises 'next remove_ge prev remove_between' \
	tree --threads 4 --range 8 --updates 60 --ordered 30 --bounded --batch 4
for algo in $(algos '"default_capacity":[0-9]{8}'); do
	for range in 600 6000; do
		check "$algo: waves over $range keys" \
			in_waves "$algo" --threads 4 --range "$range" --updates 70 --ordered 20 --bounded
	done
done

on_keys='lookup insert store cmpxchg erase erase_if_equal'
for algo in hash tree; do
	set -- "$algo" --type map
	check "$algo map: few keys" exercises "$on_keys" "$@" --threads 16 --range 16 --updates 80
	check "$algo map: batches" exercises "$on_keys" "$@" --threads 4 --range 200 --updates 80 --batch 16
	for range in 600 6000; do
		check "$algo map: waves over $range keys" \
			in_waves "$@" --threads 4 --range "$range" --updates 70 --ordered 20
	done
done
check 'tree map: ordered' exercises "$on_keys next remove_ge prev remove_between" \
	tree --type map --threads 4 --range 8 --updates 60 --ordered 30
check "a map's history can be checked again" \
	history_rechecks tree --type map --threads 4 --range 64 --updates 60 --ordered 30 --batch 4
check "a wrong value in a map's history is found" sees_a_wrong_value
check 'maps are made of the algorithms that can' gives 0 '"type":"map".*"contended_verdict":"lin' \
	conset hammer --type map --check --json --duration 0.05
check 'a list makes no map' gives 2 'lazy cannot make a map' conset hammer --type map --algo lazy

set -- tree --type ip
check 'ip: few keys' exercises 'add remove contains' "$@" --threads 8 --range 16 --updates 60
check 'ip: one thread, so that every result is known' \
	exercises 'add remove contains' "$@" --threads 1 --range 64 --updates 60
check 'ip: batches' exercises 'add remove contains' "$@" --threads 4 --range 500 --updates 60 --batch 16
check 'ip: whole families' linearizable "$@" --threads 4 --range 2 --updates 60
check 'ip: waves over 2000 keys' in_waves "$@" --threads 4 --range 2000 --updates 70 --batch 4
check "an ip set's history can be checked again" history_rechecks "$@" --threads 4 --range 64
check 'ip sets are made of the algorithms that can' gives 0 '"type":"ip".*"contended_verdict":"lin' \
	conset hammer --type ip --check --json --duration 0.05
check 'hash makes no ip set' gives 2 'hash cannot make an ip set' conset hammer --type ip --algo hash
check 'an unknown type' gives 2 "unknown type 'bag'" conset hammer --type bag
check '--bounded alone' gives 2 'give --ordered too' conset hammer --bounded
finish
