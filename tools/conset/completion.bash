# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Bash completion for conset(1). Commands and options come from its --help.

# Reads the choices, one a line, and offers those that fit, after an optional prefix.
_conset_offer()
{
	local choice

	while IFS= read -r choice; do
		[[ $1$choice != "$cur"* ]] || COMPREPLY+=("$1$choice")
	done
}

_conset_files()
{
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -f -- "$cur")
}

# Prints the names from the subcommand $1, algos or list. The name is the first JSON field.
_conset_names()
{
	"$program" "$1" --json 2>/dev/null | cut -d '"' -f 4
}

_conset_value()
{
	case $1 in
	--algo)
		if [[ $command == hammer && $cur == *,* ]]; then
			_conset_offer "${cur%,*}," < <(_conset_names algos)
		else
			_conset_offer '' < <(_conset_names algos; [[ $command != hammer ]] || echo all)
		fi
		;;
	--threads) _conset_offer "${cur%"${cur##*,}"}" <<<sweep ;;
	--type) _conset_offer '' < <(printf '%s\n' set map ip) ;;
	--format)
		_conset_offer '' < <(printf '%s\n' dec hex ipv4)
		[[ $command != dump ]] || _conset_offer '' < <(printf '%s\n' cidr range)
		;;
	--ttl) _conset_offer '' <<<forever ;;
	--owner) _conset_offer '' < <(compgen -u) ;;
	--group) _conset_offer '' < <(compgen -g) ;;
	--keys | --history | --except | --output) _conset_files ;;
	esac
}

# Takes the operand's position, from 0.
_conset_operand()
{
	case $command:$1 in
	check:0 | restore:0 | load:[1-9]*) _conset_files ;;
	hammer:* | algos:* | list:* | create:*) ;;
	*:0 | save:*) _conset_offer '' < <(_conset_names list) ;;
	esac
}

_conset()
{
	local program=${1/#\~\//$HOME/} command=${COMP_WORDS[1]} cur=${COMP_WORDS[COMP_CWORD]}
	local help word option='' operands=0

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		_conset_offer '' < <("$program" --help 2>/dev/null |
			sed -n '/^Examples/q; s/^  \([a-z]\+\) .*/\1/p'
			printf '%s\n' --help --version)
		return
	fi

	help=$("$program" "$command" --help 2>/dev/null) || return 0
	# Bash makes three words of --algo=tree.
	for word in "${COMP_WORDS[@]:2:COMP_CWORD-2}"; do
		if [[ $option ]]; then
			[[ $word == = ]] || option=
		elif [[ $word != --* ]]; then
			operands=$((operands + 1))
		elif [[ $help == *"  $word "[[:upper:]]* ]]; then
			option=$word
		fi
	done

	if [[ $option ]]; then
		cur=${cur#=}
		_conset_value "$option"
	elif [[ $cur == -* ]]; then
		_conset_offer '' < <(sed -n 's/^  \(--[a-z-]\+\).*/\1/p' <<<"$help"; echo --help)
	else
		_conset_operand "$operands"
	fi
}

complete -F _conset conset
