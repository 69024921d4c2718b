-- The rest of the 50 power cuts for each family; ubifs.lua has the first series.
local series = require("lib.series")

series.declare(2, 10, series.FILES, series.BUILT_IN)
