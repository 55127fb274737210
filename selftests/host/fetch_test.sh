#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Which kernel tools/scripts/fetch takes from an archive that is between two releases.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
fetch=$(dirname "$0")/../../tools/scripts/fetch

new_archive()
{
	archive=$(mktemp -d "$tmp/archive.XXXXXX")
	echo "deb [trusted=yes] copy:$archive ./" >"$archive/sources.list"
}

# Takes a package, its one file, which holds the package's name, and its dependencies.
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
		"$fetch" "$1") && cat "$folder/vmlinuz" "$folder/build/Makefile"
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
	gives 2 "apt does not offer Debian 12's 6.1 kernel" fetched 6.1
}

check 'a release that is not yet signed, behind a stale meta package' before_signing
check 'the newest release that is whole, of the right flavour' newest_that_is_whole
check 'no release that is whole' none_is_whole
finish
