# SPDX-License-Identifier: GPL-2.0

# Sorts list[1..count], and returns "median,least,most".
function spread(list, count,	i, j, item) {
	for (i = 2; i <= count; i++) {
		item = list[i]
		for (j = i; j > 1 && list[j - 1] > item; j--)
			list[j] = list[j - 1]
		list[j] = item
	}
	item = (list[int((count + 1) / 2)] + list[int(count / 2) + 1]) / 2
	return sprintf("%.4g,%.4g,%.4g", item, list[1], list[count])
}
