-- Operations left at half their time, for a case to interrupt.

local bus = require("lib.bus")
local check = require("lib.check")

local halfway = {}

-- Programs the page's own pattern.
function halfway.program(chip, block, page)
    bus.load(chip, block, page, bus.pattern(block, page))
    chip:cmd(0x10)
    chip:advance(check.tPROG // 2)
end

function halfway.erase(chip, block)
    bus.open_erase(chip, block)
    chip:cmd(0xD0)
    chip:advance(check.tBERS // 2)
end

return halfway
