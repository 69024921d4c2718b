# shellcheck shell=bash
# The manual's links, commands and flags exist.

pages() {
    echo "$ROOT/README.md" "$ROOT/tests/mutants/README.md"
    find "$ROOT/docs" -name '*.md'
}

anchors_of() {
    sed -n 's/^##* //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9_\n-'
}

test_every_link_leads_somewhere() {
    local page link target links=0
    for page in $(pages); do
        while read -r link; do
            target=$(dirname "$page")/${link%%#*}
            [[ $link != '#'* ]] || target=$page
            [ -e "$target" ] || fail "$page: there is no $link"
            [[ $link != *'#'* ]] || grep -qxF "${link#*#}" <<<"$(anchors_of "$target")" ||
                fail "$page: there is no heading $link"
            links=$((links + 1))
        done < <(grep -oP '\]\(\K(?!https?:)[^) ]+(?=\))' "$page")
    done
    [ "$links" -gt 50 ]
}

test_every_flag_on_a_command_line_exists() {
    local page line command flag flags=0
    for page in $(pages); do
        while read -r _ command line; do
            exits 0 nandrig "$command" --help
            for flag in $line; do
                [[ $flag == --?* ]] || continue
                grep -qE -- "^  $flag( |$)" stdout || fail "$page: $command has no $flag"
                flags=$((flags + 1))
            done
        done < <(grep -oP '(^|\x60|build/)\Knandrig [a-z]+ [^\x60#&|]*--[^\x60#&|]*' "$page")
    done
    [ "$flags" -gt 30 ]
}

test_the_finding_in_the_readme_is_as_it_prints() {
    # shellcheck disable=SC2016 # The dollar is sed's.
    local finding='/^FAIL  powercut: /,${p; /reproduce:/q}'
    sed -n "$finding" "$ROOT/README.md" >shown
    ln -s "$BUILD" build
    exits 1 sh -c "$(sed -n 's/^ *reproduce: //p' shown)"
    sed -n "$finding" stdout | diff shown -
}
