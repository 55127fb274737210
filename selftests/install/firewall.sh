# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # lib.sh sets $top, $tmp and $root
#
# Follows docs/firewall.md in a small Debian system, which has conset from $root alone.

debian=$tmp/debian

# Does what the maintainer scripts of Debian's packages would.
configure_debian()
(
	cd "$debian" || return
	cp usr/share/base-passwd/passwd.master etc/passwd
	cp usr/share/base-passwd/group.master etc/group
	ln -s mawk usr/bin/awk
	for name in iptables ip6tables; do
		for suffix in '' -save -restore; do
			ln -s xtables-nft-multi "usr/sbin/$name$suffix"
		done
	done
	mkdir -p var/log etc/iptables etc/systemd/system/multi-user.target.wants
	touch var/log/auth.log etc/machine-id
	ln -sfn /run var/run
	for unit in fail2ban netfilter-persistent; do
		ln -s "/lib/systemd/system/$unit.service" etc/systemd/system/multi-user.target.wants
	done
	# The guest's terminals and kernel settings are not this system's, and nobody can answer.
	for unit in getty.target systemd-firstboot.service systemd-sysctl.service; do
		ln -s /dev/null "etc/systemd/system/$unit"
	done
)

add_steps()
{
	mkdir "$debian/steps" && cp "$top/selftests/install/firewall-steps" "$debian/steps" || return
	for block in 1 2 3 4 5 6; do
		code_block docs/firewall.md sh $block >"$debian/steps/$block"
	done
	[ -s "$debian/steps/6" ] && [ -z "$(code_block docs/firewall.md sh 7)" ] || return
	cat >"$debian/etc/systemd/system/steps.service" <<-END
		[Unit]
		After=fail2ban.service netfilter-persistent.service
		SuccessAction=exit
		FailureAction=exit

		[Service]
		ExecStart=/steps/firewall-steps
		StandardOutput=truncate:/steps/log
	END
	ln -s ../steps.service "$debian/etc/systemd/system/multi-user.target.wants"
}

# Takes a kernel, for which DKMS has installed the modules in $root. The guest has one CPU, since
# a boot makes the kernel patch its code, which can crash the emulator's other CPUs.
follows_firewall_page()
{
	modules=$debian/lib/modules/$(release "$1")
	cp -a "$("$top/tools/scripts/fetch" debian)" "$debian" &&
		tar -C "$root" -c . | tar -C "$debian" -x --keep-directory-symlink &&
		cp -R "$("$top/tools/scripts/fetch" "$1/modules")/kernel" "$modules" &&
		depmod -b "$debian" "$(release "$1")" && configure_debian && add_steps &&
		tar -C "$debian" --owner 0 --group 0 -cf "$tmp/debian.tar" . &&
		cc -D_GNU_SOURCE -o "$tmp/probe" "$top/selftests/firewall/probe.c" &&
		"$top/tools/vm/run" --kernel "$1" --cpus 1 --memory 2048 --timeout 1200 \
			--file "$tmp/debian.tar" --file "$tmp/probe" \
			--file "$top/selftests/install/debian-guest" -- /files/debian-guest
}
