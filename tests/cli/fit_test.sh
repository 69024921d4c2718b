# shellcheck shell=bash
# nandrig fit.

SAMPLE=$ROOT/harness/examples/measurements.csv
TRUTH=$ROOT/tests/cli/fit/truth.json

# Each parameter is within 3.3 standard errors of the truth, and those errors are small.
test_a_fit_recovers_what_was_measured_on_the_model() {
    exits 0 nandrig run "$ROOT/tests/cli/fit/measure.lua" --profile "$TRUTH" --seed 2 --out lab
    jq -r '.checks[0].notes[]' lab/result.json >measured.csv
    exits 0 nandrig fit measured.csv --part F50L4G41XB
    jq -s '.[0].parameters as $truth | .[1] as $found | $found.fit | [range(.parameters | length) as $i
        | .parameters[$i] as $name
        | {error: (.log_covariance[$i][$i] | sqrt), off: ($found.parameters[$name] / $truth[$name] | log)}]' \
        "$TRUTH" out/profile.json >errors.json
    json errors.json 'length == 10 and all(.[]; (.off | fabs) < 3.3 * .error and .error < 0.5)'
    json out/profile.json '.source | contains("Simulated")'
}

test_the_profile_gives_a_projection_its_bands() {
    exits 0 nandrig fit "$SAMPLE" --part F50L4G41XB --out fit
    has fit/index.html "deviance residual"
    exits 0 nandrig project --part F50L4G41XB --profile fit/profile.json --life 6months \
        --retention 1month
    has stdout "95% band"
    has out/plots/F50L4G41XB-uber.svg 'class="band"'
    json out/projection.json '.parts[0].figures.life_years | .low < .value and .value < .high'
    json out/projection.json '.parts[0].assumptions[] | select(.name == "wear_rber").origin == "fitted"'
}

test_a_spreadsheets_copy_gives_the_same_profile() {
    exits 0 nandrig fit "$SAMPLE" --out plain
    mkdir saved
    sed '2,$s/,/;/g; 2,$s/\./,/g; s/1048576/1.048.576/; 2s/temperature/Temp. (°C)/; s/$/\r/' "$SAMPLE" |
        iconv -f UTF-8 -t WINDOWS-1252 >saved/measurements.csv
    exits 0 nandrig fit saved/measurements.csv
    cmp plain/profile.json out/profile.json
}

test_what_the_data_cannot_determine_is_named() {
    awk -F, 'NR <= 2 || $4 == 0' "$SAMPLE" >unread.csv
    exits 0 nandrig fit unread.csv
    has stdout "cannot determine read_rber, read_count_exponent, read_cycle_exponent."
}

test_a_bad_file_writes_no_profile() {
    sed '9s/^0,/-5,/' "$SAMPLE" >bad.csv
    exits 2 nandrig fit bad.csv
    has stderr "bad.csv:9: cycles '-5' is negative"
    sed '9s/[0-9]*$/900000/' "$SAMPLE" >wild.csv
    exits 1 nandrig fit wild.csv
    has stdout "do not follow the law"
    has stdout "Line 9 has 900,000 errors"
    has out/failed-profile.json "THE FIT FAILED"
    [ ! -e out/profile.json ] || fail "a profile was written"
    exits 2 nandrig fit "$SAMPLE" --profile ideal
    has stderr "use datasheet"
}
