#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# A long load shows progress on a terminal, which the guest has if tools/vm/run has one.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

shows_progress()
{
	RUN=$(dirname "$0")/../../tools/vm/run
	LOAD='conset create s && (seq 20000; sleep 1; seq 20000; echo 1-999999) | conset load s -'
	export RUN LOAD
	# shellcheck disable=SC2016 # for the shell that script starts
	gives 0 '\[Kconset: added 999999 keys' \
		script -qec '"$RUN" -- sh -c "$LOAD"' /dev/null </dev/null &&
		grep -q 'line 32768' "$tmp/out" && grep -qE '[0-9] of 999999 keys' "$tmp/out"
}

check 'a load shows progress, and erases it' shows_progress
finish
