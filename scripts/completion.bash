# Bash completion for twistline. Commands, flags and cables are asked of the program itself.
# shellcheck shell=bash

_twistline() {
    local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=$2 before=$3 choices=
    case $before in
    --engine) choices="auto direct lapack" ;;
    --write) choices="losses touchstone mat report channels none" ;;
    --to) choices="s z y" ;;
    --format) choices="ri ma db" ;;
    --via) choices="t a" ;;
    --method) choices="s z y t a" ;;
    --limits) choices="tia-cat5e tia-cat6 tia-cat6a ansi-1pct" ;;
    cables | rlcg) choices=$("$program" cables | awk 'NR > 1 { print $1 }') ;;
    esac
    if [ "$COMP_CWORD" -eq 1 ]; then
        choices="--help --version $("$program" --help | awk '/^  [a-z]+  / { print $1 }')"
    elif [[ $word == -* ]]; then
        choices="--help $("$program" "$command" --help 2>/dev/null | grep -oE ' --?[a-z][a-z-]*')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _twistline twistline
