# SPDX-License-Identifier: GPL-2.0
#
# Plots lines of "label|median|least|most". Takes the variables data, svg and heading.

set datafile separator "|"
stats data using 3:4 nooutput
set terminal svg size 860, 110 + 19 * STATS_records font "sans,12" background "white"
set output svg
set title heading noenhanced
set xlabel "times as fast as the peer: the median of the rounds, and their range"
set logscale x 2
set format x "%g"
set xrange [(STATS_min_x < 1 ? STATS_min_x : 1) / 1.2:STATS_max_y * 1.2]
set yrange [STATS_records - 0.3:-0.7]
set ytics noenhanced scale 0
set grid linecolor "#d0d0d0"
set border 1
set tics nomirror
set arrow from 1, graph 0 to 1, graph 1 nohead linewidth 1.5
plot data using 2:0:3:4:($2 < 1 ? 0xd55e00 : 0x0072b2):yticlabels(1) with xerrorbars \
	pointtype 7 pointsize 0.7 linewidth 1.5 linecolor rgb variable notitle
