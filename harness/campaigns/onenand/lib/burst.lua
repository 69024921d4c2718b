-- Values of F221h for synchronous transfers (2.8.19).
local reg = require("lib.reg")

local burst = {}

local BL = { continuous = 0, [4] = 1, [8] = 2, [16] = 3, [32] = 4, [1024] = 5 }

-- Sets RM. `mode` may give the `length`, the `latency` (BRWL), `hf`, and `write` (WM).
function burst.configure(chip, mode)
    local config = 0x80C0 | (mode.latency or 4) << 12 | BL[mode.length or "continuous"] << 9
    chip:write16(reg.CONFIG, config | (mode.hf and 0x4 or 0) | (mode.write and 0x2 or 0))
end

return burst
