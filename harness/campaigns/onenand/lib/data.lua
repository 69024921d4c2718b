-- Page contents for the OneNAND campaigns. Offsets count bytes from 0.
local data = {}

data.ERASED_MAIN = ("\xFF"):rep(2048)
data.ERASED_SPARE = ("\xFF"):rep(64)
data.ERASED_PAGE = data.ERASED_MAIN .. data.ERASED_SPARE

function data.slice(bytes, offset, count)
    return bytes:sub(offset + 1, offset + count)
end

function data.patch(bytes, offset, new)
    return bytes:sub(1, offset) .. new .. bytes:sub(offset + #new + 1)
end

function data.flip(bytes, offset, bit)
    return data.patch(bytes, offset, string.char(bytes:byte(offset + 1) ~ (1 << bit)))
end

function data.main(seed)
    return nandrig.random(2048, seed)
end

-- Data in each sector's protected bytes and user word, and FFh in the rest (2.7.2).
function data.spare(seed)
    local random = nandrig.random(64, seed + 1000)
    local spare = data.ERASED_SPARE
    for base = 0, 48, 16 do
        spare = data.patch(spare, base + 2, data.slice(random, base + 2, 3))
        spare = data.patch(spare, base + 14, data.slice(random, base + 14, 2))
    end
    return spare
end

-- A spare area that is erased but for `bytes` at `offset`.
function data.spare_with(offset, bytes)
    return data.patch(data.ERASED_SPARE, offset, bytes)
end

-- Puts FFh where the chip keeps its codes, whose values the datasheet does not give.
function data.mask_codes(spare)
    for base = 0, #spare - 16, 16 do
        spare = data.patch(spare, base + 8, ("\xFF"):rep(5))
    end
    return spare
end

-- Copies `count` sectors of a main or spare area into another. Both sides wrap after sector 3.
function data.move_sectors(source, from, target, to, count)
    local size = #source // 4
    for index = 0, count - 1 do
        local sector = data.slice(source, (from + index) % 4 * size, size)
        target = data.patch(target, (to + index) % 4 * size, sector)
    end
    return target
end

return data
