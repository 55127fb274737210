# SPDX-License-Identifier: GPL-2.0
#
# Reads C in the kernel's style, and prints every mutant that changes one line of a function:
#
#	FILE <tab> LINE NUMBER <tab> NAME <tab> THE NEW LINE
#
# NAME is the file, the function and the line, with the change written as [-old-]{+new+}. It has
# no line number, so it stays the same when other lines change.

BEGIN {
	# Flipped conditions, then moved bounds.
	nr_swaps = split(" == , != ; != , == ; && , || ; || , && ;" \
			 " < , <= ; <= , < ; > , >= ; >= , > ; + 1,; - 1,", swaps, ";")
}

# Replaces the size characters of the line's code that start at "at".
function mutate(at, size, new,	before, after, name)
{
	before = substr(code, 1, at - 1)
	after = substr(code, at + size)
	name = FILENAME " " function_name ": " before \
	       (size ? "[-" substr(code, at, size) "-]" : "") (new != "" ? "{+" new "+}" : "") after
	if (seen[name]++)
		name = name " #" seen[name]
	printf "%s\t%d\t%s\t%s\n", FILENAME, FNR, name, before new after
}

function swap_each(old, new,	at, found)
{
	for (at = 0; found = index(substr(code, at + 1), old); ) {
		at += found
		if (old !~ /1$/ || substr(code, at + length(old), 1) !~ /[0-9A-Z]/)
			mutate(at, length(old), new)
	}
}

function is_statement()
{
	return starts_statement && code ~ /;$/ && code !~ /^(for|while|}|return .)/ &&
	       code !~ /^[a-z_0-9]+ +\**[a-z_]/	# a declaration
}

function mutate_line(	i, pair)
{
	if (is_statement())
		mutate(1, length(code) - 1, "")
	if (code ~ /^} while \(.*\);$/)
		mutate(10, length(code) - 11, "0")
	if (match(code, /^(} else )?if \(/) && code ~ /\)( {)?$/)
		mutate(RLENGTH + 1, 0, "0 && ")
	if (match(code, /[( ]![a-z_(]/))
		mutate(RSTART + 1, 1, "")
	if (match(code, /[( ][a-z_]+ \| /))
		mutate(RSTART + 1, RLENGTH - 1, "")
	for (i = 1; i <= nr_swaps; i++) {
		split(swaps[i], pair, ",")
		swap_each(pair[1], pair[2])
	}
}

# A function's name is the last word before the first parenthesis of its head.
!in_function && /^[a-z_].*\(/ {
	function_name = substr($0, 1, index($0, "(") - 1)
	sub(/.*[ *]/, "", function_name)
}
/^{/ { in_function = starts_statement = 1; next }
/^}/ { in_function = 0 }
!in_function || function_name ~ /^assert_/ || /^#/ || /^\t+(\/\*| \*)/ { next }

{
	code = $0
	sub(/[ \t]*\/\*.*/, "", code)
	sub(/^[ \t]+/, "", code)
	gsub(/\t/, " ", code)
}
code == "" { next }
# Assertions and annotations are not part of what the code does.
code !~ /^(lockdep_assert|static_assert|assert_|WARN_ON|might_|__acquire|__release)/ { mutate_line() }
{ starts_statement = code ~ /([;{}):]|else)$/ }
