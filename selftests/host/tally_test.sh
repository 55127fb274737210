#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Whatever is not a pass must fail the run.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# Takes "PASSED FAILED", and a suite's output.
tallies()
{
	rm -f "$tmp/totals"
	printf '%b\n' "$2" | awk -v totals="$tmp/totals" -f "$(dirname "$0")/../tally.awk"
	[ "$(tail -n 1 "$tmp/totals")" = "$1" ]
}

# In a copy of the runner, with two suites whose programs are stand-ins.
lists_failures_last()
{
	from=$(dirname "$0")/../.. copy=$tmp/copy
	mkdir -p "$copy/selftests/peers" "$copy/selftests/released" "$copy/tools"
	cp -R "$from/tools/scripts" "$copy/tools"
	(cd "$from/selftests" && cp run run-programs tally.awk "$copy/selftests")
	echo 'tools:' >"$copy/Makefile"
	printf '%s\n' '#!/bin/sh' 'echo 1..3' 'echo not ok 1 a' 'echo ok 2 b' 'echo not ok 3 c' \
		>"$copy/selftests/peers/run"
	printf '%s\n' '#!/bin/sh' 'echo 1..1' 'echo ok 1 d' >"$copy/selftests/released/run"
	chmod +x "$copy"/selftests/*/run

	gives 1 '^ok   released run: 1 test' "$copy/selftests/run" peers released || return
	printf '%s\n' 'FAIL peers run: not ok 1 a' 'FAIL peers run: not ok 3 c' \
		'2 passed, 2 failed' >"$tmp/wanted"
	tail -n 3 "$tmp/out" | diff "$tmp/wanted" -
}

# In the same copy. Each suite ends only once it has met the other at a pipe.
runs_two_at_once()
{
	copy=$tmp/copy
	mkfifo "$tmp/pipe"
	printf '%s\n' '#!/bin/sh' 'echo 1..1' "echo ok 1 a >'$tmp/pipe'" 'echo ok 1 b' \
		>"$copy/selftests/peers/run"
	printf '%s\n' '#!/bin/sh' 'echo 1..1' "cat '$tmp/pipe'" >"$copy/selftests/released/run"
	CONSET_JOBS=2 gives 0 '^2 passed, 0 failed' timeout 600 "$copy/selftests/run" peers released &&
		CONSET_JOBS=0 gives 2 'CONSET_JOBS is a number' "$copy/selftests/run" peers
}

runs_chosen_tests()
{
	printf '%s\n' '#!/bin/sh' ". '$(dirname "$0")/../lib.sh'" 'check apple true' \
		'check pear false' finish >"$tmp/fruit_test.sh"
	printf '%s\n' '#!/bin/sh' 'echo "got $*"' >"$tmp/harness_test"
	chmod +x "$tmp/fruit_test.sh" "$tmp/harness_test"
	set -- "$(dirname "$0")/../run-programs"
	gives 0 '^1\.\.1$' "$1" 'CONSET_ONLY=^a|plum' "$tmp/fruit_test.sh" &&
		grep -x 'ok 1 apple' "$tmp/out" &&
		gives 0 '^got -t apple$' "$1" CONSET_ONLY=apple "$tmp/harness_test" &&
		gives 0 '^got -v lazy$' "$1" VARIANT=lazy "$tmp/harness_test"
}

begin='# program p\n1..1\n' end='\n# exit 0\n# status 0'
check 'a pass' tallies '1 0' "${begin}ok 1 a$end"
check 'a failure' tallies '0 1' "${begin}not ok 1 a$end"
check 'a skip' tallies '0 1' "${begin}ok 1 a # SKIP no module$end"
check 'no test' tallies '0 1' "# program p\n1..0 # SKIP$end"
check 'too few tests' tallies '1 1' "# program p\n1..2\nok 1 a$end"
check 'a crash at the end' tallies '1 1' "${begin}ok 1 a\n# exit 139\n# status 0"
check 'a hang' tallies '1 1' "${begin}ok 1 a\n# status 125"
check 'a kernel warning' tallies '1 1' "${begin}ok 1 a\n# exit 0\n# status 125"
check 'no program' tallies '0 1' '# status 0'
check 'the failed tests are listed above the last line' lists_failures_last
check 'suites run at the same time' runs_two_at_once
check 'tests can be chosen' runs_chosen_tests
finish
