# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # lib.sh sets $tmp
#
# What the tests of the subcommands on named sets share. The set under test is $s.

s=shell-test.$$

# Takes a name and a function, which gets a new set made with the remaining options.
with_set()
{
	title=$1 body=$2
	shift 2
	conset create "$s" "$@"
	check "$title" "$body"
	conset destroy "$s" 2>/dev/null
}

# Takes the exit status and all the output that a command must have, and the command.
prints()
{
	wanted_status=$1 wanted_text=$2
	shift 2
	text=$("$@" 2>&1)
	status=$?
	text=$(printf %s "$text" | tr '\n' ' ')
	echo "$*: gave $status and '$text'; wanted $wanted_status and '$wanted_text'"
	[ "$status" = "$wanted_status" ] && [ "$text" = "$wanted_text" ]
}

holds()
{
	prints 0 "$1" conset dump "$s"
}

# Takes a file's text, and options.
load()
{
	printf '%b' "$1" >"$tmp/keys"
	shift
	conset load "$s" "$tmp/keys" "$@"
}

# Takes pop's arguments. Starts it, and returns once it sleeps with the set open.
start_waiter()
{
	conset pop "$s" "$@" >"$tmp/popped" 2>&1 &
	until grep -q '(conset) [SZ]' /proc/$!/stat || [ ! -e /proc/$! ]; do sleep 0.05; done
}

# Takes the exit status that the waiter must have.
waiter_ends()
{
	wait $!
	prints 0 "$1" echo $?
}

into_full_disk()
{
	"$@" >/dev/full
}

as_nobody()
{
	su -s /bin/sh nobody -c "PATH=$PATH conset $*"
}

# Takes a function, which runs with the device open to everyone.
with_open_device()
{
	if [ -z "$CONSET_DISPOSABLE" ]; then
		check 'other users # SKIP needs CONSET_DISPOSABLE=1' true
		return
	fi
	device_mode=$(stat -c %a /dev/conset)
	chmod 666 /dev/conset
	"$1"
	chmod "$device_mode" /dev/conset
}

# Takes the name of a number in the set's JSON.
field()
{
	conset info "$s" --json | sed 's/.*"'"$1"'":\([0-9]*\).*/\1/'
}
