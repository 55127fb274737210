#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Checked runs of the hammer on every algorithm.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"
need_module

linearizable()
{
	gives 0 '"ops":[1-9].*"verdict":"linearizable"' \
		conset hammer --check --json --duration "${HAMMER_SECONDS:-0.3}" --algo "$@"
}

for algo in ${ALGOS:-$(algos)}; do
	check "$algo: few keys" linearizable "$algo" --threads 16 --range 16 --updates 80
	check "$algo: batches" linearizable "$algo" --threads 4 --range 200 --updates 80 --batch 16
	check "$algo: ordered" linearizable "$algo" --threads 4 --range 8 --updates 60 --ordered 30
done
finish
