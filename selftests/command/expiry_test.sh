#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The subcommands on sets that expire keys. What serves both types uses IPv4 addresses.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/command/named.sh
. "$(dirname "$0")/named.sh"
need_module

# Hundredths of a second, on the clock of the deadlines.
now()
{
	awk '{ sub(/\./, "", $1); print $1 + 0 }' /proc/uptime
}

absent()
{
	prints 1 '' conset contains "$s" "$1"
}

# Takes each key's life in seconds, in the dump's order. All were added after the time $began.
lives_are()
{
	conset dump "$s" --time-left >"$tmp/dump" && cat "$tmp/dump" || return
	awk -v lives="$*" -v passed=$((($(now) - began) / 100 + 1)) '
		BEGIN { count = split(lives, life) }
		life[NR] == "forever" { bad += $2 != "forever"; next }
		{ bad += $2 !~ /^[0-9]+s$/ || $2 + 0 > life[NR] || $2 + passed < life[NR] }
		END { exit bad || NR != count }' "$tmp/dump"
}

describes()
{
	gives 0 '"algo":"hash",.*"type":"set","ttl":"90m",' conset info "$s" --json &&
		gives 0 '^ttl +90m$' conset info "$s" && gives 0 "^$s +hash .* set +90m +-$" conset list &&
		prints 0 hash algos '"expiry":true' &&
		gives 2 'tree cannot .* expires keys; .*: hash$' conset create "$s.2" --ttl 1 --algo tree
}

# The default life is a day.
keeps_the_later_deadline()
{
	began=$(now)
	conset add "$s" 10.0.0.1 10.0.0.3 && conset add "$s" 10.0.0.1 10.0.0.5 --ttl 2h &&
		conset add "$s" 10.0.0.3 --ttl 1.5d && conset add "$s" 10.0.0.7 --ttl forever &&
		load '10.0.0.7\n10.0.0.9' --ttl 3600 && lives_are 86400 129600 7200 forever 3600 &&
		cp "$tmp/dump" "$tmp/timed" && conset dump "$s" >"$tmp/untimed" &&
		conset load "$s" "$tmp/timed" --replace --ttl 90m && lives_are 5400 5400 5400 5400 5400 &&
		conset dump "$s" | cmp - "$tmp/untimed"
}

expires()
{
	conset add "$s" 10.0.0.1 && began=$(now) && conset add "$s" 10.0.0.1 10.0.0.3 --ttl 0.5s &&
		eventually absent 10.0.0.3 && [ $(($(now) - began)) -ge 49 ] &&
		conset contains "$s" 10.0.0.1 && prints 1 '' conset remove "$s" 10.0.0.3 &&
		conset dump "$s" | prints 0 1 grep -c .
}

has_shrunk()
{
	conset info "$s" && [ "$(field size)" = 0 ] && [ "$(field bytes)" -lt $((full / 4)) ]
}

# Only the set's description is read meanwhile.
memory_returns()
{
	seq 0 9999 | awk '{ print "10." int($1 / 256) "." $1 % 256 ".1" }' >"$tmp/many" &&
		conset load "$s" "$tmp/many" && full=$(field bytes) && prints 0 10000 field size &&
		conset load "$s" "$tmp/many" --replace --ttl 1 && eventually has_shrunk
}

# The capacity is 2.
expired_keys_make_room()
{
	conset add "$s" 10.0.0.1 10.0.0.3 --ttl 0.01 && eventually absent 10.0.0.3 &&
		eventually absent 10.0.0.1 && conset add "$s" 10.0.0.5 10.0.0.7 &&
		gives 2 '1 more would not fit' conset add "$s" 10.0.0.7 10.0.0.9 --ttl 2d
}

bans_overlap()
{
	began=$(now)
	conset add "$s" 10.0.0.0/25 && conset add "$s" 10.0.0.0/24 --ttl 1h &&
		holds 10.0.0.0/24 && lives_are 86400 3600 &&
		prints 0 '10.0.0.0/25 10.0.0.128/25' cut -d ' ' -f 1 "$tmp/dump" &&
		conset add "$s" 10.0.0.0/23 --ttl 0.1 && eventually absent 10.0.1.0 && holds 10.0.0.0/24
}

unordered()
{
	conset add "$s" 1 || return
	for verb in next prev pop; do
		gives 2 "a set that expires keys, which has no $verb" conset $verb "$s" 1 || return
	done
	holds 1
}

never_expires()
{
	gives 2 'does not expire keys' conset add "$s" 10.0.0.1 --ttl 1h &&
		gives 2 'does not expire keys' load 10.0.0.1 --ttl 1h &&
		gives 2 'does not expire keys' conset dump "$s" --time-left && holds '' &&
		conset add "$s" 10.0.0.1 --ttl forever && conset contains "$s" 10.0.0.1
}

with_set 'list, info and algos' describes --ttl 5400
for type in set ip; do
	with_set "$type: a key keeps the later deadline" keeps_the_later_deadline --type $type --ttl 1d
	with_set "$type: a key expires, and not early" expires --type $type --ttl forever
	with_set "$type: memory returns without a call" memory_returns --type $type --ttl 1d
	with_set "$type: expired keys make room" expired_keys_make_room --type $type --ttl 1d \
		--capacity 2
	with_set "$type: a ttl needs a set that expires keys" never_expires --type $type
done
with_set 'a short ban cuts no hole in a long one' bans_overlap --type ip --ttl 1d
with_set 'next, prev and pop refuse it' unordered --ttl 1d
finish
