# shellcheck shell=bash
# Profile files, through --profile and nandrig.open.

SAMPLE=$ROOT/tests/harness/input/samples/profile-v1.json

write_campaign() {
    cat >errors.lua <<EOF
case("errors", function()
    local flash = nandrig.open("F50L4G41XB", { $1 }):flash()
    flash:program(9, 0, nandrig.random(4096, 1))
    local _, result = flash:read(9, 0)
    assert(result ~= "ecc" and result.corrected == 0, "the page has errors")
end)
EOF
}

# refused FILTER TEXT: the sample, changed by the jq filter, is refused with that text.
refused() {
    jq "$1" "$SAMPLE" >bad.json
    exits 2 nandrig conform --profile bad.json
    has stderr "bad.json: "
    has stderr "$2"
}

test_a_profile_file_reaches_the_chip() {
    write_campaign ""
    exits 0 nandrig run errors.lua --profile ideal
    exits 1 nandrig run errors.lua --profile "$SAMPLE"
    has stdout "the page has errors"
    has stdout "profile sample: Invented"
    jq '.off = ["wear"]' "$SAMPLE" >quiet.json
    exits 0 nandrig run errors.lua --profile quiet.json
}

test_a_campaign_opens_a_profile_file() {
    cp "$SAMPLE" mine.json
    write_campaign 'profile = "mine.json"'
    exits 1 nandrig run errors.lua --profile ideal
    has stdout "the page has errors"
}

test_mistakes_are_refused_by_name() {
    refused '.version = 2' "needs a newer nandrig"
    refused '.sorce = "x"' "did you mean 'source'?"
    refused 'del(.source)' '"source" is missing'
    refused '.base = "idael"' "did you mean 'ideal'?"
    refused '.parameters.wear_rbr = 0' "did you mean 'wear_rber'?"
    refused '.parameters.wear_rber = 0.6' '"wear_rber" must be a number from 0 to 0.5'
    refused '.parameters.wear_rber = "0.1"' '"wear_rber" must be a number'
    refused '.parameters += {factory_bad_share: 0.6, early_bad_share: 0.6}' "more than 1"
    refused '.valid.min_celsius = 80' '"min_celsius" is above'
    refused '.valid = 3' 'in "valid"'
    refused '.off = ["power_cut"]' "no mechanism 'power_cut'"
    refused '.fit.parameters[1] = "wear_rber"' "listed twice"
    refused '.fit.log_covariance = [[1, 2], [2, 1]]' "positive definite"
    refused '.fit.log_covariance = [[1, 0.5], [0, 1]]' "symmetric"
    refused '.fit.log_covariance = [[1]]' "2 rows"
    exits 2 nandrig conform --profile absent.json
    has stderr "absent.json"
}
