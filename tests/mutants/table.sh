# shellcheck shell=bash
# Reads tables of mutants into these arrays, and applies one.

tables=() names=() files=() froms=() tos=() runs=() sayings=() equivalences=() excuses=()
declare -gA whole_texts=() flush_texts=()
shopt -u patsub_replacement 2>/dev/null

# keep_stanza TABLE MATCH: adds the caller's `stanza`, if its name matches.
keep_stanza() {
    local key table=${1##*/}
    [ -n "${stanza[mutant]:-}" ] || return 0
    for key in file from to; do
        if [ -z "${stanza[$key]+set}" ]; then
            echo "$1: '${stanza[mutant]}' has no '$key'" >&2
            return 1
        fi
    done
    if [[ ${stanza[mutant]} =~ $2 ]]; then
        tables+=("${table%.mutants}") names+=("${stanza[mutant]}")
        files+=("${stanza[file]}") froms+=("${stanza[from]}") tos+=("${stanza[to]}")
        runs+=("${stanza[run]:-}") sayings+=("${stanza[says]:-}")
        equivalences+=("${stanza[equivalent]:-}") excuses+=("${stanza[survives]:-}")
    fi
    unset 'stanza[from]' 'stanza[to]' 'stanza[says]' 'stanza[equivalent]' 'stanza[survives]'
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
        file | from | to | run | says | equivalent | survives) ;;
        *) echo "$1: unknown key in: $line" >&2 && return 1 ;;
        esac
        stanza[$key]=${value# }
    done
    keep_stanza "$1" "$2"
}

# locate FILE FROM TO: sets `text`, `from` and `to`, or sets `problem` and fails. Indentation is
# dropped where FROM spans lines; C and Lua do not mind.
locate() {
    from=${2//\\n/$'\n'} to=${3//\\n/$'\n'} problem=''
    if [ ! -f "$1" ]; then
        problem="there is no such file"
        return 1
    fi
    if [[ $from == *$'\n'* ]]; then
        text=${flush_texts[$1]:=$(sed 's/^ *//' "$1")}
    else
        text=${whole_texts[$1]:=$(<"$1")}
    fi
    if [[ -z $from || $text != *"$from"* ]]; then
        problem="'$2' is not in the file"
    elif [[ $text == *"$from"*"$from"* ]]; then
        problem="'$2' is in the file more than once"
    elif [ "$from" = "$to" ]; then
        problem="it changes nothing"
    fi
    [ -z "$problem" ]
}

# mutate FILE FROM TO OUTPUT: sets and prints `problem` if it cannot.
mutate() {
    locate "$1" "$2" "$3" || { echo "$problem" >&2 && return 1; }
    printf '%s\n' "${text/"$from"/"$to"}" >"$4"
}
