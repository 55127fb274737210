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
	echo "$*" >/sys/module/conset_test/parameters/run && return
	dmesg | grep conset_test: | tail -n 5
	return 1
}

# Takes an algorithm, and one of the types that main.c names.
check_contexts()
{
	for context in process softirq hardirq irqs_off raw_hardirq raw_lock nmi; do
		check "$1 $2: the calls allowed in $context" in_kernel $context "$1" "$2"
	done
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
	check "$algo: features" in_kernel features "$algo"
	check "$algo: ranges and the size" in_kernel order "$algo"
	check "$algo: creating a map" in_kernel map_creation "$algo"
	check "$algo: replacing" in_kernel replace "$algo"
	check "$algo: atomic adds bound the backlog" with_small_backlog in_kernel backlog "$algo"
	check "$algo: kthreads and a timer" in_kernel threads "$algo"
	check_contexts "$algo" set
done
for algo in hash tree; do
	check "$algo map: return values" in_kernel map_calls "$algo"
	check "$algo map: many lookups in one call" in_kernel map_many "$algo"
	check "$algo map: ranges and the size" in_kernel map_order "$algo"
	check "$algo map: names, and the wrong type" in_kernel map_names "$algo"
	check_contexts "$algo" map
	check "$algo map of objects: return values" in_kernel object_map "$algo"
	check "$algo map of objects: get-or-insert has one winner" in_kernel object_race "$algo"
	check "$algo map of objects: readers beside frees" in_kernel object_readers "$algo"
	check "$algo map of objects: destroy releases each once" in_kernel destroy "$algo"
	check "$algo map of objects: destroy waits for readers" in_kernel destroy_reader "$algo"
done
check 'ip: creating' in_kernel ip_creation tree
check 'ip: the range of a block' in_kernel ip_blocks tree
check 'ip: return values' in_kernel ip_calls tree
check 'ip: scanning' in_kernel ip_scan tree
check 'ip: names, and the wrong type' in_kernel ip_names tree
check_contexts tree ip
check 'expiry: creating' in_kernel expiring_creation hash
check 'expiry: return values' in_kernel expiring_calls hash
check 'expiry: an atomic add to a full set starts a sweep' in_kernel expiring_full hash
check_contexts hash expiring_set
check_contexts tree expiring_ip
check 'hash map of objects: destroy in mid-resize' in_kernel destroy_resizing hash
for algo in $(algos '"algo":"(lazy|lockfree)"'); do
	check "$algo objects: return values" in_kernel object_calls "$algo"
	check "$algo objects: kthreads, a timer and interrupts" in_kernel object_threads "$algo"
done
for algo in lazy hash; do
	check "$algo: an add to a full set writes nothing shared" in_kernel full "$algo"
done
check 'chains have a greatest length' in_kernel chains hash
check 'a scan of an empty table pauses' in_kernel empty_table hash
check 'a new payer ends a back-off' in_kernel new_payer hash
check 'only a set with no name is hung up' in_kernel hang_up tree
check 'names' in_kernel names tree
check 'pins' in_kernel pins tree
check 'publishing' in_kernel publish hash
check unload rmmod conset_test
check 'a published set outlives its module' published_set_works
finish
