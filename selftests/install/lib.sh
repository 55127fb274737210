# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# For the tests of an installed conset. They lay it out in $root, and set $prefix and
# $libdir to its folders there.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
top=$(realpath "$(dirname "$0")/../..")
root=$tmp/root prefix=/usr libdir=/usr/lib
version=$(sed -n 's/.*CONSET_VERSION "\(.*\)"/\1/p' "$top/module/version.h")
unset MAKEFLAGS MFLAGS MAKELEVEL

kdir()
{
	echo "$("$top/tools/scripts/fetch" "$1")/build"
}

release()
{
	cut -d '"' -f 2 "$(kdir "$1")/include/generated/utsrelease.h"
}

# Takes a page, a language, and which of the page's blocks in that language to print.
code_block()
{
	awk -v start="\`\`\`$2" -v wanted="$3" \
		'/^```$/ { on = 0 } on; $0 == start { on = ++n == wanted }' "$top/$1"
}

pkg_config()
{
	PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$root$libdir/pkgconfig PKG_CONFIG_PATH='' \
		pkg-config "$@" conset
}

versions_agree()
{
	gives 0 "^$version\$" pkg_config --modversion &&
		LD_LIBRARY_PATH=$root$libdir gives 0 "^conset $version\$" \
			"$root$prefix/bin/conset" --version
}

build_program()
{
	code_block README.md c 1 >"$tmp/example.c"
	# shellcheck disable=SC2046 # one word for each flag
	cc -Wall -Werror -o "$tmp/program" "$tmp/example.c" $(pkg_config --cflags --libs)
}

# Takes a kernel and a module's folder, whose Kbuild is made to look under $root.
build_module()
{
	sed -i "s|^include /|include $root/|" "$2/Kbuild" &&
		make -C "$(kdir "$1")" M="$2" CONFIG_DEBUG_INFO_BTF_MODULES= KCFLAGS=-Werror
}

# Takes a kernel.
build_example_module()
{
	rm -rf "$tmp/module" && mkdir "$tmp/module" &&
		code_block README.md c 2 >"$tmp/module/example.c" &&
		code_block docs/install.md make 1 >"$tmp/module/Kbuild" &&
		build_module "$1" "$tmp/module"
}

# Takes a kernel and the installed examples' folder.
build_sample()
{
	rm -rf "$tmp/sample" && cp -R "$2" "$tmp/sample" && build_module "$1" "$tmp/sample" &&
		ls "$tmp"/sample/*.ko
}

# Takes a kernel.
works_in_guest()
{
	gives 0 'has 42: 1' "$top/tools/vm/run" --kernel "$1" --timeout 300 --file "$root" \
		--file "$tmp/program" --file "$tmp/module/example.ko" \
		--file "$top/selftests/install/in-guest" -- /files/in-guest "$prefix" "$libdir"
}
