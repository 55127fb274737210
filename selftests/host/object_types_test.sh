#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Kernel code that mixes up the types of objects, or of sets and maps, fails to build.

# shellcheck source=selftests/install/lib.sh
. "$(dirname "$0")/../install/lib.sh"

# Each line has a statement with a wrong type, and a sed command that corrects it.
cases='conset_objects_insert(&cats, 1, dog, GFP_KERNEL)|s/dog/cat/
conset_objects_get_or_insert(&cats, 1, dog, GFP_KERNEL)|s/dog/cat/
conset_objects_store(&cats, 1, dog, GFP_KERNEL)|s/dog/cat/
conset_objects_erase_if_equal(&cats, 1, dog)|s/dog/cat/
conset_objects_insert(&cats, 1, &cat, GFP_KERNEL)|s/&cat,/cat,/
dog = conset_objects_lookup(&cats, 1)|s/dog/cat/
dog = conset_objects_get_or_insert(&cats, 1, cat, GFP_KERNEL)|s/dog/cat/
dog = conset_objects_store(&cats, 1, cat, GFP_KERNEL)|s/dog/cat/
dog = conset_objects_erase(&cats, 1)|s/dog/cat/
dog = conset_objects_next(&cats, &key)|s/dog/cat/
dog = conset_objects_prev(&cats, &key)|s/dog/cat/
dog = conset_objects_remove_between(&cats, &key, 9)|s/dog/cat/
conset_publish(cats.map, "cats", 0600)|s/cats\.map/set/
conset_map_publish(cats.map, "cats", 0600)|s/cats\.map/map/
conset_map_publish(&cats, "cats", 0600)|s/&cats/map/
conset_map_replace(map, cats.map)|s/cats\.map/map/
conset_add(map, 1, GFP_KERNEL)|s/map/set/
conset_map_erase(set, 1, NULL)|s/(set/(map/'

# Takes a name, and reads statements. Each gets the line whose number it has in the input.
compile()
{
	mkdir "$tmp/$1"
	echo "obj-m := $1.o" >"$tmp/$1/Kbuild"
	cat >"$tmp/$1/$1.c" <<-END
		#include <linux/conset_map.h>
		#include <linux/conset_objects.h>
		DECLARE_CONSET_OBJECTS(cats, struct cat);
		struct cat *cat;
		struct dog *dog;
		struct conset *set;
		struct conset_map *map;
		u64 key;
		void use(void);
		void use(void)
		{
		#line 1 "statement"
		$(sed 's/$/;/')
		}
	END
	LC_ALL=C make -C "$(kdir 6.12)" M="$tmp/$1" "$1.o" \
		KCPPFLAGS="-I$top/module/include" KCFLAGS=-ftrack-macro-expansion=0 2>&1
}

right_types_build()
{
	echo "$cases" | while IFS='|' read -r statement fix; do
		echo "$statement" | sed "$fix"
	done | compile right >"$tmp/right.log"
	cat "$tmp/right.log"
	[ -f "$tmp/right/right.o" ] && ! grep -q '^statement:' "$tmp/right.log"
}

check 'the right types build, with no warning' right_types_build
echo "$cases" | cut -d '|' -f 1 | tee "$tmp/statements" | compile wrong >"$tmp/wrong.log"
line=0
while read -r statement; do
	line=$((line + 1))
	check "an error: $statement" \
		gives 0 "^statement:$line:.* error: .*incompatible pointer type" cat "$tmp/wrong.log"
done <"$tmp/statements"
finish
