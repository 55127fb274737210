# SPDX-License-Identifier: GPL-2.0
#
# Plots a CSV of "algo,x,median,least,most". Takes the variables csv, svg, series, heading,
# xname, yname, logs and panels. If there are panels, the first column is "algo/panel".

set terminal svg size 760,(panels eq "" ? 440 : 640) font "sans,12" background "white"
set output svg
set datafile separator ","
set title heading noenhanced
set xlabel xname
set ylabel yname
set key outside right Left reverse noenhanced
set grid linecolor "#d0d0d0"
set border 3
set tics nomirror
set format "%.8g"

stats csv using 2:3 skip 1 nooutput
if (strstrt(logs, "x") || strstrt(logs, "2")) {
	set logscale x (strstrt(logs, "2") ? 2 : 10)
	set xrange [STATS_min_x / 1.1:STATS_max_x * 1.1]
} else {
	set xrange [0:STATS_max_x * 1.05]
}
if (strstrt(logs, "y")) {
	set logscale y
	set yrange [STATS_min_y / 1.2:STATS_max_y * 1.2]
	if (STATS_max_y < 1000 * STATS_min_y) {
		set for [power = -3:6] ytics add (2 * 10.0 ** power, 5 * 10.0 ** power)
	}
} else {
	set yrange [0:STATS_max_y * 1.1]
}

# Each series also has its own point shape, for colour-blind readers.
colours = "#000000 #999999 #8c510a #e69f00 #d55e00 #0072b2 #56b4e9 #cc79a7 #009e73 #6a3d9a"
colours = colours . " #b2df8a #a50f15 #17becf"
lines = 'for [i = 1:words(series)] "< grep ^" . word(series, i) . suffix . ", " . csv using 2:3 \
	with linespoints linewidth 1.8 pointtype i % 13 + 1 pointsize 0.7 \
	linecolor rgb word(colours, (i - 1) % words(colours) + 1) title word(series, i)'

if (panels eq "") {
	suffix = ""
	eval "plot " . lines
} else {
	set multiplot layout 2,2 title heading noenhanced
	set key inside top right font ",10"
	set format "10^{%T}"
	do for [panel in panels] {
		suffix = "/" . panel
		set title panel
		eval "plot " . lines
		unset key
	}
	unset multiplot
}
