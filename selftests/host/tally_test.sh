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
	[ "$(cat "$tmp/totals")" = "$1" ]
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
finish
