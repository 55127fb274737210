#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Loading and unloading. Unloading warns of any node that was leaked, so this runs last.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"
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

# With nodes that are yet to be freed, and a set that is yet to be destroyed.
reload_after_churn()
{
	for _ in $(seq "$2"); do
		conset hammer --algo "$1" --duration 0.01 --updates 100 --batch 64 --range 200 &&
			rmmod conset && insmod "$CONSET_KO" || return
	done
}

check 'the device is for root alone' gives 2 'permission denied \(run as root' as_nobody conset algos
check 'an open file keeps the module' unload_while_open
for algo in $(algos); do
	check "$algo: ${RELOADS:-1} reloads after churn" reload_after_churn "$algo" "${RELOADS:-1}"
done
check unload rmmod conset
check 'no module' gives 2 'the module is not loaded \(try: modprobe' conset hammer
check load insmod "$CONSET_KO"
finish
