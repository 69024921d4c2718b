# shellcheck shell=bash
# What judges a mutant that names no check: first the steps of the gate that are nearest to its
# file, and then the tests. The digests of seeded runs are no judge: they notice any change, right
# or wrong.

SPINAND=F50L4G41XB ONENAND=KFG1G16Q2C ONFI=MT29F8G08ABCBB MLC=K9LCG08U1A

parts_of() {
    case $1 in
    */spinand/* | */f50l4g41xb.c) echo $SPINAND ;;
    */onenand/* | */kfg1g16q2c.c | */hamming*) echo $ONENAND ;;
    */rawnand/onfi*) echo $ONFI ;;
    */rawnand/mlc*) echo $MLC ;;
    */mt29f8g08.c) echo $ONFI MT29F8G08ABABA ;;
    */k9gbg08u0a.c) echo K9GBG08U0A $MLC K9HDG08U5A ;;
    */rawnand/*) echo $ONFI $MLC ;;
    */ecc/*) echo $ONFI $SPINAND ;;
    *) echo $SPINAND $ONENAND $ONFI $MLC ;;
    esac
}

# Writes life.json: the project's own gate and baseline, cut down to the projection of every part.
cut_life_gate() {
    jq '.steps |= map(select(.name == "life")) | .baseline = "life-baseline.json"' \
        .ci/gate.json >life.json
    jq '.runs |= {life}' .ci/baseline.json >life-baseline.json
}

gate_steps_of() {
    local part parts timing timings=(typ)
    parts=$(parts_of "$1")
    [[ $1 != *nand/* && $1 != */parts/* ]] || timings+=(max)
    if [[ $1 != reports/* ]]; then
        for timing in "${timings[@]}"; do
            for part in $parts; do
                echo "nandrig conform --part $part --timing $timing"
            done
        done
        echo "nandrig qualify --target ref --part ${parts%% *}"
    fi
    if [[ $1 == reports/* || $1 == faults/* || $1 == */parts/* ]]; then
        echo "nandrig gate life.json"
    fi
}

tests_of() {
    local core='unit array chip cut faults requests trace violation'
    local relatives='cli own_part_test.sh do_what'
    case $1 in
    chipmodels/spinand/*) printf '%s\n' 'unit chip cut parts trace violation' "$relatives" ;;
    chipmodels/onenand/*) printf '%s\n' 'unit onenand parts trace' "$relatives" ;;
    chipmodels/rawnand/*) printf '%s\n' 'unit rawnand parts trace' "$relatives" ;;
    chipmodels/parts/*) echo 'unit parts chip_inject faults projection' ;;
    chipmodels/ecc/hamming*) echo 'unit ecc_hamming' ;;
    chipmodels/ecc/*) echo 'unit ecc' ;;
    chipmodels/core/*) printf '%s\n' "$core" 'unit memory' ;;
    faults/*) echo "$core projection status" ;;
    reports/endurance/*) printf '%s\n' 'unit projection verification' 'cli project_test.sh .' ;;
    *) return 1 ;;
    esac
}

judges_of() {
    local tests
    tests=$(tests_of "$1") || return
    gate_steps_of "$1"
    echo "$tests"
    # A read past an array's end can give the right answer by luck.
    sed -n '1s/^unit /sanitized /p' <<<"$tests"
}
