#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# A command that is stopped and continued, as by Ctrl-Z and fg, finishes its work.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module

s=stop-test.$$
nr_keys=1000000
# Nearly every stop lands inside an ioctl, so this many stops surely include one that does.
stops_wanted=6

size()
{
	conset info "$s" --json | sed 's/.*"size":\([0-9]*\).*/\1/'
}

# Takes a process. Returns once it has stopped, or fails if it has ended.
stop()
{
	kill -STOP "$1" 2>/dev/null || return
	while read -r _ _ state _ 2>/dev/null <"/proc/$1/stat" && [ "$state" != Z ]; do
		[ "$state" != T ] || return 0
	done
	return 1
}

# Runs a command while stopping and continuing it. Counts in $stops each stop at which the
# command has made progress but has not finished.
with_stops()
{
	last=$(size)
	"$@" >"$tmp/said" 2>&1 &
	while [ "$stops" -lt $stops_wanted ] && stop $!; do
		now=$(size)
		case $now in
		0 | "$last" | "$nr_keys") ;;
		*) stops=$((stops + 1)) last=$now ;;
		esac
		kill -CONT $!
		size >/dev/null		# gives the command a turn
	done
	wait $!
	status=$?
	cat "$tmp/said"
	return $status
}

empty()
{
	conset load "$s" /dev/null --replace
}

fill()
{
	conset add "$s" 1-$nr_keys
}

load_finishes()
{
	empty && with_stops conset load "$s" "$tmp/keys" && [ "$(size)" = $nr_keys ] &&
		grep -qx "conset: added $nr_keys keys to '$s'" "$tmp/said"
}

add_finishes()
{
	empty && with_stops conset add "$s" 1-$nr_keys && [ "$(size)" = $nr_keys ]
}

# "conset remove" exits with 1 if it removes a key twice.
remove_finishes()
{
	fill && with_stops conset remove "$s" 1-$nr_keys && [ "$(size)" = 0 ]
}

clear_finishes()
{
	fill && with_stops conset clear "$s" && [ "$(size)" = 0 ]
}

# A command may end before it can be stopped, so this repeats the test that it is given.
until_stopped_enough()
{
	stops=0
	for _ in $(seq 200); do
		"$1" || return
		[ "$stops" -lt $stops_wanted ] || return 0
	done
	echo "only $stops stops found the command at work"
	return 1
}

echo 1-$nr_keys >"$tmp/keys"
conset create "$s"
for command in load add remove clear; do
	check "$command goes on after a stop" until_stopped_enough "${command}_finishes"
done
conset destroy "$s"
finish
