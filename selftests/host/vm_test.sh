#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# What tools/vm/run promises.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
vm=$(dirname "$0")/../../tools/vm/run

# shellcheck disable=SC2016 # for the guest's shell
passes_through()
{
	printf 'a\r\nb' >"$tmp/a file"
	"$vm" --cpus 3 --file "$tmp/a file" -- sh -c 'nproc; ls /sys/class/net; echo "$0"
		cat "/files/a file"; echo noise >&2; exit 7' '$x "it'\''s"' >"$tmp/stdout"
	[ $? = 7 ] && printf '3\nlo\n$x "it'\''s"\na\r\nb' | cmp - "$tmp/stdout"
}

# Takes the host CPU's flags, the exit status of a QEMU that tries KVM, and the guest's CPU.
kind_of_guest()
{
	printf 'flags\t\t: %s\n' "$1" >"$tmp/cpuinfo"
	bash -c '. "$0/../scripts/lib.sh" && . "$0/guest.sh"
		cpuinfo=$1 status=$2 arch=$3
		qemu-system-x86_64() { return "$status"; }
		guest_kind' "${vm%/*}" "$tmp/cpuinfo" "$2" "${3:-x86_64}"
}

chooses_accelerator()
{
	unset CONSET_VM_ACCEL
	gives 0 '^KVM$' kind_of_guest 'fpu vmx aes' 0 &&
		gives 0 '^KVM$' kind_of_guest 'fpu svm' 0 &&
		gives 0 '^emulated$' kind_of_guest 'fpu svm' 1 &&
		gives 0 '^emulated$' kind_of_guest 'fpu svm_lock hypervisor' 0 &&
		export CONSET_VM_ACCEL=tcg && gives 0 '^emulated$' kind_of_guest 'fpu vmx' 0 &&
		export CONSET_VM_ACCEL=kvm && gives 0 '^KVM$' kind_of_guest fpu 1
}

never_kvm_for_arm64()
{
	export CONSET_VM_ACCEL=kvm
	gives 0 '^emulated$' kind_of_guest 'fpu vmx' 0 aarch64
}

check 'KVM needs the hardware, unless it is asked for' chooses_accelerator
check 'an arm64 guest is emulated, even if KVM is asked for' never_kvm_for_arm64
check 'an unknown accelerator' gives 2 "kvm or tcg, not 'xen'" \
	env CONSET_VM_ACCEL=xen "$vm" -- true
check 'files, arguments, output and status pass through' passes_through
check 'a warning fails' gives 125 'logged a warning: .*planted' \
	"$vm" -- sh -c 'echo "<4>planted" >/dev/kmsg'
check 'a panic fails' gives 125 'stopped before the command ended' \
	"$vm" -- sh -c 'echo c >/proc/sysrq-trigger'
check 'a hang fails' gives 125 'the guest hung' \
	env CONSET_VM_SILENCE=3 "$vm" -- sh -c 'kill -STOP -1; sleep 1000'
check 'an unknown program' gives 2 "takes ipset, iptables or xdp, not 'nft'" "$vm" --with nft -- true
check 'an unknown kernel' gives 2 'give 6.12, 6.1, rt, latest, arm64' "$vm" --kernel 2.6 -- true
finish
