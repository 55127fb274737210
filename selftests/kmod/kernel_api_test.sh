#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The in-kernel API, from every context that the header allows. The tests are in kmod/.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
need_module
[ -f "${CONSET_TEST_KO:-}" ] || skip_all 'set CONSET_TEST_KO to a build of selftests/kmod'

in_kernel()
{
	echo "$1 $2" >/sys/module/conset_test/parameters/run && return
	dmesg | grep conset_test | tail -n 5
	return 1
}

with_small_backlog()
{
	parameter=/sys/module/conset/parameters/backlog_kb
	usual=$(cat $parameter)
	trap 'echo "$usual" >$parameter' EXIT
	echo 4 >$parameter && "$@"
}

published_set_works()
{
	conset contains selftest.kernel 7 && conset destroy selftest.kernel
}

check load insmod "$CONSET_TEST_KO"
for algo in $(algos); do
	check "$algo: return values" in_kernel basics "$algo"
	check "$algo: many lookups in one call" in_kernel many "$algo"
	check "$algo: replacing" in_kernel replace "$algo"
	check "$algo: atomic adds bound the backlog" with_small_backlog in_kernel backlog "$algo"
	check "$algo: kthreads and a timer" in_kernel threads "$algo"
done
for algo in $(algos '"algo":"(lazy|lockfree)"'); do
	check "$algo objects: return values" in_kernel object_calls "$algo"
	check "$algo objects: kthreads, a timer and interrupts" in_kernel object_threads "$algo"
done
for algo in $(algos '"lookups":"[a-z]*-free"'); do
	check "$algo: lookups in a hard interrupt" in_kernel hardirq "$algo"
	check "$algo: lookups in an NMI" in_kernel nmi "$algo"
done
for algo in lazy hash; do
	check "$algo: an add to a full set writes nothing shared" in_kernel full "$algo"
done
for algo in $(algos '"lookups":"blocking"') lockfree hash; do
	check "$algo: features" in_kernel features "$algo"
done
check 'chains have a greatest length' in_kernel chains hash
check 'a scan of an empty table pauses' in_kernel empty_table hash
check 'a new payer ends a back-off' in_kernel new_payer hash
check 'only a set with no name is hung up' in_kernel hang_up tree
check 'names' in_kernel names tree
check 'publishing' in_kernel publish hash
check unload rmmod conset_test
check 'a published set outlives its module' published_set_works
finish
