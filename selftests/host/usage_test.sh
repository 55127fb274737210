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

check --help gives 0 '^Examples:' conset --help
check --version gives 0 '^conset [0-9]+\.[0-9]+' conset --version
refuses 'the commands are: hammer' hamer
refuses "unknown option '--fast'" hammer --fast
refuses 'needs a value' hammer --threads
refuses 'from 1 to 4096' hammer --threads 0
refuses "from 1 to 4096, not '4097'" hammer --threads 1,2-4097
for threads in '' -2 2- 1..8 all; do
	refuses "not '$threads' .*1,2,4 or 1-8 or sweep" hammer --threads "$threads"
done
refuses 'a comma too many' hammer --threads 1,2,
refuses '8-2 runs backwards' hammer --threads 1,8-2
refuses 'give --threads one number' hammer --threads sweep --history /dev/null
for exponent in '' -1 10.5 nan 1,2; do
	refuses "zipf takes a number from 0 to 10, not '$exponent'" hammer --zipf="$exponent"
done
refuses 'as in --zipf=0.8$' hammer --zipf 0.8
refuses 'from 0 to 100' hammer --updates 101
refuses 'more than 100' hammer --updates 80 --ordered 30
refuses 'number of seconds' hammer --duration nan
refuses 'more than the 4 keys' hammer --range 4 --initial 5
refuses 'type ip takes no --ordered' hammer --type ip --ordered 10
refuses 'type ip takes no --bounded' hammer --bounded --type ip
refuses 'takes no --keys' hammer --type ip --keys /dev/null
refuses 'at most 16777216, not 16777217' hammer --type ip --range 16777217
refuses 'not both' hammer --range 4 --keys /dev/null
refuses 'holds no keys' hammer --keys /dev/null
refuses 'takes one file' check
refuses 'the formats are: dec hex ipv4 cidr range$' dump bad --format ip
refuses 'the formats are: dec hex ipv4$' next bad --format cidr
refuses 'octal number' create bad --mode 680
refuses 'octal number' create bad --mode 1777
refuses "unknown user 'no one'" create bad --owner 'no one'
refuses "unknown group 'no one'" create bad --group 'no one'
refuses 'takes one name' destroy bad worse
refuses 'at least one key' add bad
refuses 'a name and a file' load bad
refuses "'-50': the number is negative" add bad 1 -50
refuses 'not a block or range' next bad 1-5
refuses 'the types are: set map ip' create bad --type list
refuses 'a name and one key' prev bad
refuses 'a name and one key' lookup bad 1 2
refuses 'not a block or range' lookup bad 1-5
refuses 'not a block or range' pop bad --until 1-5
refuses 'a name, a key and a value' store bad 1
refuses "'x': bad value: not a decimal" store bad 1 x
refuses "'-5': the number is negative" store bad 1 -5
refuses 'bad value: .*past 2\^64-1' store bad 1 2 --if 18446744073709551616
refuses 'one condition' store bad 1 2 --if 3 --if-absent
refuses 'one --if' remove bad 1 --if 2 --if 3
refuses "'': bad value" remove bad 1 --if ''
refuses '--type ip' next bad 2001:db8::1
refuses 'a name and a capacity' raise bad
refuses "'many': bad capacity" raise bad many
refuses 'a map cannot expire' create bad --type map --ttl 1h
for ttl in 0 0.0d; do
	refuses 'cannot be 0 .*forever' add bad 1 --ttl $ttl
done
refuses "'-5m': .*negative" add bad 1 --ttl -5m
for ttl in 36501d 36500.1d 3153600001 18446744073709551617; do
	refuses 'at most 36500d' create bad --ttl $ttl
done
for ttl in '' . m 1w 1h30m 1e3 0x10 ' 1' never; do
	refuses "'$ttl': not seconds" load bad - --ttl "$ttl"
done
for column in '' 0 x 1- -1 3-2 1-2-3 1,2 4294967297; do
	refuses "column takes .*not '$column'" load bad - --column "$column"
done
refuses 'not both' load bad - --column 1 --all
refuses 'only once' load bad - --except -

printf '1\n1.2.3.256\n' >"$tmp/keys"
check 'a bad key file' gives 2 "keys:2: '1.2.3.256': an octet" conset hammer --keys "$tmp/keys"
echo 0.0.0.0/0 >"$tmp/keys"
check 'too many keys' gives 2 'keys:1: .*capacity of 16777216' conset hammer --keys "$tmp/keys"
finish
