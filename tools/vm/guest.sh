# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "run" sets the options
#
# Starts the guest, watches it, and judges its log. Its files are in $work.

# shellcheck disable=SC2034 # for the scripts that source this
most_guest_cpus=255 most_uml_cpus=64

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
	# The emulator can reuse its translation of a program only at the same address.
	norandmaps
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

is_uml()
{
	[ "${kernel:-}" = uml ]
}

uses_kvm()
{
	[ "$arch" = x86_64 ] && ! is_uml || return
	case ${CONSET_VM_ACCEL:-} in
	'') kvm_works ;;
	*) [ "$CONSET_VM_ACCEL" = kvm ] ;;
	esac
}

# Takes a kernel, and prints how many of the host's CPUs its guest can have.
cpus_for()
{
	local most=$most_guest_cpus

	[ "$1" != uml ] || most=$most_uml_cpus
	echo $(($(nproc) < most ? $(nproc) : most))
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

# The guest must not outlive this script, even if the script is killed.
exec_guest()
{
	exec setpriv --pdeathsig KILL "$@"
}

exec_qemu()
{
	local stdout=file,path=stdout accel=(-accel 'tcg,thread=multi') machine

	! $on_terminal || stdout=stdio,mux=on,signal=off
	# Each change of XDP program patches the packets' path, where another thread can run stale code.
	[[ " ${extras[*]} " != *' xdp '* ]] || accel=(-accel 'tcg,thread=single')
	! uses_kvm || accel=(-accel kvm -cpu host)
	describe_machine
	exec_guest "qemu-system-$arch" "${accel[@]}" \
		-smp "$cpus" -m "$memory" -nodefaults -nic none -display none -no-reboot \
		-chardev file,path=log,id=log -chardev "$stdout,id=stdout" \
		-chardev file,path=stderr,id=stderr -chardev file,path=heartbeat,id=heartbeat \
		-kernel "$image" -initrd initramfs "${machine[@]}"
}

exec_uml()
{
	local stdout=null,fd:4

	exec >&2 3>log 4>stdout 5>stderr 6>heartbeat
	if $on_terminal; then
		exec 4>/dev/tty 7</dev/tty
		stdout=fd:7,fd:4
	fi
	# A panic would dump all of the guest's memory.
	ulimit -c 0
	# That memory is a file in the folder that these name, or else in /dev/shm.
	unset TMPDIR TMP TEMP
	# SMP needs seccomp=on.
	exec_guest "$image" quiet noreboot seccomp=on uml_dir=. ncpus="$cpus" mem="${memory}M" \
		initrd=initramfs con=null ssl=null ssl0=null,fd:3 ssl1="$stdout" ssl2=null,fd:5 \
		ssl3=null,fd:6 console=ttyS0 "${kernel_arguments[@]}"
}

start_guest()
{
	local input=/dev/null

	if $on_terminal; then
		input=/dev/stdin
		terminal_settings=$(stty -g)
	fi
	truncate -s 0 "$work"/{log,stdout,stderr,heartbeat}

	(cd "$work" && if is_uml; then exec_uml; else exec_qemu; fi 2>errors) <"$input" &
	guest_pid=$!

	tail -c +1 -f -s 0.05 --pid="$guest_pid" "$work/stdout" &
	tail -c +1 -f -s 0.05 --pid="$guest_pid" "$work/stderr" >&2 &
}

stop_guest()
{
	local signal=TERM

	[ -n "${guest_pid:-}" ] || return 0
	# UML's handler of SIGTERM takes kernel locks, so it can hang.
	! is_uml || signal=KILL
	kill -"$signal" "$guest_pid" 2>/dev/null || :
	guest_pid=
	wait 2>/dev/null
	! $on_terminal || stty "$terminal_settings"
}

has_booted()
{
	grep -aq '\] conset-vm: start' "$work/log"
}

# Prints the command's exit status, once the guest has logged all of the line.
command_status()
{
	sed -n 's/.*\] conset-vm: exit \([0-9]*\)\.\r\?$/\1/p' "$work/log"
}

# Waits for the command to end. Prints the reason if the guest stops, hangs or times out first.
watch_guest()
{
	local deadline=$((SECONDS + timeout)) quiet_ticks=0 beats=0 now

	until [ -n "$(command_status)" ]; do
		now=$(stat -c %s "$work/heartbeat")
		quiet_ticks=$((now == beats ? quiet_ticks + 1 : 0))
		beats=$now
		if ! kill -0 "$guest_pid" 2>/dev/null; then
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
