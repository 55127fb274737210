# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "run" sets the kernel, and lib.sh $top
#
# What --with adds to the guest's root file system, which is the current folder: programs of the
# host, and modules of the guest's kernel. Each has a group of its name in tools/scripts/need.

# Prints the folder with the kernel's own modules.
modules_folder()
{
	case $kernel in
	6.12 | 6.1 | rt | latest) "$top/tools/scripts/fetch" "$kernel/modules" ;;
	*) echo "$kdir" ;;
	esac
}

# Takes that folder and a module. Adds it to those that init loads, after those that it needs.
add_kernel_module()
{
	local folder=$1 name=${2//-/_} pattern=${2//[-_]/[-_]}.ko file needed

	[ ! -e "lib/modules/$name.ko" ] || return 0
	! grep -qs "/$pattern\$" "$folder/modules.builtin" || return 0
	file=$(find "$folder" \( -name "$pattern" -o -name "$pattern.xz" \) -print -quit)
	[ -n "$file" ] || die "--with: the kernel in $kdir has no module $name"

	xz -dcf "$file" >"lib/modules/$name.ko"
	for needed in $(sed -zn 's/^depends=//p' "lib/modules/$name.ko" | tr ',\0' '  '); do
		add_kernel_module "$folder" "$needed"
	done
	echo "$name" >>etc/modules
}

add_kernel_modules()
{
	local folder name

	folder=$(modules_folder)
	for name; do
		add_kernel_module "$folder" "$name"
	done
}

with_ipset()
{
	add_host_program /usr/sbin/ipset
	add_kernel_modules ip_set_hash_net
}
