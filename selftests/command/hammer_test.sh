#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Checked runs of the hammer on every algorithm.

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

for algo in $(algos); do
	check "$algo: few keys" linearizable "$algo" --threads 16 --range 16 --updates 80
	check "$algo: batches" linearizable "$algo" --threads 4 --range 200 --updates 80 --batch 16
	check "$algo: ordered" linearizable "$algo" --threads 4 --range 8 --updates 60 --ordered 30
done
for algo in $(algos '"default_capacity":[0-9]{8}'); do
	for range in 600 6000; do
		check "$algo: waves over $range keys" \
			in_waves "$algo" --threads 4 --range "$range" --updates 70 --ordered 20
	done
done
finish
