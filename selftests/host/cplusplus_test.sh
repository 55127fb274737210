#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# <conset.h> serves a C++ program that is built with strict warnings.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
top=$(dirname "$0")/../..

# Takes a standard, and statements for main(). Not -isystem, which would hide the warnings.
compile()
{
	printf '#include <conset.h>\nint main(int argc, char **) { %s }\n' "$2" |
		g++ -std="$1" -Wall -Wextra -Wshadow -Werror -I"$top/tools/lib" \
			-I"$top/module/include/uapi" -o "$tmp/program" -x c++ - -x none \
			"$top/build/lib/libconset.a"
}

for standard in c++11 c++20; do
	check "compiles and links as $standard" compile $standard \
		'struct conset_batch arg = {}; return conset_batch(argc, nullptr, arg.count, nullptr);'
done
check 'leaves -Wshadow on for the program' gives 1 'Werror=shadow' compile c++11 \
	'{ int argc = 0; return argc; }'
finish
