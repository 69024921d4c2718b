/* A chip's methods for the bus and the clock. */
#include "lua/arguments.h"
#include "lua/chip.h"

enum {
    MOST_ADDRESS_CYCLES = 64,
    WORD_BYTES = 2
};

typedef nr_status word_reader(nr_bus *bus, uint16_t address, uint8_t *data, size_t words);
typedef nr_status word_writer(nr_bus *bus, uint16_t address, const uint8_t *data, size_t words);

static int received(lua_State *lua, const nr_chip *chip, nr_status status, const uint8_t *data,
                    size_t count)
{
    nr_lua_check_status(lua, chip, status);
    lua_pushlstring(lua, (const char *)data, count);
    return 1;
}

static size_t check_count(lua_State *lua, int index)
{
    return (size_t)nr_lua_check_range(lua, index, "count", 0, NR_LUA_MOST_BYTES);
}

static uint16_t check_word(lua_State *lua, int index, const char *what)
{
    return (uint16_t)nr_lua_check_range(lua, index, what, 0, UINT16_MAX);
}

static void check_lanes(lua_State *lua, int index, nr_spi_transfer *transfer)
{
    const char *lanes = nr_lua_check_name(lua, index, "lanes");
    char widths[3][2];
    char extra = 0;
    if (sscanf(lanes, "%1[124]-%1[124]-%1[124]%c", widths[0], widths[1], widths[2], &extra) != 3) {
        nr_lua_raise(lua, "lanes must be three of 1, 2 or 4, such as \"1-1-4\", not \"%s\"", lanes);
    }
    transfer->opcode_lanes = (uint32_t)(widths[0][0] - '0');
    transfer->address_lanes = (uint32_t)(widths[1][0] - '0');
    transfer->data_lanes = (uint32_t)(widths[2][0] - '0');
}

static int chip_spi(lua_State *lua, nr_chip *chip)
{
    nr_spi_transfer transfer = {.size = sizeof transfer};
    transfer.header = nr_lua_check_bytes(lua, 2, &transfer.header_bytes);
    transfer.in_bytes = lua_isnoneornil(lua, 3) ? 0 : check_count(lua, 3);
    if (!lua_isnoneornil(lua, 4)) {
        check_lanes(lua, 4, &transfer);
    }
    transfer.in = nr_lua_push_buffer(lua, transfer.in_bytes);
    const nr_status status = nr_bus_spi(nr_chip_bus(chip), &transfer);
    return received(lua, chip, status, transfer.in, transfer.in_bytes);
}

static int chip_cmd(lua_State *lua, nr_chip *chip)
{
    const uint8_t command = (uint8_t)nr_lua_check_range(lua, 2, "a command", 0, UINT8_MAX);
    return nr_lua_done(lua, chip, nr_bus_command(nr_chip_bus(chip), command));
}

static int chip_addr(lua_State *lua, nr_chip *chip)
{
    uint8_t cycles[MOST_ADDRESS_CYCLES];
    luaL_checkany(lua, 2);
    const int count = lua_gettop(lua) - 1;
    for (int i = 0; i < count; i++) {
        cycles[i] = (uint8_t)nr_lua_check_range(lua, i + 2, "an address cycle", 0, UINT8_MAX);
    }
    return nr_lua_done(lua, chip, nr_bus_address(nr_chip_bus(chip), cycles, (size_t)count));
}

static int chip_din(lua_State *lua, nr_chip *chip)
{
    size_t count = 0;
    const uint8_t *data = nr_lua_check_bytes(lua, 2, &count);
    return nr_lua_done(lua, chip, nr_bus_data_in(nr_chip_bus(chip), data, count));
}

static int chip_dout(lua_State *lua, nr_chip *chip)
{
    const size_t count = check_count(lua, 2);
    uint8_t *data = nr_lua_push_buffer(lua, count);
    return received(lua, chip, nr_bus_data_out(nr_chip_bus(chip), data, count), data, count);
}

static int chip_select(lua_State *lua, nr_chip *chip)
{
    const uint32_t count = nr_part_describe(nr_chip_part(chip))->chip_enables;
    const uint32_t chip_enable =
        lua_isnoneornil(lua, 2) ? NR_SELECT_NONE : nr_lua_check_index(lua, 2, "chip enable", count);
    return nr_lua_done(lua, chip, nr_bus_select(nr_chip_bus(chip), chip_enable));
}

static int chip_interface(lua_State *lua, nr_chip *chip)
{
    static const char *const modes[] = {"async", "sync", NULL};
    const bool synchronous = luaL_checkoption(lua, 2, NULL, modes) == 1;
    return nr_lua_done(lua, chip, nr_bus_set_synchronous(nr_chip_bus(chip), synchronous));
}

static int chip_read16(lua_State *lua, nr_chip *chip)
{
    const uint16_t address = check_word(lua, 2, "address");
    uint16_t value = UINT16_MAX;
    nr_lua_check_status(lua, chip, nr_bus_read16(nr_chip_bus(chip), address, &value));
    lua_pushinteger(lua, value);
    return 1;
}

static int chip_write16(lua_State *lua, nr_chip *chip)
{
    const uint16_t address = check_word(lua, 2, "address");
    const uint16_t value = check_word(lua, 3, "value");
    return nr_lua_done(lua, chip, nr_bus_write16(nr_chip_bus(chip), address, value));
}

static int read_run(lua_State *lua, nr_chip *chip, word_reader *reader)
{
    const uint16_t address = check_word(lua, 2, "address");
    const size_t words = check_count(lua, 3);
    uint8_t *data = nr_lua_push_buffer(lua, words * WORD_BYTES);
    const nr_status status = reader(nr_chip_bus(chip), address, data, words);
    return received(lua, chip, status, data, words * WORD_BYTES);
}

static int write_run(lua_State *lua, nr_chip *chip, word_writer *writer)
{
    const uint16_t address = check_word(lua, 2, "address");
    size_t count = 0;
    const uint8_t *data = nr_lua_check_bytes(lua, 3, &count);
    luaL_argcheck(lua, count % WORD_BYTES == 0, 3, "an odd number of bytes");
    return nr_lua_done(lua, chip, writer(nr_chip_bus(chip), address, data, count / WORD_BYTES));
}

static int chip_read_words(lua_State *lua, nr_chip *chip)
{
    return read_run(lua, chip, nr_bus_read_words);
}

static int chip_write_words(lua_State *lua, nr_chip *chip)
{
    return write_run(lua, chip, nr_bus_write_words);
}

static int chip_burst_read(lua_State *lua, nr_chip *chip)
{
    return read_run(lua, chip, nr_bus_burst_read);
}

static int chip_burst_write(lua_State *lua, nr_chip *chip)
{
    return write_run(lua, chip, nr_bus_burst_write);
}

static int chip_clock(lua_State *lua, nr_chip *chip)
{
    const uint32_t hertz = (uint32_t)nr_lua_check_range(lua, 2, "the frequency", 0, UINT32_MAX);
    return nr_lua_done(lua, chip, nr_bus_set_clock(nr_chip_bus(chip), hertz));
}

static int chip_pin(lua_State *lua, nr_chip *chip)
{
    static const char *const names[] = {
        [NR_PIN_WP] = "WP#",  [NR_PIN_RP] = "RP#",  [NR_PIN_RB] = "R/B#",
        [NR_PIN_INT] = "INT", [NR_PIN_RDY] = "RDY", NULL,
    };
    const nr_pin pin = (nr_pin)luaL_checkoption(lua, 2, NULL, names);
    if (!lua_isnone(lua, 3)) {
        const bool level = nr_lua_check_range(lua, 3, "level", 0, 1) == 1;
        return nr_lua_done(lua, chip, nr_bus_set_pin(nr_chip_bus(chip), pin, level));
    }
    bool level = true;
    nr_lua_check_status(lua, chip, nr_bus_get_pin(nr_chip_bus(chip), pin, &level));
    lua_pushinteger(lua, level ? 1 : 0);
    return 1;
}

static int chip_wait(lua_State *lua, nr_chip *chip)
{
    const bool limited = !lua_isnoneornil(lua, 2);
    const uint64_t limit =
        limited ? nr_lua_check_range(lua, 2, "the limit in ns", 0, INT64_MAX) : NR_NO_LIMIT;
    const nr_status status = nr_bus_wait_ready(nr_chip_bus(chip), limit);
    if (status != NR_ERR_TIMEOUT) {
        nr_lua_check_status(lua, chip, status);
    } else if (!limited) {
        nr_lua_raise(lua, "the chip will never be ready");
    }
    lua_pushboolean(lua, status == NR_OK);
    return 1;
}

static int chip_advance(lua_State *lua, nr_chip *chip)
{
    const uint64_t nanoseconds = nr_lua_check_range(lua, 2, "the time in ns", 0, INT64_MAX);
    return nr_lua_done(lua, chip, nr_bus_delay(nr_chip_bus(chip), nanoseconds));
}

static int chip_now(lua_State *lua, nr_chip *chip)
{
    lua_pushinteger(lua, (lua_Integer)nr_bus_now(nr_chip_bus(chip)));
    return 1;
}

const nr_lua_method nr_lua_bus_methods[] = {
    {"spi", chip_spi, 3},
    {"cmd", chip_cmd, 1},
    {"addr", chip_addr, MOST_ADDRESS_CYCLES},
    {"din", chip_din, 1},
    {"dout", chip_dout, 1},
    {"select", chip_select, 1},
    {"interface", chip_interface, 1},
    {"read16", chip_read16, 1},
    {"write16", chip_write16, 2},
    {"read_words", chip_read_words, 2},
    {"write_words", chip_write_words, 2},
    {"burst_read", chip_burst_read, 2},
    {"burst_write", chip_burst_write, 2},
    {"clock", chip_clock, 1},
    {"pin", chip_pin, 2},
    {"wait", chip_wait, 1},
    {"advance", chip_advance, 1},
    {"now", chip_now, 0},
    {0},
};
