#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The samples: the table of channels, the queue of deadlines, and the blocklist's hold on its set.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
[ -f "${CONSET_SAMPLE_KO:-}" ] || skip_all 'set CONSET_SAMPLE_KO to a build of module/samples'
grep -q ' /sys/kernel/debug ' /proc/mounts || skip_all 'needs debugfs'

last_id=18446744073709551615

load()
{
	insmod "$(dirname "$CONSET_SAMPLE_KO")/$sample.ko"
}

# Takes a file of the sample, and numbers to write to it one by one.
tell()
{
	file=/sys/kernel/debug/$sample/$1
	shift
	for number; do
		echo "$number" >"$file" || return
	done
}

# Takes the error's text, and what tell takes. The shells differ in how they print it.
refuses()
{
	echo "$3" >"$tmp/number"
	gives 1 "$1" dd if="$tmp/number" of="/sys/kernel/debug/$sample/$2"
}

# Like check, but "logged" then prints only what the sample has logged since.
check_log()
{
	mark="samples_test $$ step $count."
	echo "<6>$mark" >/dev/kmsg
	check "$@"
}

logged()
{
	dmesg | sed -n "/$mark/,\$ s/.*$sample: //p"
}

# Takes the lines that the log must have, in any order.
log_is()
{
	printf '%s\n' "$@" | sort >"$tmp/wanted"
	logged | sort | diff "$tmp/wanted" -
}

events_reach_their_channel()
{
	tell open 0 7 $last_id && tell interrupt 7 $last_id 7 && tell close 0 7 $last_id &&
		log_is 'channel 0 closed, events: 0' 'channel 7 closed, events: 2' \
			"channel $last_id closed, events: 1"
}

bad_ids_are_refused()
{
	tell open 1 && refuses 'File exists' open 1 && tell close 1 &&
		refuses 'No such file' close 1 && refuses 'No such file' interrupt 1
}

# Each interrupt that found the channel must be in the count of one of the closes.
closing_loses_no_event()
{
	tell open 5 || return
	(
		handled=0
		until [ -e "$tmp/stop" ]; do
			tell interrupt 5 2>/dev/null && handled=$((handled + 1))
		done
		echo $handled >"$tmp/handled"
	) &
	for _ in $(seq 1000); do
		{ tell close 5 && tell open 5; } || break
		[ "$(logged | grep -vc 'events: 0')" -lt 5 ] || break
	done
	touch "$tmp/stop"
	wait
	tell close 5 && [ "$(cat "$tmp/handled")" -ge 5 ] &&
		logged | awk '{ sum += $NF } END { print sum }' | diff "$tmp/handled" -
}

unloading_closes_channels()
{
	tell open 2 3 && tell interrupt 3 && rmmod "$sample" &&
		log_is 'channel 2 closed, events: 0' 'channel 3 closed, events: 1'
}

now()
{
	cat "/sys/kernel/debug/$sample/now"
}

# Takes deadlines. Waits until as many jobs have run, which must be these, and none early.
jobs_run()
{
	for _ in $(seq 600); do
		[ "$(logged | wc -l)" -lt $# ] || break
		sleep 0.1
	done
	printf '%s\n' "$@" | sort >"$tmp/wanted"
	logged | awk '$5 == "ran" && $7 >= $4 { print $4; next } 1' | sort | diff "$tmp/wanted" -
}

# Takes distances from now, in milliseconds.
deadlines_in()
{
	start=$(now)
	for distance; do
		echo $((start + distance))
	done
}

# Takes the same.
adds_and_runs()
{
	# shellcheck disable=SC2046 # one word for each
	set -- $(deadlines_in "$@")
	tell add "$@" && jobs_run "$@"
}

# Both add the same deadlines, while the timer pops the first of them.
two_adders()
{
	# shellcheck disable=SC2046 # one word for each
	set -- $(deadlines_in $(seq 0 5 200) $(seq 400 -5 205))
	tell add "$@" &
	tell add "$@" && wait $! && jobs_run "$@" "$@"
}

unloading_cancels_jobs()
{
	rmmod "$sample" && log_is "job due at $distant cancelled" "job due at $distant cancelled"
}

destroy_warns_of_holder()
{
	conset create blocklist && gives 0 '"holders":0' conset info blocklist --json && load &&
		gives 0 '^blocklist .*in use by a module$' conset list && rmmod "$sample" &&
		gives 0 '"holders":0' conset info blocklist --json && load &&
		gives 0 'warning: a kernel module still holds' conset destroy blocklist &&
		conset create blocklist && [ -z "$(conset destroy blocklist 2>&1)" ] && rmmod "$sample"
}

sample=conset_blocklist
check 'blocklist: destroy warns that it holds the set' destroy_warns_of_holder

sample=conset_channels
check 'channels: load' load
check_log 'channels: an event reaches its channel' events_reach_their_channel
check 'channels: bad ids are refused' bad_ids_are_refused
check_log 'channels: closing loses no event' closing_loses_no_event
check_log 'channels: unloading closes the rest' unloading_closes_channels

sample=conset_deadlines distant=9223372036854
check 'deadlines: load' load
check 'deadlines: the last one that a timer can have' tell add $distant $distant
check 'deadlines: a later one is refused' refuses 'out of range' add $((distant + 1))
check_log 'deadlines: an earlier one moves the timer' adds_and_runs 300 200 100
check_log 'deadlines: past ones run at once' adds_and_runs -1 -500 0
# shellcheck disable=SC2046 # one word for each
check_log 'deadlines: equal ones all run' adds_and_runs 301 $(yes 300 | head -n 40) 299
check_log 'deadlines: two adders and the timer' two_adders
check_log 'deadlines: unloading cancels the rest' unloading_cancels_jobs
finish
