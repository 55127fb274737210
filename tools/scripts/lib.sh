# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the scripts that source this use the variables
#
# What the project's scripts share.

set -euo pipefail
shopt -s inherit_errexit

top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
build=$top/build
cache=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/conset")

say()
{
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die()
{
	say "$@"
	exit 2
}

digest()
{
	md5sum <<<"$1" | cut -c 1-8
}

# Holds a lock on a folder, which it creates, until the shell or subshell ends.
lock_folder()
{
	local fd

	mkdir -p "$1"
	exec {fd}<"$1"
	flock "$fd"
}

# Runs make without a calling make's variables, which are not meant for it.
fresh_make()
{
	env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL make -s -j"$(nproc)" "$@"
}

# Runs make with the compiler and the C library that come with the arm64 kernel, and with zlib.
arm64_make()
{
	local root zlib flags

	root=$("$top/tools/scripts/fetch" arm64) || return
	zlib=$("$top/tools/scripts/fetch" zlib-arm64)/usr || return
	flags="--sysroot=$root -isystem $zlib/include -L$zlib/lib/aarch64-linux-gnu"
	fresh_make CC="$root/usr/bin/aarch64-linux-gnu-gcc $flags" \
		AR="$root/usr/bin/aarch64-linux-gnu-ar" "$@"
}
