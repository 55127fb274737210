#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The subcommands on sets of IP addresses, as a shell uses them.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/command/named.sh
. "$(dirname "$0")/named.sh"
need_module

top=ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff

with_ip()
{
	with_set "$@" --type ip
}

holds_ranges()
{
	prints 0 "$1" conset dump "$s" --format range
}

describes()
{
	conset add "$s" 10.0.0.0/8 11.0.0.0/8 ::1 &&
		gives 0 '"algo":"tree","size":2,.*"type":"ip","ttl":null,' conset info "$s" --json &&
		gives 0 "^$s +tree +2 .* ip +- +-$" conset list && prints 0 tree algos '"ip":true' &&
		gives 2 'hash cannot make .*: tree$' conset create "$s.2" --type ip --algo hash
}

unites_and_subtracts()
{
	prints 0 '' conset add "$s" 2001:DB8:1::/48 192.0.2.128/25 192.0.2.0-192.0.2.130 &&
		conset add "$s" 2001:db8::/48 ::ffff:198.51.100.7 &&
		holds '192.0.2.0/24 198.51.100.7 2001:db8::/47' &&
		prints 0 '' conset remove "$s" 192.0.2.64/26 2001:db8:1::/48 &&
		holds '192.0.2.0/26 192.0.2.128/25 198.51.100.7 2001:db8::/48' &&
		prints 1 '' conset remove "$s" 198.51.100.7 198.51.100.8 &&
		prints 0 '' conset remove "$s" 192.0.2.1-192.0.2.254 ::/0 &&
		holds_ranges '192.0.2.0-192.0.2.0 192.0.2.255-192.0.2.255' &&
		conset clear "$s" && holds ''
}

finds()
{
	conset add "$s" 192.0.2.0/24 2001:db8::/32 &&
		prints 0 '' conset contains "$s" 192.0.2.128/25 ::ffff:192.0.2.1 2001:db8::1 &&
		prints 1 '' conset contains "$s" 192.0.2.0/23 &&
		prints 1 '2001:db8::1 192.0.2.255' conset contains "$s" --print 2001:db8::1 \
			192.0.3.0 192.0.2.255 192.0.2.0/23
}

families()
{
	conset add "$s" ::/0 && holds ::/0 && prints 1 '' conset contains "$s" 192.0.2.1 &&
		conset add "$s" 0.0.0.0/0 && holds '0.0.0.0/0 ::/0' &&
		holds_ranges "0.0.0.0-255.255.255.255 ::-$top" &&
		conset remove "$s" ::/80 0.0.0.0/1 &&
		holds_ranges "128.0.0.0-255.255.255.255 ::1:0:0:0-$top"
}

round_trips()
{
	conset add "$s" 0.0.0.0 10.0.0.3-10.0.9.77 255.255.255.255 ::-::5 ::fffe:ffff:fff0-::1:0:0:9 \
		2001:db8::7-2001:db9::3 "$top" && conset dump "$s" --format range >"$tmp/ranges" &&
		prints 0 7 grep -c . "$tmp/ranges" || return
	for format in cidr range; do
		conset dump "$s" --format $format >"$tmp/dump" && conset clear "$s" &&
			conset load "$s" "$tmp/dump" &&
			conset dump "$s" --format range | cmp - "$tmp/ranges" || return
	done
}

wrong_calls()
{
	conset add "$s" 192.0.2.1 || return
	for verb in next prev pop; do
		gives 2 "an ip set, which has no $verb" conset $verb "$s" 192.0.2.1 || return
	done
	gives 2 'an ip set, not a map' conset lookup "$s" 192.0.2.1 &&
		gives 2 'an ip set, not a map' conset store "$s" 192.0.2.1 1 &&
		gives 2 'formats are: cidr range' conset dump "$s" --format hex &&
		gives 2 "'42': not an IPv4 or IPv6" conset add "$s" 192.0.2.2 42 &&
		gives 2 "'::/129': .*0 to 128" conset remove "$s" 192.0.2.1 ::/129 && holds 192.0.2.1
}

ip_calls_on_a_set()
{
	gives 2 '--type ip' conset add "$s" 2001:db8::1 &&
		gives 2 '--type ip' conset contains "$s" ::/0 &&
		gives 2 'keys:2: .*--type ip' load '192.0.2.1\n2001:db8::1' &&
		gives 2 'formats are: dec hex ipv4' conset dump "$s" --format cidr && holds ''
}

# The capacity is 2.
counts_ranges()
{
	conset add "$s" 10.0.0.0/24 10.0.2.0/24 &&
		gives 2 'is full' conset add "$s" ::1 &&
		gives 2 '2 ranges .* 1 more would not fit' conset add "$s" 10.0.1.0/24 ::1 ::3 &&
		gives 2 'splits a range' conset remove "$s" 10.0.0.7 &&
		gives 2 'capacity of 2' load '::1\n::3\n::5' --replace &&
		holds '10.0.0.0/24 10.0.2.0/24' && conset add "$s" 10.0.1.0/24 ::1 &&
		conset raise "$s" 3 && conset remove "$s" 10.0.1.0/24 &&
		holds '10.0.0.0/24 10.0.2.0/24 ::1'
}

# Takes what the set must then hold, a file's text, and options.
feed()
{
	result=$1
	shift
	load "$@" --replace && holds "$result"
}

feeds()
{
	feed '192.0.2.0/24 2001:db8::/47' '192.0.2.0/24 ; a\n2001:db8::/48\n2001:db8:1::/48' &&
		feed '192.0.2.0/24 198.51.100.0/25' \
			'192.0.2.0\t192.0.2.255\t24\t117\n198.51.100.0\t198.51.100.127\t25\t96\n' &&
		feed 203.0.113.0/24 '{"cidr":"203.0.113.0/24","id":"X1"}\n{"records":1}\n' &&
		feed '192.0.2.1 198.51.100.7' '    412 192.0.2.1\n     97 198.51.100.7\n' &&
		feed '192.0.2.1 192.0.2.7 ::9' '192.0.2.1 192.0.2.7 ::9\n' --all &&
		feed 192.0.2.0/24 '"3221225984","3221226239","AA"\n' --column 1-2 &&
		feed 198.51.100.7 '192.0.2.1,198.51.100.7\n' --column 2
}

bad_downloads()
{
	conset add "$s" 10.0.0.0/8 && echo 0.0.0.0/0 >"$tmp/everything" &&
		gives 2 'keys:1: ' load '429 Too Many Requests\n' --replace &&
		gives 2 'keys:[0-9]: ' load '<!DOCTYPE html>\n<p>You are 203.0.113.9</p>\n' --replace &&
		gives 2 'keys:2: .*cut short' load '198.51.100.0/24\n192.0.2.0/2' --replace &&
		gives 2 'keys:1: .*--all' load '192.0.2.1 192.0.2.7 192.0.2.9\n' --replace &&
		gives 2 'is empty .*--min 0' load '# nothing today\n' --replace &&
		gives 2 'empty after --except' load 192.0.2.1 --replace --except "$tmp/everything" &&
		gives 2 '2 entries, and --min asks for 3' load '::1\n::2\n' --replace --min 3 &&
		seq 9999 | sed 's/^/::/' | gzip | head -c 9000 >"$tmp/cut.gz" &&
		gives 2 'cut.gz' conset load "$s" "$tmp/cut.gz" --replace && load '' &&
		holds 10.0.0.0/8 && feed '::2/127' '::2\n::3\n' --min 2 && feed '' '' --min 0
}

several_files()
{
	echo 192.0.2.0/25 | gzip >"$tmp/a.gz" && echo 192.0.2.128/25,2001:db8::/32 >"$tmp/bad" &&
		echo 192.0.2.64/26 >"$tmp/ours" && echo 2001:db8:8000::/33 >"$tmp/theirs" &&
		conset add "$s" 10.0.0.1 192.0.2.64 &&
		gives 2 'bad:1: ' conset load "$s" "$tmp/a.gz" "$tmp/bad" &&
		gives 2 'bad:1: .*--except' conset load "$s" "$tmp/a.gz" --except "$tmp/bad" --skip-bad &&
		gives 2 'cannot open' conset load "$s" "$tmp/a.gz" "$tmp/none" --replace &&
		holds '10.0.0.1 192.0.2.64' &&
		gives 0 "added 1 range to '$s'$" conset load "$s" "$tmp/a.gz" --except "$tmp/ours" &&
		holds '10.0.0.1 192.0.2.0/26 192.0.2.64' &&
		printf '192.0.2.128/25\n2001:db8::/32\n' | gzip | gives 0 'with 3 ranges$' conset load \
			"$s" "$tmp/a.gz" - --except "$tmp/ours" --except "$tmp/theirs" --replace &&
		holds '192.0.2.0/26 192.0.2.128/25 2001:db8::/33'
}

# Takes the last octet. Prints more ranges than one batch or one page of a dump holds.
many_ranges()
{
	seq 0 9999 | awk -v last="$1" '{ print "10." int($1 / 256) "." $1 % 256 "." last }'
}

dumps_one_version()
{
	many_ranges 1 >"$tmp/1" && many_ranges 3 >"$tmp/3" && conset load "$s" "$tmp/1" &&
		conset dump "$s" | cmp - "$tmp/1" || return
	{
		for last in 3 1 3 1 3; do conset load "$s" "$tmp/$last" --replace; done
		touch "$tmp/done"
	} &
	mixed=0
	until [ -e "$tmp/done" ]; do
		conset dump "$s" >"$tmp/dump"
		cmp -s "$tmp/dump" "$tmp/1" || cmp -s "$tmp/dump" "$tmp/3" || mixed=1
	done
	wait
	prints 0 0 echo $mixed && conset dump "$s" | cmp - "$tmp/3"
}

with_ip 'list, info and algos' describes
with_ip 'add is union and remove is subtraction' unites_and_subtracts
with_ip 'contains' finds
with_ip 'the families stay apart' families
with_ip 'a dump loads back' round_trips
with_ip 'calls and keys of other types' wrong_calls
with_set 'a plain set points to --type ip' ip_calls_on_a_set
with_ip 'the capacity counts ranges' counts_ranges --capacity 2
with_ip 'feeds load unedited' feeds
with_ip 'a bad download changes nothing' bad_downloads
with_ip 'several files, gzip and --except' several_files
with_ip 'a dump does not span a replace' dumps_one_version
finish
