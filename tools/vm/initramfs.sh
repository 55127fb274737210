# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Lays out the guest's root file system in the current folder.

# Prints a word quoted for the guest's shell, which does not know bash's %q.
shell_quote()
{
	printf "'%s'" "${1//\'/\'\\\'\'}"
}

add_system()
{
	local busybox=$1 conset=$2 module=$3 library

	mkdir -p bin dev etc files lib/modules proc sys tmp usr
	chmod 1777 tmp
	cp "$busybox" "$conset" bin/
	ln -s busybox bin/sh
	ln -s ../bin usr/bin
	cp "$module" lib/modules/
	cp "$(dirname "${BASH_SOURCE[0]}")/init" .
	printf '%s\n' 'root:x:0:0::/:/bin/sh' 'nobody:x:65534:65534::/:/bin/sh' >etc/passwd
	printf '%s\n' 'root:x:0:' 'nogroup:x:65534:' >etc/group

	# The C library, which also serves the user's programs. It loads libgcc by itself.
	for library in $(ldd "$conset" | grep -o '/[^ ]*') \
		/lib/x86_64-linux-gnu/lib{m.so.6,gcc_s.so.1}; do
		[ ! -e "$library" ] || cp -L --parents "$library" .
	done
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

pack()
{
	find . | bin/busybox cpio -o -H newc -R 0:0 2>/dev/null
}
