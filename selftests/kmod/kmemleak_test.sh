#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Whether the tests that ran before this one leaked kernel memory.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
kmemleak=/sys/kernel/debug/kmemleak
[ -w $kmemleak ] || skip_all 'needs CONFIG_DEBUG_KMEMLEAK'

# An object is reported once it is 5 s old, and two scans have found it unchanged.
nothing_leaked()
{
	sleep 6
	echo scan >$kmemleak && echo scan >$kmemleak && ! grep . $kmemleak
}

check 'nothing leaked' nothing_leaked
finish
