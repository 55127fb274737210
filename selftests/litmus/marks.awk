# SPDX-License-Identifier: GPL-2.0
#
# What check.awk and variant.awk both know of a litmus test. A mark is a comment that is
# alone on its line, and is about the barrier on the next line of code:
#
#	@ PRIMITIVE FILE FUNCTION...	the barriers in module/ that this barrier stands for
#	@ not BARRIER			this weaker barrier would not do either
#	@ again				the same barrier of the source as the last one marked
#
# FUNCTION#2 means the function's second use of the primitive. Under an #if, the condition
# follows in brackets. check prints the name of a barrier that has no mark.

# Returns the number of words in the mark on this line, if any, and puts them in "words".
function read_mark(line, words)
{
	if (!sub(/^[ \t]*(\/\/|\(\*) @ /, "", line))
		return 0
	sub(/\*\)$/, "", line)
	return split(line, words)
}

# Returns the function that a line of C calls, or the fence in a row of assembly.
function barrier_in(line)
{
	if (match(line, /DMB [A-Z]+|MFENCE/))
		return substr(line, RSTART, RLENGTH)
	return match(line, /[A-Za-z0-9_]+\(/) ? substr(line, RSTART, RLENGTH - 1) : ""
}
