#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The command's options and output, with the module loaded.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module

hammer()
{
	conset hammer --duration 0.1 --algo lazy "$@"
}

# Takes a pattern for the JSON of a run that made calls, and options.
reports()
{
	json=$1
	shift
	lengthen 100 made_100_calls gives 0 "$json" conset hammer --algo lazy --json "$@"
}

has_shares()
{
	grep -qE '^lazy .*% +linearizable$' "$tmp/out"
}

prints_table()
{
	lengthen 100 has_shares gives 0 '^lazy ' conset hammer --algo lazy --check &&
		grep -E '^lazy +[0-9.]+ .*[num]s .*% +linearizable$' "$tmp/out"
}

# Takes a pattern for the JSON, and the algorithms that must match it.
are_just()
{
	[ "$(algos "$1" | xargs)" = "$2" ]
}

hammers_all()
{
	conset hammer --duration 0.05 --json >"$tmp/json" &&
		[ "$(cut -d '"' -f 4 "$tmp/json")" = "$(algos)" ]
}

history_of()
{
	reports . --threads 1 --range 50 --ordered 20 --history "$tmp/history" "$@" >/dev/null &&
		head -n 100 "$tmp/history" | md5sum
}

seed_fixes_the_calls()
{
	first=$(history_of --seed 5 "$@") && [ "$first" = "$(history_of --seed 5 "$@")" ] &&
		[ "$first" != "$(history_of --seed 6 "$@")" ]
}

# Takes a key, which must get most of the first 100 calls, and options. Its share is 83%.
is_hottest()
{
	key=$1
	shift
	reports '"zipf":3,' --zipf=3 --threads 1 --initial 0 --seed 5 --history "$tmp/history" "$@" &&
		[ "$(awk '!/#/ { print $5 }' "$tmp/history" | head -n 100 | grep -cx "$key")" -gt 70 ]
}

skews_a_file()
{
	echo 1000-1100 >"$tmp/keys"
	is_hottest 1050 --keys "$tmp/keys"
}

history_checks()
{
	reports . --range 8 --ordered 30 --history "$tmp/history" "$@" &&
		gives 0 '^linearizable: [0-9]{2,} calls' conset check "$tmp/history"
}

keys_come_from_the_file()
{
	printf '# a list\r\n10.0.0.1\t3\r\n0x10\r\n\r\n7 # seven\r\n7' >"$tmp/keys"
	reports '"range":3,"initial":1,' --keys "$tmp/keys" --history "$tmp/history" &&
		[ "$(awk '!/#/ { print $5 }' "$tmp/history" | sort -nu | xargs)" = '7 16 167772161' ]
}

interrupted()
{
	conset hammer --duration 1000 --check --json --history "$tmp/started" &
	until [ -s "$tmp/started" ] || ! kill -0 $!; do sleep 0.1; done
	kill -INT $!
	wait $!
}

# Takes options. Every line must have both the default workload and the contended phase.
contends()
{
	gives 0 '"contended_threads":([4-9]|[0-9]{2,}),.*"contended_verdict":"linearizable"' \
		conset hammer --check --json --duration 0.02 "$@" &&
		[ "$(grep -c '"range":1024,.*"updates":20,.*"contended_ops":[1-9]' "$tmp/out")" = \
			"$(grep -c '^{' "$tmp/out")" ]
}

one_line_each()
{
	contends --algo all && [ "$(grep '^{' "$tmp/out" | cut -d '"' -f 4)" = "$(algos)" ]
}

one_row_each()
{
	gives 0 ' 0.02 s each, then 0.01 s contended, seed 5$' \
		hammer --check --duration 0.02 --seed 5 --algo lazy,tree &&
		[ "$(tail -n +3 "$tmp/out" | cut -d ' ' -f 1 | xargs)" = 'ALGO lazy tree' ]
}

# Takes options.
does_not_contend()
{
	gives 0 '^\{' hammer --json --duration 0.01 "$@" && ! grep contended "$tmp/out"
}

options_leave_it_out()
{
	echo 1-9 >"$tmp/keys"
	for option in --threads=2 --threads=1,2 --range=1024 --keys="$tmp/keys" --initial=9 \
		--updates=20 --ordered=0 --waves --zipf --batch=1 --history="$tmp/history"; do
		does_not_contend --check "$option" || return
	done
}

# Takes a process and a number. Waits until it has that many threads, unless it ends first.
await_threads()
{
	while [ -e "/proc/$1/exe" ]; do
		set -- "$1" "$2" "/proc/$1/task/"*
		[ $(($# - 2)) -lt "$2" ] || return 0
	done
}

first_cpu()
{
	sed -n 's/^Cpus_allowed_list:[^0-9]*\([0-9]*\).*/\1/p' /proc/self/status
}

# Takes a number of threads, a duration, and perhaps an option. On one CPU, the command has 3
# threads in the first phase and 6 in the contended phase.
interrupt_at()
{
	taskset -c "$(first_cpu)" \
		conset hammer --check --json --algo lazy,tree --duration "$2" ${3:+"$3"} &
	await_threads $! "$1"
	kill -INT $!
	wait $!
}

interrupted_before_contending()
{
	gives 0 '"verdict":"linearizable".*"interrupted":true' interrupt_at 3 1000 &&
		! grep -E 'contended|tree' "$tmp/out"
}

# The phase lasts a second at most, so on a busy machine the signal may miss it.
interrupted_while_contending()
{
	for _ in $(seq 20); do
		interrupt_at 6 2 >"$tmp/out" 2>&1
		status=$?
		cat "$tmp/out"
		grep -q '^lazy: interrupted after .* of the contended phase' "$tmp/out" || continue
		[ "$status" = 0 ] && ! grep tree "$tmp/out" &&
			grep -q '"contended_verdict":"linearizable".*"interrupted":true' "$tmp/out"
		return
	done
	return 1
}

# Prints the algorithm, threads, calls a second and speed-up of each line of JSON.
sweep_points()
{
	awk -F '[":,]+' '/^\{/ && $10 == "speedup" { print $3, $5, $9, $11 }' "$tmp/out"
}

# Takes the algorithms and thread counts that the lines must have.
has_points()
{
	[ "$(sweep_points | cut -d ' ' -f 1,2 | xargs)" = "$1" ]
}

# The calls a second are rounded to whole numbers, and the speed-up to four places.
sweeps_in_json()
{
	gives 0 . hammer --json --algo lazy,tree --threads 3,1-2 &&
		has_points 'lazy 3 lazy 1 lazy 2 tree 3 tree 1 tree 2' &&
		sweep_points | awk '$2 == 3 { first = $3 }
			{ error = $4 * first - $3; slack = 1 + $4 + first / 10000 }
			error > slack || -error > slack { exit 1 }'
}

sweeps_in_a_table()
{
	gives 0 '^1 to 3 threads on ' hammer --algo lazy,tree --threads 1,3 &&
		grep -E '^ALGO +THREADS +OPS/S +SPEEDUP +P50 ' "$tmp/out" &&
		[ "$(awk 'NR > 3 { print $1, $2 }' "$tmp/out" | xargs)" = 'lazy 1 lazy 3 tree 1 tree 3' ] &&
		[ "$(grep -cE '^[a-z]+ +1 +[0-9.]+( [kMG])? +1\.00 ' "$tmp/out")" = 2 ]
}

# The checker's thread and the main one come on top of the workers.
interrupted_in_a_sweep()
{
	gives 0 '^lazy, 5 threads: interrupted' interrupt_at 7 1000 --threads=5,1 &&
		has_points 'lazy 5' && grep '"interrupted":true' "$tmp/out"
}

sweeps_the_cpus()
{
	gives 0 '"threads":1,' hammer --json --threads sweep &&
		tail -n 1 "$tmp/out" | grep "\"threads\":$(nproc)," &&
		gives 0 . taskset -c "$(first_cpu)" \
			conset hammer --json --algo lazy --duration 0.01 --threads sweep &&
		has_points 'lazy 1'
}

# Standard input can be read only once.
sweep_checks_each_row()
{
	echo 1-9 | gives 0 . hammer --json --threads 1,4 --keys - --zipf --batch 4 --check &&
		[ "$(grep -c '"verdict":"linearizable".*"range":9,.*"zipf":1,' "$tmp/out")" = 2 ]
}

one_count_is_no_sweep()
{
	gives 0 '^ALGO +OPS/S +P50 ' hammer --threads 1,2 --threads 3 &&
		grep -E '^3 threads on [0-9]+ CPUs?, 1024 keys, 20% updates, ' "$tmp/out" &&
		gives 0 '"threads":3,' hammer --threads 3 --json && ! grep -E 'speedup|zipf' "$tmp/out"
}

check 'lists without remove_ge' are_just '"next":true,"remove_ge":false' 'lockfree harris'
check 'lookups that lock' are_just '"lookups":"blocking"' 'coarse rwlock fine optimistic'
check 'lock-free updates' \
	are_just '"updates":"lock-free"' 'lockfree harris harris-ge valois valois-rc harris-rc'
check 'the table of algorithms' gives 0 '^lazy +wait-free +blocking +next, remove_ge' conset algos
check 'all algorithms by default' hammers_all
check 'the table' prints_table
check 'the JSON' gives 0 '^\{"algo":"lazy","threads":3,"ops":[0-9]+,"ops_per_sec":[0-9]+,' \
	hammer --json --threads 3
check 'no updates' reports '"calls":\{"add":0,"remove":0,.*"size":50,' --range 100 --updates 0
check 'the whole range' reports linearizable \
	--check --range 18446744073709551615 --initial 9 --ordered 20
check 'a seed fixes the calls' seed_fixes_the_calls
check 'a seed fixes skewed calls' seed_fixes_the_calls --zipf
check 'a skewed range' is_hottest 512
check 'skewed batches from the whole range' is_hottest 9223372036854775807 \
	--range 18446744073709551615 --batch 16
check 'skewed keys from a file' skews_a_file
check 'the heading shows the skew' gives 0 ' 1024 keys, Zipf exponent 1, 20% updates' hammer --zipf
check 'an exponent of 0 is no skew' gives 0 ' 1024 keys, 20% updates' hammer --zipf=0
check 'skewed calls check' reports '"verdict":"linearizable".*"zipf":0.99,' \
	--zipf=0.99 --threads 4 --updates 80 --batch 4 --check
check 'a history checks' history_checks --threads 4
check 'ordered batches check' reports linearizable --threads 2 --ordered 30 --batch 16 --check
check 'keys come from the file' keys_come_from_the_file
check 'Ctrl-C reports' gives 0 '"verdict":"linearizable".*"interrupted":true' interrupted
check 'the contended phase adds no line' one_line_each
check 'the contended phase adds no row' one_row_each
check 'the contended phase of one algorithm' contends --algo lazy --seed 5
check 'no contended phase without a check' does_not_contend
check 'no contended phase in a chosen workload' options_leave_it_out
check 'Ctrl-C before the contended phase' interrupted_before_contending
check 'Ctrl-C in the contended phase' interrupted_while_contending
check 'a sweep in JSON' sweeps_in_json
check 'a sweep in a table' sweeps_in_a_table
check 'a sweep up to all the CPUs' sweeps_the_cpus
check 'a checked sweep' sweep_checks_each_row
check 'Ctrl-C ends a sweep' interrupted_in_a_sweep
check 'one count is no sweep' one_count_is_no_sweep
check 'a mistyped algorithm' gives 2 "'lazzy'; the algorithms are:.* lazy" hammer --algo lazzy
check 'a list too long' gives 2 'lazy holds at most' hammer --range 100000000
check 'a history of two sets' gives 2 'one name' hammer --algo lazy,fine --history "$tmp/history"
check 'a full disk' gives 2 'cannot write all of /dev/full' hammer --history /dev/full
finish
