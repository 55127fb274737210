# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "run" sets the folders
#
# Compares the interfaces of the release, in $old, with today's, in $top. Needs no guest.

# Takes a function that lists facts about a tree. Those of the release must still be listed.
keeps()
{
	"$1" "$old" >"$tmp/released" && "$1" "$top" >"$tmp/today" && [ -s "$tmp/released" ] &&
		! grep -vxFf "$tmp/today" "$tmp/released" | sed 's/^/gone or changed: /' | grep .
}

# Takes what gcc's -aux-info wrote. Drops the names of parameters, and private functions.
prototypes_in()
{
	sed -nE '/^\/\* [^ ]*\/(conset|lazy_list|lockfree_list)\.h:/ {
		/:NF \*\// s/\w+([,)])/\1/g
		s/^\/\*[^*]*\*\/ (extern|static) ([^;]*);.*/\2/
		/\b__\w+ \(/! p
	}' "$1"
}

# Takes headers of the release. Prints C that compiles only if today's, included before, agree.
assertions_for()
{
	sed -E '/^#include <linux\/conset.h>/d; s/conset_|CONSET_/old_&/g' "$@" &&
		awk -f "$here/assertions.awk" "$@"
}

# The release's module is not built, so its sources tell what it exported.
exports_of()
{
	if [ "$1" = "$old" ]; then
		grep -rh ^EXPORT_SYMBOL "$old/module"
	else
		awk '{ print $4 "(" $2 ($5 ? ", " $5 : "") ");" }' "${conset_ko%/*}/Module.symvers"
	fi
}

# Takes a tree, and builds standard input as a module, after the tree's kernel headers.
compile_for_kernel()
{
	local folder=$build/released/probe

	mkdir -p "$folder"
	{
		printf '#include "%s"\n' "$1"/module/include/linux/*.h
		printf '%s\n' '#include <linux/module.h>' 'MODULE_LICENSE("GPL");'
		cat
	} >"$folder/probe.c"
	printf '%s\n' 'obj-m := probe.o' "CFLAGS_probe.o := -aux-info $tmp/aux" >"$folder/Kbuild"
	"$top/tools/scripts/kbuild" "$kdir" "$folder" >/dev/null
}

kernel_prototypes_of()
{
	compile_for_kernel "$1" </dev/null && prototypes_in "$tmp/aux"
}

# A module is compiled again for each conset.ko, so these structs may grow at their end.
keeps_kernel_layouts()
{
	assertions_for "$old/module/include/linux/conset.h" | grep -v '^SAME_SIZE' |
		compile_for_kernel "$top"
}

compare_exports()
{
	kdir=$("$top/tools/scripts/fetch" 6.12)/build
	conset_ko=$("$top/tools/scripts/kbuild" "$kdir")
	check 'exported symbols' keeps exports_of
	check 'kernel prototypes' keeps kernel_prototypes_of
	check 'kernel layouts' keeps_kernel_layouts
}

# Takes a tree, a header and gcc's options, and compiles standard input after that header.
compile_for_user()
{
	gcc -fsyntax-only -I"$1/module/include/uapi" -I"$1/tools/lib" -include "$2" "${@:3}" -x c -
}

library_prototypes_of()
{
	compile_for_user "$1" conset.h -aux-info "$tmp/aux" </dev/null && prototypes_in "$tmp/aux"
}

# Both word sizes share <asm/>, so -m32 needs no 32-bit C library.
keeps_uapi()
{
	assertions_for "$old/module/include/uapi/linux/conset.h" | compile_for_user "$top" \
		linux/conset.h "$1" -idirafter "/usr/include/$(gcc -print-multiarch)"
}

keeps_library_constants()
{
	assertions_for "$old/tools/lib/conset.h" | compile_for_user "$top" conset.h -w
}

compare_headers()
{
	check 'ioctl numbers, constants and layouts' keeps_uapi -m64
	check 'the same for a 32-bit program' keeps_uapi -m32
	check "the library's constants" keeps_library_constants
	check "the library's prototypes" keeps library_prototypes_of
}

soname_of()
{
	objdump -p "$1/build/lib/libconset.so" | awk '$1 == "SONAME" { print $2 }'
}

# As NAME@VERSION, whether or not that version is the default.
symbols_of()
{
	nm -D --defined-only "$1/build/lib/libconset.so" | sed -n 's/.* \(.*@\)/\1/p' | tr -s @
}

# Or a program that needs a new function would start on the old library, and die at the call.
released_versions_are_closed()
{
	symbols_of "$old" >"$tmp/released" &&
		! symbols_of "$top" | grep -wFf <(cut -d @ -f 2 "$tmp/released") |
		grep -vxFf "$tmp/released" | sed 's/^/needs a new version: /' | grep .
}

compare_library()
{
	check "the library's name" keeps soname_of
	check "the library's symbols and versions" keeps symbols_of
	check 'new symbols have new versions' released_versions_are_closed
}

old_conset()
{
	LD_LIBRARY_PATH=$old/build/lib "$old/build/bin/conset" "$@"
}

commands_of_release()
{
	old_conset --help | sed -n '/^Examples:/q; s/^  \([a-z]\+\) .*/\1/p'
}

# Takes a subcommand, an option, and the name of its value, if it has one. Asks the parser,
# since --help could still list an option that is gone.
takes_option()
{
	if [ -n "$3" ]; then
		gives 2 'needs a value' "$build/bin/conset" "$1" "$2"
	else
		gives 0 '^usage:' "$build/bin/conset" "$1" "$2" --help
	fi >"$tmp/answer" && return
	echo "gone or changed: conset $*"
	cat "$tmp/answer"
	return 1
}

keeps_options()
{
	local option value

	gives 0 '^usage:' "$build/bin/conset" "$1" --help >/dev/null || return
	while read -r option value; do
		takes_option "$1" "$option" "$value" </dev/null || return
	done < <(old_conset "$1" --help | grep -oE '^  --[a-z-]+( [A-Z]+)?')
}

compare_options()
{
	local commands command

	commands=$(commands_of_release | grep .)
	for command in $commands; do
		check "conset $command and its options" keeps_options "$command"
	done
	check 'conset --version' gives 0 '^conset [0-9]' "$build/bin/conset" --version
}
