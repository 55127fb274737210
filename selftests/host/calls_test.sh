#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The linter of calls between the module's files, on small objects.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
check_calls=$(dirname "$0")/../../tools/scripts/check-calls

# Takes words such as high/a:b, for a file high/a.o whose function a() calls b().
lint()
{
	folder=$(mktemp -d "$tmp/objects.XXXXXX")
	for word; do
		file=${word%:*} callee=${word#*:}
		mkdir -p "$folder/${file%/*}"
		echo "void $callee(void); void ${file#*/}(void) { $callee(); }" |
			cc -c -x c -o "$folder/$file.o" - || return 3
	done
	"$check_calls" "$folder" high low
}

check 'calls that go one way' lint high/a:b high/b:c low/c:outside
check 'two files that call each other' gives 1 'low/b.o uses a of low/a.o' lint low/a:b low/b:a
check 'a circle of three' gives 1 'in a circle' lint low/a:b low/b:c low/c:a
check 'a call to a layer above' gives 1 'low/a.o uses b of high/b.o, a layer above' \
	lint low/a:b high/b:outside
check 'a file in no layer' gives 1 'other/a.o is in no layer' lint other/a:b low/b:outside
check 'nothing built' gives 2 'is it built' lint
finish
