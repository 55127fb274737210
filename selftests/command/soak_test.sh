#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Thirteen minutes of checked hammering: for each set, map and ip set, three workloads of 20 s.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
[ -n "${CONSET_DISPOSABLE:-}" ] || skip_all 'takes thirteen minutes: set CONSET_DISPOSABLE=1'

soak()
{
	gives 0 '"verdict":"linearizable"' conset hammer --check --json --duration 20 --algo "$@"
}

# Takes an algorithm and a type.
soak_all()
{
	title="$1 $2"
	set -- "$1" --type "$2"
	check "$title: few keys" soak "$@" --threads 16 --range 16 --updates 80
	check "$title: batches" soak "$@" --threads 4 --range 500 --updates 80 --batch 32
	check "$title: waves" soak "$@" --threads 4 --range 1000 --updates 70 --ordered 20 --bounded --waves
}

for algo in $(algos .); do
	soak_all "$algo" set
done
soak_all hash map
soak_all tree map
check 'tree ip: few keys' soak tree --type ip --threads 8 --range 16 --updates 60
check 'tree ip: batches' soak tree --type ip --threads 4 --range 500 --updates 80 --batch 32
check 'tree ip: waves' soak tree --type ip --threads 4 --range 5000 --updates 70 --waves
finish
