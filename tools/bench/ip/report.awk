# SPDX-License-Identifier: GPL-2.0
#
# usage: awk -f ../spread.awk -f report.awk TARGETS MEASUREMENTS
#
# Prints each comparison with its target. A ratio is taken within a round.

function print_row(what, name, first, second, ratio, target) {
	printf "%-6s %-16s %-18s %-24s %-23s %s\n", what, name, first, second, ratio, target
}

function median(cell, subject, unit,	r, list) {
	for (r = 1; r <= rounds[cell]; r++)
		list[r] = value[cell, subject, r]
	return subject " " spread(list, r - 1) + 0 " " unit
}

function compare(cell, name, target,	r, ratios, f, met) {
	for (r = 1; r <= rounds[cell]; r++)
		ratios[r] = value[cell, target[4], r] / value[cell, target[3], r]
	split(spread(ratios, r - 1), f, ",")
	met = target[6] == ">=" ? f[1] >= target[7] : f[1] <= target[7]
	print_row(target[1], name, median(cell, target[3], target[5]),
		median(cell, target[4], target[5]), sprintf("%.2f (%.2f to %.2f)", f[1], f[2], f[3]),
		target[6] " " target[7] (met ? " met" : " MISSED"))
}

/^#/ || !NF { next }
NR == FNR { targets[++nr_targets] = $0; next }
$1 == "ranges" { print "The set dumps as " $5 " " $2 " ranges."; next }

{
	cell = $1 " " $2
	if (!(cell in rounds))
		cells[++nr_cells] = cell
	rounds[cell] = $4 + 0
	value[cell, $3, $4] = $5 + 0
}

END {
	print "Medians of the rounds. A ratio is the second divided by the first, with its range."
	print_row("WHAT", "CASE", "FIRST", "SECOND", "RATIO", "TARGET")
	for (c = 1; c <= nr_cells; c++)
		for (t = 1; t <= nr_targets; t++)
			if (split(cells[c], part) && split(targets[t], word) &&
			    part[1] == word[1] && part[2] ~ word[2])
				compare(cells[c], part[2], word)
}
