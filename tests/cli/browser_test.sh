# shellcheck shell=bash
# The reports in a real browser. $CHROMIUM names another than the one on PATH.

test_reports_fit_a_phone_a_desktop_and_paper() {
    exits 1 nandrig project --part F50L4G41XB,KFG1G16Q2C,K9GBG08U0A --life 10y --out project
    exits 0 nandrig fit "$ROOT/harness/examples/measurements.csv" --out fit
    echo 'case("fails", function() expect.bytes(("a"):rep(300), ("b"):rep(300)) end)' >fails.lua
    exits 1 nandrig run fails.lua --out run
    cp "$ROOT/tests/cli/browser/check.html" .

    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --user-data-dir="$PWD/browser"
        --allow-file-access-from-files --virtual-time-budget=60000 --dump-dom)
    [ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
    exits 0 "${CHROMIUM:-chromium}" "${flags[@]}" "file://$PWD/check.html#project,fit,run"
    sed -n '/<pre/,/<\/pre/p' stdout >flaws
    mv flaws stdout
    : >stderr
    for medium in phone desktop paper; do
        has stdout "project, $medium, 25 plots: sound"
        has stdout "fit, $medium, 2 plots: sound"
        has stdout "run, $medium, 0 plots: sound"
    done
}
