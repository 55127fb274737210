#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# "make install" gives all that the README's two examples need, and they work.

# shellcheck source=selftests/install/lib.sh
. "$(dirname "$0")/../install/lib.sh"
prefix=/opt/conset libdir=/opt/conset/lib

mkdir -p "$top/build"

make_in_root()
{
	# Another suite may be building there.
	flock "$top/build" make -C "$top" DESTDIR="$root" PREFIX="$prefix" KDIR="$(kdir 6.12)" "$@"
}

installs_for_all()
{
	umask 077
	make_in_root install && ! find "$root" -mindepth 1 ! -perm -o+r | grep .
}

declared_functions()
{
	sed -n 's/^[a-z].*[ *]\(conset_[a-z_]*\)(.*/\1/p' "$root$prefix/include/conset.h" | sort
}

exports_match_header()
{
	declared_functions >"$tmp/declared"
	nm -D "$root$libdir/libconset.so.0" | sed -n 's/.* T \(.*\)@@CONSET_.*/\1/p' | sort |
		diff "$tmp/declared" - && [ -s "$tmp/declared" ]
}

functions_have_pages()
{
	for function in $(declared_functions); do
		gives 0 . grep "^\.BR $function ()" "$root$prefix/share/man/man3/$function.3" || return
	done
}

uninstalls()
{
	make_in_root uninstall && ! find "$root" ! -type d | grep .
}

check 'make install, under any umask' installs_for_all
check 'the versions agree' versions_agree
check "the library exports its header's functions" exports_match_header
check 'each function has a manual page' functions_have_pages
check "the README's program builds" build_program
check "the README's module builds" build_example_module 6.12
check 'the sample builds' build_sample 6.12 "$root$prefix/share/doc/conset/examples"
check 'the command and the examples work' works_in_guest 6.12
check 'make uninstall leaves no file' uninstalls
finish
