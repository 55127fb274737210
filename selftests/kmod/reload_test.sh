#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Loading and unloading. Unloading warns of any node that was leaked, so this runs last.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
[ -f "${CONSET_KO:-}" ] || skip_all 'set CONSET_KO to the conset.ko that may be unloaded'

unload_while_open()
{
	! rmmod conset 3</dev/conset && conset algos
}

as_nobody()
{
	su nobody -c "$*"
}

# Unloads while nodes are still to be freed, and sets are still to be destroyed.
reload_after_churn()
{
	pids=
	for algo; do
		conset hammer --algo "$algo" --duration 0.02 --updates 100 --batch 64 --range 400 \
			--waves --threads 2 &
		pids="$pids $!"
	done
	for pid in $pids; do
		wait "$pid" || return
	done
	rmmod conset && insmod "$CONSET_KO"
}

reload_often()
{
	for _ in $(seq "$1"); do
		# shellcheck disable=SC2046 # one word for each
		reload_after_churn $(algos .) || return
	done
}

unload_with_names()
{
	for algo; do
		conset create "selftest.$algo" --algo "$algo" &&
			seq 300 | conset load "selftest.$algo" - || return
	done
	rmmod conset && insmod "$CONSET_KO" && gives 2 'no such set' conset info "selftest.$1"
}

# Slows grace periods to a second, so that one is still running at each rmmod.
unload_with_retired_nodes()
{
	parameter=/sys/module/rcutree/parameters/jiffies_till_first_fqs
	usual=$(cat $parameter)
	trap 'echo "$usual" >$parameter' EXIT
	echo 1000 >$parameter || return
	for _ in 1 2 3; do
		conset create selftest.set && conset add selftest.set 1-100 && rmmod conset &&
			insmod "$CONSET_KO" || return
	done
}

is_empty()
{
	conset info "$1" --json | grep -q '"size":0,'
}

# A timer that outlived the module would fire before the sweep of a key that is added later.
unload_with_sweeps_pending()
{
	for type in set ip; do
		for ttl in 0.001s 1s 1h; do
			conset create "selftest.$type.$ttl" --type $type --ttl $ttl &&
				conset add "selftest.$type.$ttl" 192.0.2.1 || return
		done
	done
	rmmod conset && insmod "$CONSET_KO" && conset create selftest.later --ttl 1s &&
		conset add selftest.later 1 && eventually is_empty selftest.later &&
		conset destroy selftest.later
}

check 'the device is for root' gives 2 'permission denied \(run as root' as_nobody conset algos
check 'an open file keeps the module' unload_while_open
for algo in $(algos .); do
	check "$algo: reload after churn" reload_after_churn "$algo"
done
check "${RELOADS:=2} reloads after churn on all" reload_often "$RELOADS"
# shellcheck disable=SC2046 # one word for each
check 'unloading destroys the named sets' unload_with_names $(algos .)
check 'unloading waits for the retired nodes' unload_with_retired_nodes
check 'unloading cancels the sweeps that are pending' unload_with_sweeps_pending
check unload rmmod conset
check 'no module' gives 2 'the module is not loaded \(try: modprobe' conset hammer
check load insmod "$CONSET_KO"
finish
