# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "run" sets the options
#
# Starts the guest, watches it, and judges its log. Its files are in $work.

# shellcheck disable=SC2034 # for the scripts that source this
most_guest_cpus=255

# Seconds without a heartbeat before the guest counts as hung.
silence_limit=${CONSET_VM_SILENCE:-90}

cpuinfo=/proc/cpuinfo

kernel_arguments=(
	console=ttyS0 console_msg_format=syslog loglevel=5 printk.devkmsg=on
	# A fault ends the run, where it might have left it hanging.
	panic=-1 oops=panic softlockup_panic=1 sysctl.kernel.hung_task_panic=1
	# Linux 6.1 would fall back to the slow HPET; a busy host fails the timer check.
	tsc=reliable no_timer_check
	# So that unloading reports each node that leaked.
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
	case ${CONSET_VM_ACCEL:-} in
	'') kvm_works ;;
	*) [ "$CONSET_VM_ACCEL" = kvm ] ;;
	esac
}

# For the titles of figures.
guest_kind()
{
	uses_kvm && echo KVM || echo emulated
}

start_guest()
{
	local stdout=(-serial file:stdout) input=/dev/null accel=(-accel 'tcg,thread=multi')

	if $on_terminal; then
		stdout=(-chardev 'stdio,id=terminal,mux=on,signal=off' -serial chardev:terminal)
		input=/dev/stdin
	fi
	! uses_kvm || accel=(-accel kvm -cpu host)
	truncate -s 0 "$work"/{log,stdout,stderr,heartbeat}

	# The guest must not outlive this script, even one that is killed.
	(cd "$work" && exec setpriv --pdeathsig KILL qemu-system-x86_64 "${accel[@]}" \
		-smp "$cpus" -m "$memory" -nodefaults -nic none -display none -no-reboot \
		-kernel "$image" -initrd initramfs -append "${kernel_arguments[*]}" \
		-serial file:log "${stdout[@]}" -serial file:stderr -serial file:heartbeat \
		2>qemu-errors) <"$input" &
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

# Returns when the command has ended, or else prints what happened.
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

# While it boots a kernel warns about QEMU's hardware, so there only a report counts.
log_warnings()
{
	tr -d '\r' <"$work/log" | awk '
		/\] conset-vm: start$/ { started = 1 }
		/\] (WARNING:|BUG:|UBSAN:|Oops|Kernel panic)/ { print; next }
		started && /^<[0-9]+>/ && int(substr($0, 2)) % 8 <= 4' |
		grep -avEf <(grep -v '^\(#\|$\)' "$top/tools/vm/harmless") || :
}
