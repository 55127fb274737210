# SPDX-License-Identifier: GPL-2.0
#
# usage: awk -v out=FOLDER -f ../spread.awk -f report.awk RIVALS MEASUREMENTS
#
# Writes each subject's results to results.csv and each comparison to ratios.csv, and
# prints the workloads that we lose and the targets. A ratio is taken within a round,
# and above 1 it is in our favour.

function is_time(work) { return work ~ /-p[0-9]/ }

function write_results(cell, unit,	s, r, list) {
	for (s = 1; s <= nr_subjects[cell]; s++) {
		for (r = 1; r <= rounds[cell]; r++)
			list[r] = value[cell, subject[cell, s], r] / unit
		result[cell, subject[cell, s]] = spread(list, rounds[cell])
		print cell "," subject[cell, s] "," result[cell, subject[cell, s]] >results
	}
}

# The least time or the greatest rate of the subjects that match, or 0.
function best(cell, pattern, round, times,	s, found, item) {
	for (s = 1; s <= nr_subjects[cell]; s++) {
		item = value[cell, subject[cell, s], round]
		if (subject[cell, s] ~ pattern && (!found || (times ? item < found : item > found)))
			found = item
	}
	return found + 0
}

function compare(cell, ours, rival, pattern, times,	r, own, other, ratios, key) {
	for (r = 1; r <= rounds[cell]; r++) {
		own[r] = value[cell, ours, r] / (times ? 1 : 1e6)
		other[r] = best(cell, pattern, r, times) / (times ? 1 : 1e6)
		if (!own[r] || !other[r])
			return
		ratios[r] = times ? other[r] / own[r] : own[r] / other[r]
	}
	key = cell "," ours "," rival
	comparison[key] = key "," spread(ratios, r - 1) "," spread(own, r - 1) + 0 "," \
		spread(other, r - 1) + 0
	print comparison[key] >ratios_file
	if (spread(ratios, r - 1) + 0 < 1 && rival != "bare-walk")
		lost[++nr_lost] = key
}

function describe(keys, range, work) {
	keys = int(range / 2) " " keys " keys, "
	if (is_time(work))
		return keys work " while growing"
	return keys (work == "load" ? "loaded in batches" : work " updates")
}

function print_row(where, ours, rival, workload, threads, own, other, ratio, last) {
	printf "%-6s %-12s %-10s %-48s %7s %7s %7s  %-23s %s\n", where, ours, rival, workload,
		threads, own, other, ratio, last
}

function print_comparison(key, last,	f) {
	split(comparison[key], f, ",")
	print_row(f[1], f[6], f[7], describe(f[2], f[3], f[4]), f[5],
		sprintf(is_time(f[4]) ? "%d" : "%.2f", f[11]),
		sprintf(is_time(f[4]) ? "%d" : "%.2f", f[12]),
		sprintf("%.2f (%.2f to %.2f)", f[8], f[9], f[10]), last)
}

function print_heading(title, last) {
	print "\n" title
	print_row("WHERE", "OURS", "PEER", "WORKLOAD", "THREADS", "OURS", "PEER", "RATIO", last)
}

function print_memory(line,	word, key, f) {
	split(line, word)
	key = word[2] "," word[4] "," word[5] ",bytes,1" SUBSEP word[3]
	if (key in result && split(result[key], f, ","))
		printf "%s takes %.1f bytes a key (%.1f to %.1f), with %d %s keys; at most %d %s\n",
			word[3], f[1], f[2], f[3], word[5] / 2, word[4], word[6],
			f[1] + 0 <= word[6] + 0 ? "met" : "MISSED"
}

/^#/ || !NF { next }
$1 == "rival" { rivals[++nr_rivals] = $0; next }
$1 == "memory" { memories[++nr_memories] = $0; next }
$1 == "target" {
	targets[++nr_targets] = $2 "," $5 "," $6 "," $7 "," $8 "," $3 "," $4
	goal[nr_targets] = $9
	next
}

{
	cell = $1 "," $2 "," $3 "," $6 "," $7
	if (!(cell in rounds))
		cells[++nr_cells] = cell
	if ($5 == 1)
		subject[cell, ++nr_subjects[cell]] = $4
	rounds[cell] = $5 + 0
	value[cell, $4, $5] = $8 + 0
}

END {
	results = out "/results.csv"
	ratios_file = out "/ratios.csv"
	print "place,keys,range,work,threads,subject,median,least,most" >results
	print "place,keys,range,work,threads,ours,rival,median,least,most,our value,its value" \
		>ratios_file

	for (c = 1; c <= nr_cells; c++) {
		split(cells[c], part, ",")
		write_results(cells[c], is_time(part[4]) ? 1 : 1e6)
		for (i = 1; i <= nr_rivals; i++)
			if (split(rivals[i], word) && word[2] == part[1])
				compare(cells[c], word[3], word[4], word[5], is_time(part[4]))
	}

	print "\nMillions of calls a second, or ns. A ratio is the median of the rounds, with their range."
	print_heading("Where we lose", "")
	for (i = 1; i <= nr_lost; i++)
		print_comparison(lost[i], "")
	print_heading("Targets", "TARGET")
	for (i = 1; i <= nr_targets; i++)
		if (targets[i] in comparison && split(comparison[targets[i]], part, ","))
			print_comparison(targets[i], goal[i] (part[8] >= goal[i] ? " met" : " MISSED"))
	for (i = 1; i <= nr_memories; i++)
		print_memory(memories[i])
}
