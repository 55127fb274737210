# SPDX-License-Identifier: GPL-2.0
#
# Reads a litmus test, and writes a copy of it for each marked barrier, in which that barrier
# alone is weakened, to the folder "out". Prints the path of each copy, and how it differs.

# Keeps the access, if there is one, and drops its order.
function weaken(line,	barrier)
{
	barrier = barrier_in(line)
	if (barrier ~ /^(DMB|MFENCE)/)
		sub(barrier, "", line)
	else if (barrier ~ /^(smp_[rw]?mb|synchronize_rcu)/)
		line = ""
	else if (barrier == "smp_store_release")
		sub(/smp_store_release\(/, "WRITE_ONCE(*", line)
	else if (barrier == "smp_load_acquire")
		sub(/smp_load_acquire\(/, "READ_ONCE(*", line)
	else if (barrier == "rcu_assign_pointer")
		sub(barrier, "WRITE_ONCE", line)
	else if (barrier == "rcu_dereference")	# to the model, READ_ONCE() is no weaker
		gsub(/rcu_dereference\(|\)/, "", line)
	else
		sub(barrier, barrier "_relaxed", line)
	return line
}

function write_variant(barrier, substitute,	path, n)
{
	path = out "/" ++nr_variants ".litmus"
	for (n = 1; n <= NR; n++) {
		if (barrier_at[n] != barrier)
			print lines[n] >path
		else
			print (substitute ? "\t" substitute "();" : weaken(lines[n])) >path
	}
	close(path)
	print path, (substitute ? "with " substitute " for" : "without"), names[barrier]
}

{ lines[NR] = $0 }

read_mark($0, words) {
	if (words[1] == "not")
		substitutes[nr_barriers] = words[2]
	else if (words[1] != "again" && !is_marked)
		nr_barriers++
	is_marked = 1
	next
}

is_marked {
	barrier_at[NR] = nr_barriers
	if (!(nr_barriers in names))
		names[nr_barriers] = barrier_in($0) " of line " NR
	is_marked = 0
}

END {
	for (i = 1; i <= nr_barriers; i++) {
		write_variant(i, "")
		if (i in substitutes)
			write_variant(i, substitutes[i])
	}
}
