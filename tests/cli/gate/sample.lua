-- The campaign of the frozen gate file.
case("reads the ID", { "spi.id.bytes" }, function()
    assert(#nandrig.open("F50L4G41XB"):spi("\x9F\x00", 2) == 2)
end)

case("fails", function()
    error("as it is meant to")
end)
