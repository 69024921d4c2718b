# shellcheck shell=bash
# Help, suggestions and refusals that all commands share.

# shellcheck source=harness/cli/completion.sh
. "$ROOT/harness/cli/completion.sh"

commands() {
    _nandrig_commands nandrig
}

test_every_command_has_help_with_an_example() {
    [ "$(commands | wc -l)" -ge 3 ]
    for command in $(commands); do
        exits 0 nandrig "$command" --help
        has stdout "Usage: nandrig $command"
        sed -n '/^Example/,$p' stdout >example
        has example "nandrig $command"
    done
}

test_every_command_refuses_an_unknown_flag() {
    [ "$(commands | wc -l)" -ge 3 ]
    for command in $(commands); do
        exits 2 nandrig "$command" --hlep
        has stderr "'--hlep'"
        has stderr "'--help'"
    done
}

test_no_command_prints_help_as_an_error() {
    exits 2 nandrig
    has stderr Usage:
    [ ! -s stdout ]
}

test_mistyped_names_get_suggestions() {
    exits 2 nandrig confrom
    has stderr "'conform'"
    exits 2 nandrig conform --sed 3
    has stderr "'--seed'"
    exits 2 nandrig conform --part F50L4G41X
    has stderr "'F50L4G41XB'"
    exits 2 nandrig conform --profile hrash
    has stderr "'harsh'"
    exits 2 nandrig conform --part F50L4G41XB identiy
    has stderr "'identity'"
}

test_bad_values_are_refused_by_flag() {
    while read -r flag value; do
        exits 2 nandrig conform "$flag" "$value"
        has stderr "$flag"
        [ ! -e out ]
    done <<'END'
--seed -1
--seed 1.5
--seed 99999999999999999999
--jobs 0
--jobs two
--timing slow
--time-limit 0
--time-limit 3parsecs
--memory-limit nan
END
    exits 2 nandrig conform --seed
    has stderr --seed
}

test_part_names_match_in_any_case() {
    exits 0 nandrig conform identity --part=f50l4g41Xb
    json out/result.json '.checks | length > 0 and all(.part == "F50L4G41XB")'
}

test_an_out_folder_that_cannot_be_made_is_refused() {
    echo precious >file
    exits 2 nandrig conform identity --out file/below
    has stderr 'cannot make the folder file'
    has file precious
}

test_a_full_stdout_is_a_failure_of_the_tool() {
    local status=0
    nandrig parts >/dev/full 2>stderr || status=$?
    [ "$status" -eq 3 ]
    has stderr stdout
}

test_an_unknown_cpu_path_is_refused() {
    NANDRIG_CPU=abacus exits 2 nandrig conform identity
    has stderr NANDRIG_CPU
    has stderr portable
}
