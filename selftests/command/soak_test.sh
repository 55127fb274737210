#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Ten minutes of checked hammering: for each algorithm, three workloads of 20 s.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
[ -n "${CONSET_DISPOSABLE:-}" ] || skip_all 'takes ten minutes: set CONSET_DISPOSABLE=1'

soak()
{
	gives 0 '"verdict":"linearizable"' conset hammer --check --json --duration 20 --algo "$@"
}

for algo in $(algos .); do
	check "$algo: few keys" soak "$algo" --threads 16 --range 16 --updates 80
	check "$algo: batches" soak "$algo" --threads 4 --range 500 --updates 80 --batch 32
	check "$algo: waves" soak "$algo" --threads 4 --range 1000 --updates 70 --ordered 20 --waves
done
finish
