#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The README's two examples compile and work.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
top=$(dirname "$0")/../..

example()
{
	awk -v wanted="$1" '/^```$/ { on = 0 } on; /^```c$/ { on = ++n == wanted }' "$top/README.md"
}

examples_work()
{
	mkdir "$tmp/module"
	echo 'obj-m := example.o' >"$tmp/module/Kbuild"
	example 2 >"$tmp/module/example.c"
	example 1 | gcc -Wall -Werror -I"$top/module/include/uapi" -o "$tmp/program" -x c - &&
		gives 0 'has 42: 1' "$top/tools/vm/run" --file "$tmp/program" --module "$tmp/module" \
			-- sh -c '/files/program && insmod /files/example.ko && dmesg | tail -n 1'
}

check 'the examples work' examples_work
finish
