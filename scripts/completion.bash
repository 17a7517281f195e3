# Bash completion for twistline. Commands, flags and cables are asked of the program itself.
# shellcheck shell=bash

_twistline() {
    local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=$2 before=$3 choices=
    case $before in
    --engine) choices="auto direct lapack" ;;
    --write) choices="losses touchstone mat report channels none" ;;
    --from) choices="near far" ;;
    --to) choices="s z y" ;;
    --format) choices="ri ma db" ;;
    --touchstone-version) choices="1 2" ;;
    --require) choices="reciprocity passivity symmetry none" ;;
    --via) choices="t a" ;;
    --method) choices="s z y t a" ;;
    --limits) choices="$(echo tia-cat{5e,6,6a}{,-channel,-link}) 10base-t1s 100base-t1 1000base-t1 ansi-1pct" ;;
    --dsl) choices="gfast-106 gfast-212 vdsl2-17a vdsl2-35b" ;;
    cables | rlcg | spice) choices=$("$program" cables | awk 'NR > 1 { print $1 }') ;;
    esac
    if [ "$COMP_CWORD" -eq 1 ]; then
        choices="--help --version $("$program" --help | awk '/^  [a-z]+  / { print $1 }')"
    elif [[ $word == -* ]]; then
        choices="--help $("$program" "$command" --help 2>/dev/null | grep -oE ' --?[a-z][a-z-]*')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _twistline twistline
