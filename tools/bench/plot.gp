# SPDX-License-Identifier: GPL-2.0
#
# Plots a CSV of "algo,x,median,least,most". Takes the variables csv, svg, series, heading,
# xname, yname and logs.

set terminal svg size 760,440 font "sans,12" background "white"
set output svg
set datafile separator ","
set title heading noenhanced
set xlabel xname
set ylabel yname
set key outside right Left reverse noenhanced
set grid linecolor "#d0d0d0"
set border 3
set tics nomirror
set offsets graph 0.02, graph 0.02, graph 0.02, graph 0.02
if (strstrt(logs, "x")) { set logscale x }
if (strstrt(logs, "2")) { set logscale x 2 }
if (strstrt(logs, "y")) { set logscale y } else { set yrange [0:] }

# Told apart by their points too, for those who cannot go by colour.
colours = "#000000 #999999 #8c510a #e69f00 #d55e00 #0072b2 #56b4e9 #cc79a7 #009e73 #6a3d9a"
plot for [i = 1:words(series)] "< grep '^" . word(series, i) . ",' " . csv using 2:3 \
	with linespoints linewidth 1.8 pointtype i + 3 pointsize 0.7 \
	linecolor rgb word(colours, (i - 1) % words(colours) + 1) title word(series, i)
