# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tools/scripts/lib.sh sets "top"
#
# A copy of the tree, to break on purpose.

list_files()
{
	(cd "$1" && find . \( -path ./.git -o -path ./build \) -prune -o ! -type d -print)
}

# Takes the copy's folder, and reads the names of files. Touches only those that differ, so that
# rebuilds are incremental.
update_files()
{
	local copy=$1 file

	while IFS= read -r file; do
		if [ ! -e "$top/$file" ]; then
			rm -f "$copy/$file"
		elif ! cmp -s "$top/$file" "$copy/$file"; then
			(cd "$top" && cp -P --parents --preserve=mode "$file" "$copy")
		fi
	done
}

update_copy()
{
	mkdir -p "$1"
	sort -u <(list_files "$top") <(list_files "$1") | update_files "$1"
}
