# shellcheck shell=bash
# nandrig project.

MISSION=$ROOT/tests/harness/input/samples/mission-v1.json

life() {
    jq '.parts[0].figures.life_years.value' "$1/projection.json"
}

refused() {
    local text=$1
    shift
    exits 2 nandrig project --part F50L4G41XB "$@"
    has stderr "$text"
}

test_each_family_has_a_report_with_only_its_name() {
    exits 0 nandrig project --part f50l4g41xb,KFG1G16Q2C,MT29F8G08ABABA,K9GBG08U0A
    has stdout "K9GBG08U0A holds its data for"
    has out/index.html "Calibrated, not measured"
    json out/projection.json '.format == "nandrig-projection" and (.parts | length) == 4'
    json out/projection.json '[.parts[].assumptions[].origin] | index("datasheet") and index("assumed")'
    json out/projection.json '(.plots | length) == 33 and all(.plots[]; .series[0].points[1].y != null)'
    has out/curves.csv '"KFG1G16Q2C","uber","just written"'
    xmllint --noout out/junit.xml out/plots/*.svg
}

# At the datasheet's corner, 100,000 cycles and then a year at 55 C, UBER is from 1e-17 to 1e-15.
test_the_guarantee_is_met_and_no_more() {
    local corner=(--part F50L4G41XB --writes 502MiB/day --waf 100 --reads 0 --temperature -40C
        --retention 1y --retention-temperature 55C)
    exits 0 nandrig project "${corner[@]}" --life 999d
    json out/projection.json '.parts[0].figures.uber.value | . > 1e-17 and . < 1e-15'
    exits 1 nandrig project "${corner[@]}" --life 1001d
    has stdout "100,000 rated cycles last 2.74 years: too short"
    has stdout "the verdict itself is extrapolated in cycles"
    json out/projection.json '.parts[0] | .passed == false and .figures.life_years.extrapolated'
    eval "exits 1 $(jq -r '.checks[0].reproduce' out/result.json) --out again"
    cmp out/index.html again/index.html
}

test_a_mission_file_equals_its_flags_and_yields_to_them() {
    exits 0 nandrig project --part F50L4G41XB --mission "$MISSION" --out file
    exits 0 nandrig project --part F50L4G41XB --life 120months --writes 7GiB/week --waf 2.5 \
        --partition 256MiB --reserve 10MiB --reads 8KiB/s --hot-data 64MiB --retention 1y \
        --temperature 158F:6h,318.15K:16h:on,25°C:2h:off --retention-temperature 40C \
        --refresh 90d --fleet 25000 --out flags
    json file/projection.json "(.parts[0].figures.life_years.value / $(life flags) - 1 | fabs) < 1e-6"
    exits 1 nandrig project --part F50L4G41XB --mission "$MISSION" --writes 100GiB/day
}

test_write_amplification_comes_from_a_soak() {
    mkdir -p product/soak
    jq '.metrics = [{name: "write_amplification", value: 6.5}]' \
        "$ROOT/tests/reports/samples/result-v1.json" >product/soak/result.json
    echo '{"format": "nandrig-mission", "version": 1, "waf": "soak"}' >product/mission.json
    exits 0 nandrig project --part F50L4G41XB --mission product/mission.json --out soaked
    exits 0 nandrig project --part F50L4G41XB --waf 6.5
    [ "$(life soaked)" = "$(life out)" ] || fail "the soak's figure was not used"
    refused 'no usable metric "write_amplification"' --waf out/result.json
}

test_verification_is_plotted() {
    exits 0 nandrig project --part KFG1G16Q2C --verify
    has stdout "8 of 8 points agree"
    json out/projection.json '[.plots[] | select(.id == "uber").series[] | select(.kind == "measured")
        | .points[] | select(.low < .y and .y < .high)] | length == 4'
    exits 0 nandrig project --part KFG1G16Q2C --verify --profile ideal
    has stdout "no stress gives this profile failures"
}

test_a_users_text_stays_text() {
    jq '.source = "<script>alert(1)</script>" | .parameters.floor_rber = 1e-9' \
        "$ROOT/tests/harness/input/samples/profile-v1.json" >profile.json
    jq '.metrics = [{name: "write_amplification", value: 2}]' \
        "$ROOT/tests/reports/samples/result-v1.json" >'=cmd()'
    exits 0 nandrig project --part F50L4G41XB --profile profile.json --temperature -40C --waf '=cmd()'
    lacks out/index.html "<script"
    has out/projection.csv "\"'-40C\""
    ! grep -E '(^|,)"?[=+@]' out/*.csv || fail "a cell starts like a formula"
}

test_mistakes_are_refused_by_name() {
    exits 2 nandrig project
    has stderr "needs --part"
    refused "--writes: '2GiB' is not a rate" --writes 2GiB
    refused "--life: '10' is not a time" --life 10
    refused "--retention: '-1y' is not a time" --retention -1y
    refused "'55' is not a temperature with its unit" --temperature 55
    refused "not above absolute zero" --temperature -300C
    refused "add up to 100%" --temperature 55C:50%,30C:40%
    refused "has power" --temperature 55C:8h:off
    refused "--waf: '0.5' is not a number from 1" --waf 0.5
    refused "--waf: '2,5' is not a number" --waf 2,5
    refused "--uber" --uber 0
    refused "partition: F50L4G41XB has room" --partition 1GiB
    refused "reserve: 2,048 blocks leave none" --reserve 100%
    refused "did you mean 'jesd218-client'?" --preset jesd218-clint
    jq '.write = "1GiB/day"' "$MISSION" >bad.json
    refused "bad.json: there is no key 'write'; did you mean 'writes'?" --mission bad.json
    jq '.temperature[0].powered = "no"' "$MISSION" >bad.json
    refused 'bad.json: "temperature": each phase' --mission bad.json
    jq '.version = 2' "$MISSION" >bad.json
    refused "needs a newer nandrig" --mission bad.json
}
