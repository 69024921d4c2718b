# shellcheck shell=bash
# Reads tables of mutants into these arrays, and applies one.

tables=() names=() files=() froms=() tos=() runs=() sayings=()

# keep_stanza TABLE MATCH: adds the caller's `stanza`, if its name holds MATCH.
keep_stanza() {
    local key
    [ -n "${stanza[mutant]:-}" ] || return 0
    for key in file from to run; do
        if [ -z "${stanza[$key]+set}" ]; then
            echo "$1: '${stanza[mutant]}' has no '$key'" >&2
            return 1
        fi
    done
    if [[ ${stanza[mutant]} == *"$2"* ]]; then
        tables+=("$(basename "$1" .mutants)") names+=("${stanza[mutant]}")
        files+=("${stanza[file]}") froms+=("${stanza[from]}") tos+=("${stanza[to]}")
        runs+=("${stanza[run]}") sayings+=("${stanza[says]:-}")
    fi
    unset 'stanza[from]' 'stanza[to]' 'stanza[says]'
}

# read_table TABLE MATCH
read_table() {
    local -A stanza=()
    local line lines key value
    [ -r "$1" ] || { echo "There is no table $1" >&2 && return 1; }
    mapfile -t lines <"$1"
    for line in "${lines[@]}"; do
        key=${line%%:*} value=${line#*:}
        case $key in
        '' | '#'*) continue ;;
        mutant) keep_stanza "$1" "$2" || return ;;
        file | from | to | run | says) ;;
        *) echo "$1: unknown key in: $line" >&2 && return 1 ;;
        esac
        stanza[$key]=${value# }
    done
    keep_stanza "$1" "$2"
}

# mutate FILE FROM TO OUTPUT: prints the cause if it cannot. Indentation is dropped where FROM spans
# lines; C and Lua do not mind.
mutate() {
    local text from=${2//\\n/$'\n'} to=${3//\\n/$'\n'} after
    [ -f "$1" ] || { echo "there is no such file" && return 1; }
    if [[ $from == *$'\n'* ]]; then
        text=$(sed 's/^ *//' "$1")
    else
        text=$(<"$1")
    fi
    [[ -n $from && $text == *"$from"* ]] || { echo "'$2' is not in the file" && return 1; }
    after=${text#*"$from"}
    [[ $after != *"$from"* ]] || { echo "'$2' is in the file more than once" && return 1; }
    [ "$from" != "$to" ] || { echo "it changes nothing" && return 1; }
    printf '%s\n' "${text/"$from"/"$to"}" >"$4"
}
