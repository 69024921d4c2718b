# shellcheck shell=bash
# nandrig gate. make gate runs the project's own.

SAMPLES=$ROOT/tests/cli/gate

# gate_file STEPS [MORE KEYS]
gate_file() {
    printf '{ "format": "nandrig-gate", "version": 1, "steps": [%s]%s }\n' "$1" "${2:+, $2}" >gate.json
}

CAMPAIGN='{ "command": "run", "files": ["*.lua"] }'
BASELINE='"baseline": "base.json"'

two_cases() {
    cat >a.lua <<'END'
case("one", function() end)
case("two", function() assert(not os.getenv("BREAK"), "broken") end)
END
}

fails_with() {
    exits 1 nandrig gate gate.json
    json out/result.json "[.checks[] | select(.outcome == \"failed\") | .finding] == [\"$1\"]"
    has out/junit.xml "$1"
    has out/summary.md "$1"
    has out/index.html "$1"
}

test_a_finding_fails_until_it_is_waived_and_no_baseline_excuses_it() {
    two_cases
    gate_file "$CAMPAIGN" "$BASELINE"
    BREAK=1 exits 1 nandrig gate gate.json --update-baseline
    BREAK=1 fails_with run/a.lua/two
    BREAK=1 exits 1 sh -c "$(jq -r '.checks[1].reproduce' out/result.json)"
    gate_file "$CAMPAIGN" "$BASELINE"', "waivers": [{ "id": "run/a.lua/two", "reason": "ticket 7" }]'
    BREAK=1 exits 0 nandrig gate gate.json
    has out/junit.xml '<skipped message="waived: ticket 7"'
    lacks stdout 'matches no finding'
    exits 0 nandrig gate gate.json
    has stdout 'matches no finding, and can go: run/a.lua/two'
}

test_a_waiver_names_its_cause() {
    local step='{ "command": "project", "part": "F50L4G41XB", "life": "400y" }'
    local id='project/endurance/the required life (F50L4G41XB)'
    gate_file "$step" "\"waivers\": [{ \"id\": \"$id\", \"reason\": \"r\" }]"
    fails_with "$id [endurance.life]"
}

test_a_cases_waiver_covers_no_other_failure_of_it() {
    local waiver='"waivers": [{ "id": "run/a.lua/c", "reason": "r" }]'
    cat >a.lua <<'END'
case("passes", function() end)
case("c", function() dofile("body") end)
END
    gate_file '{ "command": "run", "files": ["a.lua"], "memory-limit": "16MiB" }' "$waiver"
    echo 'error("known")' >body
    exits 0 nandrig gate gate.json
    while IFS='|' read -r body cause; do
        echo "$body" >body
        fails_with "run/a.lua/c $cause"
    done <<'END'
expect.equal(1, 2)|[campaign.expect]
nandrig.open("F50L4G41XB"):spi("\x10\0\0\0")|(F50L4G41XB) [spi.write.not-enabled]
os.execute("kill -KILL $PPID")|[campaign.crash]
string.rep("x", 1 << 26)|[campaign.memory-limit]
END
    echo 'while true do end' >body
    gate_file '{ "command": "run", "files": ["a.lua"], "case": "c", "time-limit": "0.3s" }' "$waiver"
    fails_with 'run/a.lua/c [campaign.time-limit]'
}

test_a_lost_input_of_the_corpus_fails() {
    mkdir -p corpus/file-text
    echo a >corpus/file-text/a
    echo b >corpus/file-text/b
    gate_file '{ "command": "replay", "files": ["corpus"] }' \
        "$BASELINE"', "tolerance": { "either_way": true }'
    exits 0 nandrig gate gate.json --update-baseline
    echo c >corpus/file-text/c
    exits 0 nandrig gate gate.json
    rm corpus/file-text/[ac]
    fails_with baseline.figure
    has stdout 'inputs replayed fell from 2 to 1'
}

test_a_check_that_is_now_skipped_fails() {
    gate_file '{ "command": "powercut", "target": "ref", "part": "F50L4G41XB", "cuts": 8 }' "$BASELINE"
    exits 0 nandrig gate gate.json --update-baseline --baseline true.json
    jq --slurpfile result out/result.json \
        '.runs.powercut.checks += [$result[0].checks[] | select(.outcome == "skipped").name]' \
        true.json >base.json
    fails_with baseline.vanished
}

test_a_check_that_vanishes_fails() {
    two_cases
    gate_file "$CAMPAIGN" "$BASELINE"
    exits 0 nandrig gate gate.json --update-baseline
    sed -i '/"two"/d' a.lua
    fails_with baseline.vanished
    has stdout a.lua/two
    exits 0 nandrig gate gate.json --update-baseline
    has stdout 'The new baseline accepts, in run: 1 of 2 checks vanished'
    two_cases
    exits 0 nandrig gate gate.json
    has stdout 'New since the baseline'
    gate_file '{ "command": "run", "name": "other", "files": ["a.lua"] }' "$BASELINE"
    fails_with baseline.vanished
}

test_lost_clause_coverage_fails() {
    echo 'case("c", CLAIM, function() assert(nandrig.open("F50L4G41XB")) end)' >template
    sed 's/CLAIM/{ "spi.id.bytes" }/' template >a.lua
    gate_file "$CAMPAIGN" "$BASELINE"
    exits 0 nandrig gate gate.json --update-baseline
    sed 's/CLAIM, //' template >a.lua
    fails_with baseline.coverage
    has stdout 'spi.id.bytes (F50L4G41XB)'
}

# with_figure STATUS FIGURE FACTOR: the baseline's figure is that many times the present one.
with_figure() {
    jq "(.runs[].figures | select(has(\"$2\")) | .[\"$2\"]) |= (tonumber * $3 | tostring)" \
        true.json >base.json
    exits "$1" nandrig gate gate.json
}

test_life_may_fall_only_by_its_tolerance() {
    local step='{ "command": "project", "part": "F50L4G41XB" }' life='F50L4G41XB life_years'
    gate_file "$step" "$BASELINE"', "tolerance": { "life": "20%" }'
    exits 0 nandrig gate gate.json --update-baseline --baseline true.json
    with_figure 0 "$life" 1.24
    with_figure 1 "$life" 1.26
    has stdout 'life_years fell from'
    with_figure 0 "$life" 0.5
    has stdout 'keeps the gain'
    gate_file "$step" "$BASELINE"', "tolerance": { "either_way": true }'
    with_figure 1 "$life" 0.5
}

test_write_amplification_may_rise_only_by_its_tolerance() {
    gate_file '{ "command": "powercut", "soak": true, "target": "ref", "part": "F50L4G41XB",
        "blocks": "0:8", "accelerate": 20000 }' \
        "$BASELINE"', "tolerance": { "write_amplification": "25%" }'
    exits 0 nandrig gate gate.json --update-baseline --baseline true.json
    with_figure 0 write_amplification 0.81
    with_figure 1 write_amplification 0.79
    has stdout 'write_amplification rose from'
    jq '.runs[].figures.life_years = "3"' true.json >base.json
    fails_with baseline.figure
    has stdout 'no longer measured'
}

test_a_gate_that_shows_nothing_fails() {
    gate_file ''
    exits 2 nandrig gate gate.json
    has stderr 'nothing would run'
    two_cases
    gate_file "$CAMPAIGN"', { "command": "qualify", "target": "ref", "part": "F50L4G41XB",
        "case": "run.pages" }'
    exits 1 nandrig gate gate.json
    has stdout 'no check ran, so this run shows nothing'
    echo 'case("c", function() error("no") end)' >a.lua
    gate_file "$CAMPAIGN" '"waivers": [{ "id": "run/a.lua/c", "reason": "r" }]'
    exits 1 nandrig gate gate.json
    has stdout 'all that ran is waived'
}

test_a_broken_run_leaves_no_pass_and_keeps_the_baseline() {
    two_cases
    gate_file "$CAMPAIGN" "$BASELINE"
    exits 0 nandrig gate gate.json --update-baseline
    cp base.json before.json
    echo 'case(' >a.lua
    exits 2 nandrig gate gate.json --update-baseline
    has stderr a.lua:2
    json out/result.json '.verdict == "failed"'
    [ ! -e out/run/result.json ]
    [ ! -e out/new-baseline.json ]
    cmp base.json before.json
    exits 2 nandrig gate gate.json --shard 1/1
    [ ! -e out/shard.json ]
}

test_a_refused_gate_leaves_no_old_pass() {
    two_cases
    gate_file "$CAMPAIGN"
    exits 0 nandrig gate gate.json
    exits 0 nandrig gate gate.json --baseline out/new-baseline.json
    rm a.lua
    exits 2 nandrig gate gate.json
    [ "$(ls out)" = run ]
}

test_the_baseline_depends_on_no_order_and_no_folder() {
    mkdir 'c[i]' && cd 'c[i]' || return
    two_cases
    cp "$ROOT/harness/examples/parts/spinand-2gb.json" chip.json
    gate_file "$CAMPAIGN"', { "command": "project", "part": "F50L4G41XB,chip.json" },
        { "command": "qualify", "target": "ref", "part": ["chip.json"], "case": "init.geometry" }' "$BASELINE"
    exits 0 nandrig gate gate.json --update-baseline --jobs 1
    cd ..
    tac 'c[i]/a.lua' >reversed && mv reversed 'c[i]/a.lua'
    exits 0 nandrig gate 'c[i]/gate.json'
    cmp 'c[i]/base.json' out/new-baseline.json
    has out/new-baseline.json 'chip.json life_years'
    grep -o 'href="[^"]*' out/index.html | cut -c7- | while read -r link; do
        [ -f "out/$link" ]
    done
    has out/index.html 'href="qualify-chip/index.html"'
}

test_a_full_path_keeps_its_id() {
    two_cases
    gate_file "{ \"command\": \"run\", \"files\": [\"$PWD/a.lua\", \"a.lua\"] }" "$BASELINE"
    exits 0 nandrig gate gate.json --update-baseline
    exits 0 nandrig gate "$PWD/gate.json"
}

test_junit_has_the_shape_and_the_counts_that_servers_read() {
    cat >a.lua <<'END'
case("passes", function() nandrig.note("a note") end)
case("fails", function() expect.equal(1, 2) end)
case("is waived", function() error("no") end)
END
    gate_file "$CAMPAIGN" '"waivers": [{ "id": "run/a.lua/is waived", "reason": "r" }]'
    exits 1 nandrig gate gate.json
    xmllint --noout --dtdvalid "$SAMPLES/junit.dtd" out/junit.xml out/run/junit.xml
    [ "$(xmllint --xpath 'concat(/*/@tests, /*/@failures, sum(//testsuite/@tests),
        sum(//testsuite/@failures), sum(//@skipped))' out/junit.xml)" = 31311 ]
}

test_names_stay_text() {
    cat >a.lua <<'END'
case("<img src=x> [a](b) ```` @all", function() error("</pre>\n```\n<b>") end)
END
    # shellcheck disable=SC2016
    gate_file "$CAMPAIGN" '"waivers": [{ "id": "`<i>` | x\n```\n<i>", "reason": "a\n# b \\| <u>" }]'
    exits 1 nandrig gate gate.json
    xmllint --noout out/junit.xml
    lacks out/index.html '<img'
    lacks out/index.html '<u>'
    cmark-gfm --unsafe -e table -e autolink out/summary.md >summary.html
    has summary.html '&lt;img src=x&gt;'
    has summary.html '&lt;u&gt;</code></td>'
    ! grep -E '<(img|a|b|i|u|h1)[ >]' summary.html
}

test_mistakes_are_refused_before_anything_runs() {
    two_cases
    while IFS='|' read -r step more words; do
        gate_file "$CAMPAIGN${step:+, $step}" "$more"
        exits 2 nandrig gate gate.json
        has stderr "$words"
        [ ! -e out ]
    done <<'END'
{ "command": "qualfy" }||step 2: there is no command 'qualfy'
{ "command": "conform", "prat": "x" }||'part'
{ "command": "conform", "part": "F50L4G41X" }||'F50L4G41XB'
{ "command": "conform", "part": true }||"part" takes NAME
{ "command": "conform", "part": [] }||one or more
{ "command": "conform", "out": "x" }||not for a step
{ "command": "conform", "name": "../x" }||letters, digits
{ "command": "conform", "seed": "1..99999" }||at most 10000 runs
{ "command": "conform", "seed": [1, 1] }||two runs would be called 'conform-seed-1'
{ "command": "run", "files": ["a.lua"] }||its own "name"
{ "command": "run", "name": "b", "files": ["b*.lua"] }||no file matches 'b*.lua'
|"waivers": [{ "id": "x", "reason": " " }]|waiver 1: it needs
|"waviers": []|'waivers'
|"tolerance": { "life": 5 }|such as "5%"
|"baseline": "absent.json"|--update-baseline makes it
END
    gate_file "$CAMPAIGN"
    cp gate.json before.json
    exits 2 nandrig gate gate.json --baseline gate.json --update-baseline
    cmp gate.json before.json
}

test_the_frozen_files_open_and_newer_ones_are_refused() {
    exits 0 nandrig gate "$SAMPLES/gate-v1.json"
    json out/result.json '[.checks[] | select(.suite == "baseline")] | length >= 4'
    jq '.version = 2' "$SAMPLES/baseline-v1.json" >newer.json
    exits 2 nandrig gate "$SAMPLES/gate-v1.json" --baseline newer.json
    has stderr 'version 2'
    jq '.version = 2' "$SAMPLES/gate-v1.json" >newer.json
    exits 2 nandrig gate newer.json
    has stderr 'version 2'
}

test_the_projects_gate_includes_the_built_in_one() {
    exits 0 nandrig gate --show-default
    jq -e --slurpfile own "$ROOT/.ci/gate.json" '.steps | length > 3 and . - $own[0].steps == []' stdout
}
