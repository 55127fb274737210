#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The man page, the manual and the completion cover all that --help shows.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
top=$(dirname "$0")/../..
page=$top/tools/conset/conset.1
# shellcheck source=tools/conset/completion.bash
. "$top/tools/conset/completion.bash"

commands=$(conset no-such-command 2>&1 | sed 's/.*the commands are: //')

# Stands in for the module, which has two algorithms and two sets.
conset()
{
	case $* in
	'algos --json') printf '{"algo":"%s","next":true}\n' lazy tree ;;
	'list --json') printf '{"name":"%s","algo":"tree"}\n' bad jobs ;;
	*) command conset "$@" ;;
	esac
}

# Takes the words that must be offered, and those typed, of which the last is incomplete.
offers()
{
	COMP_WORDS=(conset "${@:2}") COMP_CWORD=$(($# - 1))
	_conset conset
	echo "offered: ${COMPREPLY[*]}; wanted: $1"
	[ "$(printf '%s\n' "${COMPREPLY[@]}" | sort)" = "$(grep -oE '[^ ]+' <<<"$1" | sort)" ]
}

options_in()
{
	sed 's/\\-/-/g' | grep -oE -- '--[a-z-]+' | sort -u
}

options_of()
{
	conset "$1" --help | grep -E '^(usage:|  --)' | options_in
}

in_the_man_page()
{
	sed -nE "/^\.SS conset $1( |$)/,/^\.S[SH]/p" "$page" >"$tmp/section"
	[ -s "$tmp/section" ] && diff <(options_of "$1") <(options_in <"$tmp/section")
}

in_the_manual()
{
	grep -q "conset $1" "$top/docs/command.md" &&
		! options_of "$1" | grep -vxFf <(cat "$top"/docs/{command,checker}.md | options_in)
}

formats_cleanly()
{
	groff -man -ww -z "$page" 2>"$tmp/warnings" && ! grep . "$tmp/warnings"
}

check 'the man page formats cleanly' formats_cleanly
check 'completes commands' offers "$commands --help --version" ''
for command in $commands; do
	check "$command --help" gives 0 "^usage: conset $command" conset "$command" --help
	check "$command is in the man page" in_the_man_page "$command"
	check "$command is in the manual" in_the_manual "$command"
	check "completes $command's options" offers "$(options_of "$command") --help" "$command" --
done
touch "$tmp/a.txt"
check 'completes sets' offers 'bad jobs' dump ''
check 'completes sets after options' offers jobs pop --timeout 5 --wait j
check 'completes no key' offers '' add bad ''
check 'completes no new name' offers '' create ''
check 'completes files' offers "$tmp/a.txt" load --replace bad "$tmp/a"
check 'completes more files' offers "$tmp/a.txt" load bad --min 1 b.txt "$tmp/a"
check 'completes an allowlist' offers "$tmp/a.txt" load bad --except "$tmp/a"
check 'completes several sets' offers jobs save bad j
check 'completes a saved file' offers "$tmp/a.txt" restore "$tmp/a"
check 'completes algorithms' offers 'lazy tree' create x --algo ''
check 'completes types' offers 'set map ip' create x --type ''
check 'completes sets after a condition' offers jobs store --if 5 j
check 'completes lists of them' offers tree,lazy hammer --algo tree,l
check 'completes a sweep' offers sweep hammer --zipf --threads s
check 'completes a sweep in a list' offers 3,sweep hammer --threads 3,s
check 'completes after =' offers 'dec hex ipv4' next bad --format =
check 'completes the formats of ranges' offers 'dec hex ipv4 cidr range' dump bad --format ''
check 'completes users' offers root create x --owner = roo
finish
