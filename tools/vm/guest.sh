# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "run" sets the options
#
# Starts the guest, watches it, and judges its log. Its files are in $work.

# shellcheck disable=SC2034 # for the scripts that source this
most_guest_cpus=255

# Seconds without a heartbeat before the guest counts as hung.
silence_limit=${CONSET_VM_SILENCE:-90}

arch=x86_64
cpuinfo=/proc/cpuinfo

kernel_arguments=(
	console_msg_format=syslog loglevel=5 printk.devkmsg=on
	# Panic on a fault, which ends the run instead of leaving it hanging.
	panic=-1 oops=panic softlockup_panic=1 sysctl.kernel.hung_task_panic=1
	# Keep slab caches apart, so that unloading reports each node that leaked.
	slab_nomerge
)

# /dev/kvm may exist and still not work. Without VT-x or AMD-V it is a hypervisor in
# software, such as PVM, which starts a guest and then hangs in a stock kernel.
kvm_works()
{
	grep -qE '^flags.* (vmx|svm)( |$)' "$cpuinfo" &&
		qemu-system-x86_64 -accel kvm -cpu host -nodefaults -display none \
			-S -monitor stdio <<<quit &>/dev/null
}

case ${CONSET_VM_ACCEL:-} in
'' | kvm | tcg) ;;
*) die "CONSET_VM_ACCEL is kvm or tcg, not '$CONSET_VM_ACCEL'" ;;
esac

uses_kvm()
{
	[ "$arch" = x86_64 ] || return
	case ${CONSET_VM_ACCEL:-} in
	'') kvm_works ;;
	*) [ "$CONSET_VM_ACCEL" = kvm ] ;;
	esac
}

# Prints how the guest runs, for the titles of plots.
guest_kind()
{
	uses_kvm && echo KVM || echo emulated
}

# Sets $machine to QEMU's options for the board. The kernel's log goes to the character device
# "log". ttyS1, ttyS2 and ttyS3 go to "stdout", "stderr" and "heartbeat".
describe_machine()
{
	case $arch in
	x86_64)
		# Linux 6.1 would fall back to the slow HPET; a busy host fails the timer check.
		machine=(-append "console=ttyS0 tsc=reliable no_timer_check ${kernel_arguments[*]}"
			-serial chardev:log -serial chardev:stdout -serial chardev:stderr
			-serial chardev:heartbeat)
		;;
	aarch64)
		# The board has only one port of its own. The CPU has LSE atomics, but not the
		# pointer authentication of "max", which is slow to emulate. With KPTI, each system
		# call would flush the emulator's TLB.
		machine=(-append "console=ttyAMA0 kpti=0 ${kernel_arguments[*]}"
			-machine 'virt,gic-version=3' -cpu neoverse-n1 -serial chardev:log
			-device 'pci-serial-4x,chardev2=stdout,chardev3=stderr,chardev4=heartbeat')
		;;
	esac
}

start_guest()
{
	local stdout=file,path=stdout input=/dev/null accel=(-accel 'tcg,thread=multi') machine

	if $on_terminal; then
		stdout=stdio,mux=on,signal=off
		input=/dev/stdin
	fi
	! uses_kvm || accel=(-accel kvm -cpu host)
	describe_machine
	truncate -s 0 "$work"/{log,stdout,stderr,heartbeat}

	# The guest must not outlive this script, even if the script is killed.
	(cd "$work" && exec setpriv --pdeathsig KILL "qemu-system-$arch" "${accel[@]}" \
		-smp "$cpus" -m "$memory" -nodefaults -nic none -display none -no-reboot \
		-chardev file,path=log,id=log -chardev "$stdout,id=stdout" \
		-chardev file,path=stderr,id=stderr -chardev file,path=heartbeat,id=heartbeat \
		-kernel "$image" -initrd initramfs "${machine[@]}" 2>qemu-errors) <"$input" &
	qemu_pid=$!

	tail -c +1 -f -s 0.05 --pid="$qemu_pid" "$work/stdout" &
	tail -c +1 -f -s 0.05 --pid="$qemu_pid" "$work/stderr" >&2 &
}

stop_guest()
{
	[ -z "${qemu_pid:-}" ] || kill "$qemu_pid" 2>/dev/null || :
	qemu_pid=
	wait
}

has_booted()
{
	grep -aq '\] conset-vm: start' "$work/log"
}

# Prints the command's exit status, once the guest has logged all of the line.
command_status()
{
	sed -n 's/.*\] conset-vm: exit \([0-9]*\)\r$/\1/p' "$work/log"
}

# Waits for the command to end. Prints the reason if the guest stops, hangs or times out first.
watch_guest()
{
	local deadline=$((SECONDS + timeout)) quiet_ticks=0 beats=0 now

	until [ -n "$(command_status)" ]; do
		now=$(stat -c %s "$work/heartbeat")
		quiet_ticks=$((now == beats ? quiet_ticks + 1 : 0))
		beats=$now
		if ! kill -0 "$qemu_pid" 2>/dev/null; then
			echo "the guest stopped before the command ended"
		elif ((quiet_ticks > 5 * (beats ? silence_limit : 180))); then
			echo "the guest hung"
		elif ((timeout && SECONDS > deadline)); then
			echo "the command did not end within $timeout s"
		else
			sleep 0.2
			continue
		fi
		return
	done
}

# Prints the log's warnings. A booting kernel warns about QEMU's hardware, so until init starts only
# reports such as WARNING: and BUG: count.
log_warnings()
{
	tr -d '\r' <"$work/log" | awk '
		/\] conset-vm: start$/ { started = 1 }
		/\] (WARNING:|BUG:|UBSAN:|Oops|Kernel panic)/ { print; next }
		started && /^<[0-9]+>/ && int(substr($0, 2)) % 8 <= 4' |
		grep -avEf <(grep -v '^\(#\|$\)' "$top/tools/vm/harmless") || :
}
