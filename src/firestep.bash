# Completion of firestep's command line, for bash-completion.
# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash

_firestep() {
    # shellcheck disable=SC2034 # _init_completion sets all of these
    local cur prev words cword split offered
    _init_completion -s || return
    case $prev in
    -c | --command)
        offered=$("$1" --color=never -c help 2>/dev/null | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p')
        ;;
    --color) offered='auto always never' ;;
    --rules) offered='tina paper' ;;
    -f | --file) ;;
    *)
        [[ $cur == -* ]] && offered='--command --file --interactive --view --keep-going --json
            --rules --color --ascii --help --version'
        ;;
    esac
    if [[ -n $offered ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$cur")
    else
        _filedir
    fi
}

complete -F _firestep firestep
