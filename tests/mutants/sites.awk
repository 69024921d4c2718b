# Usage: awk -v seed=N -f sites.awk FILE...
# Lists every mechanical mutant of C files that clang-format has laid out, one to a line: its lot,
# file, name, from and to, between tabs. The lot depends on the seed, the file's name and the text
# alone, so an edit elsewhere leaves it as it was.

BEGIN {
    OFS = "\t"
    MODULUS = 67108859 # a prime whose square a double holds exactly
    MOST_CONTEXT = 12  # lines
    for (i = 1; i < 256; i++) {
        ordinal[sprintf("%c", i)] = i
    }
    split("< <= <= < > >= >= > == != != ==", words, " ")
    for (i = 1; i in words; i += 2) {
        other_comparison[words[i]] = words[i + 1]
    }
}

FNR == 1 {
    list_file()
    file = FILENAME
    flush_text = ""
}

{
    count = FNR
    is_indented[count] = $0 ~ /^ /
    sub(/^ +/, "")
    lines[count] = $0
    codes[count] = code_of($0)
    flush_text = flush_text $0 "\n"
}

END {
    list_file()
}

# The line with blanks for its comments, and underscores for what its quotes hold.
function code_of(line,    code, at, character, quote) {
    for (at = 1; at <= length(line); at++) {
        character = substr(line, at, 1)
        if (quote != "") {
            if (character == "\\") {
                code = code "_"
                at++
            } else if (character == quote) {
                quote = ""
            }
            code = code "_"
        } else if (substr(line, at, 2) == (in_comment ? "*/" : "/*")) {
            in_comment = !in_comment
            code = code "  "
            at++
        } else if (in_comment) {
            code = code " "
        } else if (character == "\"" || character == "'") {
            quote = character
            code = code "_"
        } else {
            code = code character
        }
    }
    sub(/ +$/, "", code)
    return code
}

function lot(text,    at, state) {
    text = seed " " text " " seed
    for (at = 1; at <= length(text); at++) {
        state = (state * state + state * 8191 + ordinal[substr(text, at, 1)] + at) % MODULUS
    }
    return state
}

function is_unique(text) {
    return index(substr(flush_text, index(flush_text, text) + 1), text) == 0
}

# Sets `before` to as many earlier lines as make line `row` unique, in a table's notation.
function anchor(row,    first, text) {
    text = lines[row]
    before = ""
    for (first = row - 1; !is_unique(text); first--) {
        if (first < 1 || row - first > MOST_CONTEXT) {
            return 0
        }
        text = lines[first] "\n" text
        before = lines[first] "\\n" before
    }
    return text !~ /\\n/
}

function offer(row, kind, changed,    from, to) {
    if (anchor(row)) {
        from = before lines[row]
        to = before changed
        print lot(file from to), file, kind (owner == "" ? "" : " in " owner), from, to
    }
}

function replaced(row, at, width, text) {
    return substr(lines[row], 1, at - 1) text substr(lines[row], at + width)
}

function offer_comparisons(row,    at, width, other) {
    for (at = 1; match(substr(codes[row], at), / ([<>]=?|[=!]=)( |$)/); at += width) {
        at += RSTART
        width = substr(codes[row], at + 1, 1) == "=" ? 2 : 1
        other = other_comparison[substr(codes[row], at, width)]
        offer(row, "comparison", replaced(row, at, width, other))
    }
}

# A hexadecimal number has its lowest bit turned, an integer gains one, and a real is doubled.
function other_constant(number,    last, suffix) {
    if (match(number, /[uUlL]+$/)) {
        suffix = substr(number, RSTART)
        number = substr(number, 1, RSTART - 1)
    }
    if (number ~ /^0x[0-9A-Fa-f]+$/) {
        last = index("0123456789ABCDEF", toupper(substr(number, length(number))))
        return substr(number, 1, length(number) - 1) substr("1032547698BADCFE", last, 1) suffix
    }
    if (number ~ /^[0-9]+$/) {
        return sprintf("%.0f", number + 1) suffix
    }
    return number + 0 == 0 ? "1.0" : "(2 * " number ")"
}

function offer_constants(row,    at, width, token) {
    for (at = 1; match(substr(codes[row], at), /([0-9.]+e[-+]?[0-9]+|[A-Za-z0-9_.]+)/); at += width) {
        at += RSTART - 1
        width = RLENGTH
        token = substr(codes[row], at, width)
        if (token ~ /^[0-9]/) {
            offer(row, "constant", replaced(row, at, width, other_constant(token)))
        }
    }
}

# A call, an assignment, or a step of a counter; never a declaration or a return.
function offer_drop(row, previous,    code) {
    code = codes[row]
    if (!is_indented[row] || previous !~ /[;{}:]$/ || code ~ /^(if|for|while|switch|return) /) {
        return
    }
    if (code ~ /^[*a-z(][^ =]*(\[[^=]*\][^ =]*)? ([-+*\/%&|^]|<<|>>)?=( |$)/ ||
        code ~ /^[a-z][^ =]*\(/ || code ~ /^[^ ]*(\+\+|--);$/) {
        offer(row, "dropped statement", code ~ /;$/ ? "" : "if (0) " lines[row])
    }
}

function list_file(    row, previous, in_function) {
    for (row = 1; row <= count; row++) {
        if (codes[row] == "" || codes[row] ~ /^(#(include|if|pragma)|_Static_assert|static_assert)/) {
            continue
        }
        if (!is_indented[row] && codes[row] != "{") {
            in_function = in_function && codes[row] != "}"
            owner = ""
            if (match(codes[row], /[A-Za-z0-9_]+(\(|\[| =)/)) {
                owner = substr(codes[row], RSTART)
                sub(/[^A-Za-z0-9_].*/, "", owner)
            }
        }
        in_function = in_function || (codes[row] == "{" && !is_indented[row])
        offer_comparisons(row)
        offer_constants(row)
        if (in_function) {
            offer_drop(row, previous)
        }
        previous = codes[row]
    }
}
