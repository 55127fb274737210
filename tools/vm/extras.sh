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
	# It asks the crypto API for this one by name, and the guest has no modprobe.
	[ "$name" != libcrc32c ] || add_kernel_module "$folder" crc32c_generic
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

# Takes a folder under module/.
add_client_module()
{
	local built

	[ -n "$("$top/module/buildable" "$kdir" "$1")" ] || die "--with: that module is needed"
	built=$("$top/tools/scripts/kbuild" "$kdir" "$top/module/$1") || die "module/$1 did not build"
	add_kernel_module "${built%/*}" "$(basename "$built" .ko)"
}

# Takes a file under build/.
build_file()
{
	(lock_folder "$build" && fresh_make -C "$top" "build/$1" >&2) || die "build/$1 did not build"
}

with_ipset()
{
	add_host_program /usr/sbin/ipset
	add_kernel_modules ip_set_hash_net
}

# As on Debian, the plain names are the nft forms.
with_iptables()
{
	local plugins form name

	build_file lib/libxt_conset.so
	plugins=$(pkg-config --variable=xtlibdir xtables)
	mkdir -p run ".$plugins"
	cp -L "$plugins"/*.so ".$plugins"
	cp "$build/lib/libxt_conset.so" ".$plugins"
	add_libraries_of ".$plugins"/*.so
	for form in legacy nft; do
		add_host_program "/usr/sbin/xtables-$form-multi"
		for name in ip{,6}tables-"$form"{,-save,-restore}; do
			ln -sf "xtables-$form-multi" "bin/$name"
			[ $form != nft ] || ln -sf "xtables-$form-multi" "bin/${name/-nft/}"
		done
	done
	with_ipset
	add_kernel_modules ip{,6}table_{filter,mangle,raw} ip{,6}t_REJECT nft_compat \
		xt_{comment,set,tcpudp} ip_set_hash_ip
	add_client_module netfilter
}

with_xdp()
{
	add_client_module bpf
	build_file bin/conset-xdp
	add_host_program "$build/bin/conset-xdp"
}
