#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# What the command says before it needs the module.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

refuses()
{
	cause=$1
	shift
	check "$*" gives 2 "$cause" conset "$@"
}

bad_key()
{
	printf '1\n%b\n' "$2" >"$tmp/keys"
	check "key file: $1" gives 2 "keys:2: .*$1" conset hammer --keys "$tmp/keys"
}

check --help gives 0 '^Examples:' conset --help
check --version gives 0 '^conset [0-9]+\.[0-9]+' conset --version
for command in hammer check algos; do
	check "$command --help" gives 0 "^usage: conset $command" conset "$command" --help
done
refuses 'the commands are: hammer' hamer
refuses "unknown option '--fast'" hammer --fast
refuses 'needs a value' hammer --threads
refuses 'from 1 to 4096' hammer --threads 0
refuses 'from 0 to 100' hammer --updates 101
refuses 'more than 100' hammer --updates 80 --ordered 30
refuses 'number of seconds' hammer --duration nan
refuses 'more than the 4 keys' hammer --range 4 --initial 5
refuses 'not both' hammer --range 4 --keys /dev/null
refuses 'holds no keys' hammer --keys /dev/null
refuses 'takes one file' check

bad_key 'octet is over 255' 1.2.3.256
bad_key 'four octets' 1.2.3
bad_key 'past 2.64-1' 18446744073709551616
bad_key negative -1
bad_key IPv6 ::1
bad_key ambiguous 1,000
bad_key 'NUL byte' '\0000'
finish
