#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# What tools/scripts/fetch takes, from where, and that an unpacked compiler runs. The archives
# are folders of stand-in packages.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
scripts=$(dirname "$0")/../../tools/scripts

new_archive()
{
	archive=$(mktemp -d "$tmp/archive.XXXXXX")
	echo "deb [trusted=yes] copy:$archive ./" >"$archive/sources.list"
}

# Takes a package, a file of it, which holds the package's name, and its dependencies.
# Any other files are in $archive/PACKAGE already.
offer()
{
	tree=$archive/$1
	install -d -m 755 "$tree/DEBIAN" "$tree/${2%/*}"
	echo "$1" >"$tree/$2"
	printf '%s\n' "Package: $1" 'Version: 1' 'Architecture: all' 'Maintainer: conset' \
		"Depends: ${3:-}" 'Description: a stand-in' >"$tree/DEBIAN/control"
	dpkg-deb --build "$tree" "$tree.deb"
	{
		cat "$tree/DEBIAN/control"
		printf '%s\n' "Filename: ./$1.deb" "Size: $(wc -c <"$tree.deb")" \
			"SHA256: $(sha256sum <"$tree.deb" | cut -d ' ' -f 1)" ''
	} >>"$archive/Packages"
}

# Takes a release, a flavour, and the parts of it that the archive has.
offer_kernel()
{
	release=$1 flavour=$2
	shift 2
	for part; do
		case $part in
		signed) offer "linux-image-$release-$flavour" boot/vmlinuz-1 ;;
		unsigned) offer "linux-image-$release-$flavour-unsigned" boot/vmlinuz-1 ;;
		binary) offer "linux-binary-$release-$flavour" usr/lib/modules/1/vmlinuz ;;
		common) offer "linux-headers-$release-common" usr/src/common ;;
		kbuild) offer "linux-kbuild-$release" usr/lib/kbuild ;;
		headers)
			offer "linux-headers-$release-$flavour" \
				"usr/src/linux-headers-$release-$flavour/Makefile" \
				"linux-headers-$release-common, linux-kbuild-$release"
			;;
		esac
	done
}

fetched()
{
	folder=$(XDG_CACHE_HOME=$archive/cache CONSET_APT_SOURCES=$archive/sources.list \
		"$scripts/fetch" "$1") && cat "$folder/vmlinuz" "$folder/build/Makefile"
}

before_signing()
{
	new_archive
	offer linux-headers-6.12-amd64 usr/share/meta linux-headers-6.12.9-amd64
	offer_kernel 6.12.9 amd64 signed
	offer_kernel 6.12.10 amd64 unsigned headers common kbuild
	gives 0 '^linux-image-6.12.10-amd64-unsigned$' fetched 6.12
}

newest_that_is_whole()
{
	new_archive
	offer_kernel 6.12.9 amd64 signed headers common kbuild
	offer_kernel 6.12.10 amd64 signed unsigned headers common kbuild
	offer_kernel 6.12.11 amd64 headers common kbuild
	offer_kernel 6.12.12 amd64 signed headers kbuild
	offer_kernel 6.12.13 amd64 signed headers common
	offer_kernel 6.12.14 cloud-amd64 signed headers common kbuild
	offer_kernel 6.12.15 rt-amd64 signed headers common kbuild
	gives 0 '^linux-image-6.12.10-amd64$' fetched 6.12 &&
		gives 0 '^linux-image-6.12.15-rt-amd64$' fetched rt
}

none_is_whole()
{
	new_archive
	offer_kernel 6.1.0-9 amd64 headers common kbuild
	offer_kernel 6.12.9 amd64 signed headers common kbuild
	gives 2 "apt does not offer the 6.1 kernel of Debian's bookworm" fetched 6.1 &&
		gives 2 "apt does not offer the latest kernel of Debian's stable" fetched latest
}

# Takes a suite, and a release of the kernel for it.
offer_in_suite()
{
	new_archive
	offer_kernel "$2" amd64 signed headers common kbuild
	mkdir -p "$archive/dists/$1/main/binary-amd64"
	mv "$archive/Packages" "$archive/dists/$1/main/binary-amd64"
	echo "deb [trusted=yes target=Packages arch=amd64] copy:$archive $1 main" >>"$tmp/suites"
}

keeps_suites_apart()
{
	offer_in_suite bookworm-security 6.12.9
	offer_in_suite stable 6.12.10
	cp "$tmp/suites" "$archive/sources.list"
	gives 0 '^linux-image-6.12.9-amd64$' fetched 6.12
}

# The compiler is make, whose --version is easy to know. Its C library is a package of its own.
offer_compiler()
{
	libraries=$archive/libc/usr/lib/x86_64-linux-gnu
	mkdir -p "$libraries" "$archive/gcc-99-x86-64-linux-gnu/usr/bin"
	ldd "$(command -v make)" | grep -o '/[^ ]*' | xargs cp -L -t "$libraries"
	cp "$(command -v make)" "$archive/gcc-99-x86-64-linux-gnu/usr/bin/x86_64-linux-gnu-gcc-99"
	offer libc usr/share/libc
	offer pahole usr/share/pahole
	offer gcc-99-x86-64-linux-gnu usr/share/gcc libc
}

# Takes a release.
# shellcheck disable=SC2016 # for make
name_compiler()
{
	headers=$archive/linux-headers-$1-amd64/usr/src/linux-headers-$1-amd64
	mkdir -p "$headers"
	printf '%s\n' 'CC = $(CROSS_COMPILE)gcc-99' 'override CROSS_COMPILE = x86_64-linux-gnu-' \
		>"$headers/.kernelvariables"
}

# shellcheck disable=SC2016 # for make
latest_brings_its_compiler()
{
	new_archive
	offer_compiler
	name_compiler 7.10.1
	offer_kernel 7.9.5 amd64 signed binary headers common kbuild
	offer_kernel 7.10.1 amd64 signed binary headers common kbuild
	offer_kernel 7.11.0 amd64 signed binary
	offer_kernel 7.12.0 rt-amd64 signed binary headers common kbuild
	gives 0 '^linux-binary-7.10.1-amd64$' fetched latest || return

	mv "$archive/cache/conset/latest" "$archive/moved"
	gives 0 "calling init: $archive/moved/usr/lib/x86_64-linux-gnu/libc.so.6" \
		make -f "$archive/moved/build/.kernelvariables" \
		--eval 'all:; LD_DEBUG=libs $(CC) --version' && grep '^GNU Make' "$tmp/out"
}

# Takes the lines of the machine's sources.list, and prints the mirrors and suites for "latest".
sources_given()
{
	printf '%s\n' "$@" >"$tmp/sources.list"
	mkdir -p "$tmp/etc/apt.conf.d"
	printf '%s\n' "Dir::Etc \"$tmp/etc\";" "Dir::Etc::SourceList \"$tmp/sources.list\";" \
		>"$tmp/apt.conf"
	APT_CONFIG=$tmp/apt.conf bash -c '. "$0/lib.sh" && . "$0/archive.sh" &&
		debian_sources stable' "$scripts" | cut -d ' ' -f 3,4 | paste -s -d ' '
}

follows_the_machines_mirror()
{
	gives 0 '^file:/near/ stable file:/safe/ stable-security file:/near/ stable-backports$' \
		sources_given 'deb file:/vendor trixie main' 'deb file:/near trixie main' \
		'deb file:/near trixie-updates main' 'deb file:/safe trixie-security main'
}

defaults_to_debians_mirror()
{
	gives 0 '^http://deb.debian.org/debian stable http://deb.debian.org/debian-security ' \
		sources_given 'deb file:/ubuntu noble main' 'deb file:/ubuntu noble-updates main' \
		'deb file:/ubuntu noble-security main'
}

check 'a release that is not yet signed, behind a stale meta package' before_signing
check 'the newest release that is whole, of the right flavour' newest_that_is_whole
check 'no release that is whole' none_is_whole
check 'a kernel comes from its own suite, though another has a newer one' keeps_suites_apart
check 'the latest kernel brings its compiler, which runs on its own C library' \
	latest_brings_its_compiler
check "the mirror is the one that the machine has for Debian" follows_the_machines_mirror
check "another distribution's mirror is not used" defaults_to_debians_mirror
check 'an unreadable list of sources' gives 2 "CONSET_APT_SOURCES: cannot read" \
	env XDG_CACHE_HOME="$tmp/cache" CONSET_APT_SOURCES="$tmp/none" "$scripts/fetch" 6.12
finish
