# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh sets $top and $build
#
# Lays out the guest's root file system in the current folder.

# Prints a word quoted for the guest's shell, which does not know bash's %q.
shell_quote()
{
	printf "'%s'" "${1//\'/\'\\\'\'}"
}

# Takes conset.ko.
add_system()
{
	mkdir -p bin dev etc files lib/modules proc sys tmp usr
	chmod 1777 tmp
	ln -s busybox bin/sh
	ln -s ../bin usr/bin
	cp "$1" lib/modules/
	echo conset >etc/modules
	cp "$(dirname "${BASH_SOURCE[0]}")/init" .
	printf '%s\n' 'root:x:0:0::/:/bin/sh' 'nobody:x:65534:65534::/:/bin/sh' >etc/passwd
	printf '%s\n' 'root:x:0:' 'nogroup:x:65534:' >etc/group
}

add_libraries_of()
{
	ldd "$@" | grep -oP '(?<=\s)/[^ ]*' | sort -u | xargs -r cp -L --parents -t .
}

# Takes a program of the host, and adds it with its libraries.
add_host_program()
{
	cp "$1" bin/
	add_libraries_of "$1"
}

# Adds busybox, conset and the C library, with libm and libgcc_s for the user's programs.
add_programs_x86_64()
{
	local busybox library

	busybox=$("$top/tools/scripts/fetch" busybox)/busybox
	cp "$busybox" bin/
	add_host_program "$build/bin/conset"
	for library in /lib/x86_64-linux-gnu/lib{m.so.6,gcc_s.so.1}; do
		[ ! -e "$library" ] || cp -L --parents "$library" .
	done
}

add_programs_aarch64()
{
	local busybox libraries

	busybox=$("$top/tools/scripts/fetch" busybox-arm64)/busybox
	libraries=$("$top/tools/scripts/fetch" arm64)/usr/aarch64-linux-gnu/lib
	cp "$busybox" "$build/arm64/bin/conset" bin/
	cp -L "$libraries"/{ld-linux-aarch64.so.1,libc.so.6,libm.so.6,libgcc_s.so.1} lib/
}

add_file()
{
	[ ! -e "files/${1##*/}" ] || die "two files would both be /files/${1##*/}"
	cp -RL --preserve=mode "$1" files/
	chmod -R u+w "files/${1##*/}"
}

add_command()
{
	local word

	{
		printf exec
		for word; do
			printf ' '
			shell_quote "$word"
		done
	} >./command
}

# Packs the initramfs with the host's busybox, since the guest's may be for another CPU.
pack()
{
	local busybox

	busybox=$("$top/tools/scripts/fetch" busybox)/busybox
	find . | "$busybox" cpio -o -H newc -R 0:0 2>/dev/null
}
