#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The example of docs/object-lists.md works on both lists, and without conset.ko.

# shellcheck source=selftests/install/lib.sh
. "$(dirname "$0")/../install/lib.sh"

example_works()
{
	mkdir "$tmp/module"
	printf '%s\n' 'obj-m := lazy.o lockfree.o' 'ccflags-y := -Werror' >"$tmp/module/Kbuild"
	code_block docs/object-lists.md c 1 | tee "$tmp/module/lazy.c" |
		sed 's/lazy/lockfree/g; s/LAZY/LOCKFREE/g' >"$tmp/module/lockfree.c"
	gives 0 '^(22 is open,closing 22,closing 443,){2}$' \
		"$top/tools/vm/run" --module "$tmp/module" -- sh -c '
			rmmod conset && insmod /files/lazy.ko && insmod /files/lockfree.ko &&
			rmmod lazy && rmmod lockfree &&
			dmesg | grep -oE "22 is .*|closing [0-9]+" | tr "\n" , && echo'
}

check 'the example works on both lists' example_works
finish
