# shellcheck shell=bash
# Mechanisms turned off, and what a report says of faults.

campaign() {
    printf 'case("it", function()\n%s\nend)\n' "$1" >it.lua
}

test_a_mechanism_is_off_for_that_chip_alone() {
    campaign '
        local function causes(off)
            local chip = nandrig.open("F50L4G41XB", { profile = "harsh", off = off })
            chip:wear(1, 200)
            assert(chip:flash():program(1, 0, nandrig.random(4096, 1)))
            chip:age(1000, 25)
            chip:disturb(1, 10000)
            local counts = { retention = 0, read_disturb = 0 }
            for _, cell in ipairs(chip:errors(1, 0)) do
                counts[cell.fault] = (counts[cell.fault] or 0) + 1
            end
            return counts
        end
        local some, all = causes({ "retention" }), causes()
        expect.equal(some.retention, 0)
        assert(all.retention > 0 and all.read_disturb > 0)
        expect.equal(some.read_disturb, all.read_disturb)'
    exits 0 nandrig run it.lua
    has stdout "a campaign turned retention off"
}

refuses_off() {
    campaign "nandrig.open('F50L4G41XB', { off = $1 })"
    exits 1 nandrig run it.lua
    has stdout "$2"
}

test_a_wrong_list_of_mechanisms_is_refused() {
    refuses_off '{ "retension" }' "'retention'"
    refuses_off '{ "power_cut" }' "power_cut fires only on request"
    refuses_off '"wear"' "off must be a list of mechanisms"
    refuses_off '{ wear = true }' "off must hold only names"
}

test_reports_count_what_fired_and_name_what_did_not() {
    campaign '
        local chip = nandrig.open("F50L4G41XB", { profile = "ideal" })
        local flash = chip:flash()
        chip:flip(10, 5, 0, 0)
        chip:flip(10, 6, 0, 0)
        for _ = 1, 3 do
            assert(flash:read(10, 5))
        end
        chip:cut({ erase = 1, fraction = 0.5 })'
    exits 0 nandrig run it.lua
    json out/result.json '.faults == [
        { name: "placed_flip", requested: 2, fired: 3, unfired: 1 },
        { name: "power_cut", requested: 1, fired: 0, unfired: 1 }]'
    for report in stdout out/index.html out/junit.xml; do
        has "$report" "never fired: placed_flip (1 of 2 requested)"
    done
    lacks stdout "extrapolated"
}

test_reports_say_when_errors_are_extrapolated() {
    campaign '
        local chip = nandrig.open("F50L4G41XB")
        local flash = chip:flash()
        chip:wear(1, 110000)
        assert(flash:program(1, 0, "data"))
        assert(flash:read(1, 0))'
    exits 0 nandrig run it.lua
    has stdout "extrapolated"
}
