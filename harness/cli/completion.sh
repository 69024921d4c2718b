# shellcheck shell=bash
# Bash completion for nandrig. It asks the program, so it knows every command, flag and part.

_nandrig_commands() {
    "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

_nandrig_choices() {
    local program=$1 current=$2 previous=$3
    if [ "$COMP_CWORD" -eq 1 ]; then
        _nandrig_commands "$program"
        echo --help --version
    elif [ "$previous" = help ]; then
        _nandrig_commands "$program"
    elif [ "$COMP_CWORD" -eq 2 ] && [ "$previous" = image ] && [[ $current != -* ]]; then
        "$program" image --help | sed -n 's/^  \([a-z]*\) IMAGE.*/\1/p'
    elif [ "$previous" = --part ] || [ "$previous" = --show ]; then
        "$program" parts | sed -n 's/^\([A-Z][^ ]*\) (.*/\1/p'
    elif [ "$previous" = --profile ]; then
        echo ideal datasheet harsh
    elif [ "$previous" = --timing ]; then
        echo typ max
    elif [[ $current == -* ]]; then
        "$program" "${COMP_WORDS[1]}" --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p'
    fi
}

_nandrig() {
    mapfile -t COMPREPLY < <(compgen -W "$(_nandrig_choices "$@" 2>/dev/null)" -- "$2")
}

complete -o default -F _nandrig nandrig
