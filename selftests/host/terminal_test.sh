#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# A long load shows progress on a terminal, which the guest has if tools/vm/run has one.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# A progress report is due 0.1 s after the previous one. To get a report both while reading
# and while adding, the input pauses twice, each time after the command has read all earlier
# input.
export LOAD='pause()
{
	while grep -qs "(conset) [RD]" /proc/[0-9]*/stat; do sleep 0.05; done
	sleep 0.2
}
conset create s && (seq 20000; pause; seq 20000; echo 1-999999; pause) | conset load s -'

shows_progress()
{
	RUN=$(dirname "$0")/../../tools/vm/run
	export RUN
	# shellcheck disable=SC2016 # for the shell that script starts
	gives 0 '\[Kconset: added 999999 keys' \
		script -qec '"$RUN" -- sh -c "$LOAD"' /dev/null </dev/null &&
		grep -q 'line 32768' "$tmp/out" && grep -qE '[0-9] of 999999 keys' "$tmp/out"
}

check 'a load shows progress, and erases it' shows_progress
finish
