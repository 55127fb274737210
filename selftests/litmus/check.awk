# SPDX-License-Identifier: GPL-2.0
#
# Reads stand-ins, unneeded-order and the litmus tests, and then the source, from within module/.
# Prints each disagreement between them. A barrier's name is "PRIMITIVE FILE FUNCTION".

function report(finding)
{
	print finding
	failed = 1
}

function is_barrier(name)
{
	if (name ~ /_relaxed$/)
		return 0
	return name ~ /^(smp|dma|virt)_(.*mb|.*acquire|.*release)|^[rw]?mb$|xchg|^test_and_/ ||
	       name ~ /^atomic.*_(acquire|release|return|fetch|test)/ ||
	       name ~ /^atomic.*_(unless|zero|positive|negative)/ ||
	       name ~ /^rcu_(assign_pointer|replace_pointer|dereference(_raw|_check|_bh)?)$/ ||
	       name ~ /^(synchronize_s?rcu|call_s?rcu|queue_rcu_work|llist_add|llist_del)/ ||
	       name ~ /^(wq_has_sleeper|wait_event|prepare_to_wait|set_current_state)/ ||
	       name ~ /_bit_(un)?lock$|^(conset_order_loads|wide_reread)$/
}

function declare(words, nr_words,	i, barrier)
{
	if (nr_words < 3)
		report(here ": expected PRIMITIVE FILE FUNCTION...")
	for (i = 3; i <= nr_words; i++) {
		barrier = words[1] " " words[2] " " words[i]
		declared_at[barrier] = here
		declared_by[barrier, base]
	}
}

function read_test(	nr_words, primitive, used)
{
	tests[base]
	nr_words = read_mark($0, words)
	if (!nr_words) {
		used = barrier_in($0)
		for (primitive in marked)
			if (primitive != used && !((primitive, used) in stand_ins))
				report(here ": does not stand for " primitive "()")
		split("", marked)
	} else if (words[1] != "not" && words[1] != "again") {
		marked[words[1]]
		declare(words, nr_words)
	}
}

# Splits a line of C into the globals "code" and "comment".
function split_comment(line,	at)
{
	code = comment = ""
	while ((at = index(line, in_comment ? "*/" : "/*"))) {
		if (in_comment)
			comment = comment " " substr(line, 1, at - 1)
		else
			code = code substr(line, 1, at - 1)
		line = substr(line, at + 2)
		in_comment = !in_comment
	}
	if (in_comment)
		comment = comment " " line
	else
		code = code line
	sub(/\/\/.*/, "", code)
}

# A scope is a function with the comment above it, or any other paragraph.
function track_scope()
{
	if (code ~ /^\{/) {
		in_function = 1
	} else if (code ~ /^\}/) {
		in_function = 0
	} else if (!in_function && (FNR == 1 || $0 == "")) {
		scope++
		function_name = "-"
	} else if (!in_function && code ~ /^[a-z_].*\(/) {
		function_name = barrier_in(code)
		code = ""
	} else if (in_function && code ~ /^#(if|el|endif)/) {
		condition = code
		gsub(/^#(if |endif)?|defined|CONFIG_|[() \t]/, "", condition)
		condition = code ~ /^#endif/ ? "" : "[" condition "]"
	}
}

function find_named_tests(	test)
{
	while (match(comment, /[a-z0-9-]+\.litmus/)) {
		test = substr(comment, RSTART, RLENGTH)
		comment = substr(comment, RSTART + RLENGTH)
		named[scope, test]
		named[FILENAME, test]
		if (!(test in tests))
			report("module/" here ": there is no " test)
	}
}

function find_barriers(	primitive, barrier)
{
	while ((primitive = barrier_in(code)) != "") {
		code = substr(code, RSTART + RLENGTH)
		if (!is_barrier(primitive))
			continue
		barrier = primitive " " FILENAME " " function_name condition
		if (nr_uses[barrier]++)
			barrier = barrier "#" nr_uses[barrier]
		found_at[barrier] = "module/" here
		# It is in nearly every function of some files, so once in a file will do.
		scope_of[barrier] = primitive == "rcu_dereference" ? FILENAME : scope
	}
}

function names_its_test(barrier,	test)
{
	for (test in tests)
		if ((barrier, test) in declared_by && (scope_of[barrier], test) in named)
			return 1
	return 0
}

FNR == 1 {
	base = FILENAME
	sub(/.*\//, "", base)
}

{ here = (base ~ /\.[ch]$/ ? FILENAME : base) ":" FNR }

base ~ /\.litmus$/ { read_test(); next }
base ~ /\.[ch]$/ { split_comment($0); track_scope(); find_named_tests(); find_barriers(); next }
/^#/ || !NF { next }
base == "stand-ins" { stand_ins[$1, $2 (NF > 2 ? " " $3 : "")] }
base == "unneeded-order" { declare(words, split($0, words)) }

END {
	for (barrier in found_at) {
		if (!(barrier in declared_at))
			report(found_at[barrier] ": no litmus test has the mark \"@ " barrier "\"")
		else if (!((barrier, "unneeded-order") in declared_by) && !names_its_test(barrier))
			report(found_at[barrier] ": no comment names a test that marks this" \
			       " barrier, such as " declared_at[barrier])
	}
	for (barrier in declared_at)
		if (!(barrier in found_at))
			report(declared_at[barrier] ": the source has no \"" barrier "\"")
	exit failed
}
