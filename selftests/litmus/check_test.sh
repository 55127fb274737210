#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Weakens and deletes each barrier of module/ in turn, in a copy, and expects "check" to object.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
top=$(realpath "$(dirname "$0")/../..")

mkdir "$tmp/selftests"
cp -R "$top/module" "$tmp"
cp -R "$top/selftests/litmus" "$tmp/selftests"
cd "$tmp" || exit

# Prints "FILE:LINE:PRIMITIVE(". It shares nothing with check.awk, so as to show what that misses.
list_barriers()
{
	names='smp_\w+|\w*xchg\w*|rcu_assign_pointer|rcu_dereference|synchronize_rcu|queue_rcu_work'
	names="$names"'|atomic\w*_(acquire|release|return|fetch|test|unless|if)\w*'
	names="$names"'|llist_(add|del)\w*|wq_has_sleeper|wait_event\w*|set_current_state'
	names="$names"'|conset_order_loads|wide_reread'
	grep -rnoP --include='*.[ch]' "^\t(?!\s*/?\* )((?!/\*).)*?\b\K($names)\(" module | sort -V
}

weaker_than()
{
	case $1 in
	smp_mb | conset_order_loads) echo smp_rmb ;;
	smp_rmb | smp_wmb | wide_reread | smp_mb__* | synchronize_rcu) echo barrier ;;
	smp_load_acquire | rcu_dereference) echo READ_ONCE ;;
	smp_store_release | rcu_assign_pointer) echo WRITE_ONCE ;;
	atomic*_acquire | atomic*_release) echo "${1%_*}" ;;
	llist_* | set_current_state) echo "__$1" ;;
	wq_has_sleeper) echo waitqueue_active ;;
	*) echo "$1_relaxed" ;;
	esac
}

# Takes a file, a sed script for it, and a pattern for what check must then say.
objects_to()
{
	sed -E "$2" "$top/$1" >"$1"
	gives 1 "$3" selftests/litmus/check
	objected=$?
	cp "$top/$1" "$1"
	return "$objected"
}

# Takes a file, a line and a primitive.
misses_barrier()
{
	finding="the source has no \"$3 ${1#module/} "
	objects_to "$1" "$2s/\\b$3\\(/$(weaker_than "$3")(/" "$finding" &&
		objects_to "$1" "$2s/\\b$3\\(/(/" "$finding"
}

check 'the source and the tests agree' selftests/litmus/check
list_barriers >barriers
check 'the source has barriers' test -s barriers
while IFS=':(' read -r file line primitive; do
	check "$primitive() at $file:$line" misses_barrier "$file" "$line" "$primitive"
done <barriers

wide=module/algo/wide.h
check 'a new barrier' objects_to $wide 's/^\treturn -1;/\tsmp_mb();\n&/' \
	'no litmus test has the mark "@ smp_mb algo/wide.h wide_find"'
check 'a second barrier of one kind' objects_to $wide '/^\tsmp_wmb/p' 'wide_fill#2"'
check 'a barrier in a comment' objects_to $wide 's,^\tsmp_wmb,//&,' 'has no "smp_wmb'
check 'a barrier under #if 0' objects_to $wide 's/^\tsmp_wmb.*/#if 0\n&\n#endif/' 'has no "smp_wmb'
check 'a barrier that names no test' objects_to $wide 's/\.litmus//' 'no comment names a test'
check "a barrier that names another's test" objects_to $wide 's/wide-reuse/file-bind/' \
	'no comment names a test'
check 'a test that does not exist' objects_to $wide 's/wide-reuse/none/' 'there is no none.litmus'
check 'one more architecture with the cheap barrier' objects_to module/algo/order.h \
	's/^#if defined.*/& || defined(CONFIG_PPC)/' 'has no "smp_rmb algo/order.h'
check 'a test with a stronger barrier than the source' \
	objects_to selftests/litmus/tests/wide-reuse.litmus 's/smp_wmb\(/smp_mb(/' \
	'does not stand for smp_wmb'
finish
