# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# KTAP for the shell tests, which must also run on the guest's busybox.

count=0 failures=0
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
echo 'TAP version 13'

skip_all()
{
	echo "1..0 # SKIP $*"
	exit 4
}

need_module()
{
	conset algos >/dev/null 2>"$tmp/err" || skip_all "$(cat "$tmp/err")"
}

# Prints the algorithms' names; with an argument, only of those whose JSON matches it.
algos()
{
	conset algos --json | grep -E "${1:-.}" | sed 's/^{"algo":"\([^"]*\)".*/\1/'
}

# Takes a name, and a command that must succeed. Its output is shown only if it does not.
# If CONSET_ONLY is set, only names that match that extended regular expression are checked.
check()
{
	[ -z "${CONSET_ONLY:-}" ] || echo "$1" | grep -qE -- "$CONSET_ONLY" || return 0
	count=$((count + 1)) name=$1
	shift
	if ("$@") >"$tmp/log" 2>&1; then
		echo "ok $count $name"
	else
		sed 's/^/# /' "$tmp/log"
		echo "not ok $count $name"
		failures=$((failures + 1))
	fi
}

# Takes the exit status that a command must have, a pattern for its output, and the command.
gives()
{
	wanted=$1 pattern=$2
	shift 2
	"$@" >"$tmp/out" 2>&1
	status=$?
	cat "$tmp/out"
	echo "exit status $status; wanted $wanted and: $pattern"
	[ "$status" = "$wanted" ] && grep -qE -- "$pattern" "$tmp/out"
}

# Takes a command, and repeats it until it succeeds. The limit only keeps a failure from hanging.
eventually()
{
	for _ in $(seq 3000); do
		"$@" >"$tmp/last" 2>&1 && return
		sleep 0.1
	done
	cat "$tmp/last"
	return 1
}

# Takes a first duration in milliseconds, a condition, and a command that ends in the hammer's
# options. Repeats ever longer runs until the condition holds, since a debug kernel or a busy
# host may get nothing done in a short one. Every run must succeed.
lengthen()
{
	first_ms=$1 long_enough=$2
	shift 2
	for factor in 1 4 16 64 256; do
		"$@" --duration "$((first_ms * factor))e-3" || return
		"$long_enough" && return
	done
	echo "never long enough for $long_enough"
	return 1
}

# A condition for lengthen, to use after "gives" has run the hammer with --json.
made_100_calls()
{
	grep -qE '"ops":[0-9]{3}' "$tmp/out"
}

finish()
{
	echo "1..$count"
	[ "$failures" = 0 ]
}
