# SPDX-License-Identifier: GPL-2.0
#
# Reads the output of run-programs, then a line "# status N" with the exit status of
# whatever ran it. Prints a line for each program, and what led up to each failure.
# Appends each FAIL line, and then "PASSED FAILED", to the file named by "totals".
#
# A skip fails, and so does a program that ran nothing, or not all that it planned.

function fail(why,	n)
{
	for (n = nr_notes > 80 ? nr_notes - 80 : 0; n < nr_notes; n++)
		print notes[n]
	printf "FAIL %s %s: %s\n", suite, program, why
	printf "FAIL %s %s: %s\n", suite, program, why >>totals
	nr_notes = 0
	failed++
	program_failed++
}

function end_program(status)
{
	if (!ran)
		fail("ran no test")
	else if (ran != planned)
		fail("planned " planned " tests, but ran " ran)
	else if (status && !program_failed)
		fail("exit status " status)
	if (!program_failed)
		printf "ok   %s %s: %d test%s\n", suite, program, ran, ran == 1 ? "" : "s"
	fflush()
	program = ""
}

/^# program / { program = $3; programs++; ran = planned = program_failed = 0; nr_notes = 0; next }
/^# exit [0-9]+$/ { end_program($3); next }
/^# status [0-9]+$/ { status = $3; next }
/^1\.\.[0-9]+/ { planned = substr($1, 4) + 0 }
/^ok .*# SKIP/ || /^not ok / { ran++; fail($0); next }
/^ok / { ran++; passed++; nr_notes = 0; if (suite == "bugs") print "     " $0; next }
{ notes[nr_notes++] = $0 }

END {
	if (program)
		fail("did not end")
	else if (status != "0" || !programs)
		fail("the suite ended with status " status ", after " (programs + 0) " programs")
	print passed + 0, failed + 0 >>totals
}
