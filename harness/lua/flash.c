/* The reference driver as a campaign sees it. */
#include "lua/arguments.h"
#include "lua/chip.h"

#include <nandrig/flash.h>
#include <string.h>

#define FLASH "flash"

enum {
    ERASED_BYTE = 0xFF
};

/* The driver, and the address with which most methods start. */
typedef struct target {
    nr_flash *flash;
    const nr_flash_info *info;
    uint32_t block;
    uint32_t page;
} target;

static uint32_t check_block(lua_State *lua, int index, const nr_flash_info *info)
{
    return nr_lua_check_index(lua, index, "block", info->blocks);
}

static target check_driver(lua_State *lua)
{
    nr_flash *flash = nr_lua_check_object(lua, 1, FLASH);
    return (target){.flash = flash, .info = nr_flash_describe(flash)};
}

static target check_block_target(lua_State *lua)
{
    target at = check_driver(lua);
    at.block = check_block(lua, 2, at.info);
    return at;
}

/* Absent arguments become nil, so that the buffers pushed after them cannot be taken for them. */
static target check_page_target(lua_State *lua)
{
    const nr_lua_method *method = lua_touserdata(lua, lua_upvalueindex(1));
    lua_settop(lua, method->most_arguments + 1);
    target at = check_block_target(lua);
    at.page = nr_lua_check_index(lua, 3, "page", at.info->pages_per_block);
    return at;
}

static void pad(lua_State *lua, int index, const char *what, uint8_t *buffer, size_t size)
{
    size_t length = 0;
    const uint8_t *bytes = nr_lua_check_bytes(lua, index, &length);
    if (length > size) {
        nr_lua_raise(lua, "%s has %zu bytes, and at most %zu fit", what, length, size);
    }
    memcpy(buffer, bytes, length);
    memset(buffer + length, ERASED_BYTE, size - length);
}

static const uint8_t *check_padded(lua_State *lua, int index, const char *what, size_t size)
{
    uint8_t *buffer = nr_lua_push_buffer(lua, size);
    pad(lua, index, what, buffer, size);
    return buffer;
}

static const uint8_t *check_meta(lua_State *lua, int index, const nr_flash_info *info)
{
    return lua_isnil(lua, index) ? NULL : check_padded(lua, index, "meta", info->meta_bytes);
}

/* What the chip did is returned, and what the script got wrong is raised. */
static int outcome(lua_State *lua, const nr_chip *chip, nr_status status)
{
    switch (status) {
    case NR_ERR_POWER:
    case NR_ERR_TIMEOUT:
    case NR_ERR_ECC:
    case NR_ERR_PROGRAM:
    case NR_ERR_ERASE:
    case NR_ERR_BAD_BLOCK:
    case NR_ERR_DEVICE:
    case NR_ERR_CORRUPT:
        lua_pushnil(lua);
        lua_pushstring(lua, nr_status_text(status));
        return 2;
    default:
        nr_lua_check_status(lua, chip, status);
        lua_pushboolean(lua, true);
        return 1;
    }
}

static int outcome_with_place(lua_State *lua, const nr_chip *chip, nr_status status, uint32_t place)
{
    const int results = outcome(lua, chip, status);
    if (status != NR_ERR_PROGRAM && status != NR_ERR_ERASE) {
        return results;
    }
    lua_pushinteger(lua, place);
    return results + 1;
}

static int outcome_with_bytes(lua_State *lua, const nr_chip *chip, nr_status status,
                              const uint8_t *bytes, size_t count)
{
    if (status != NR_OK) {
        return outcome(lua, chip, status);
    }
    lua_pushlstring(lua, (const char *)bytes, count);
    return 1;
}

static int flash_info(lua_State *lua, nr_chip *chip)
{
    (void)chip;
    const nr_flash_info *info = check_driver(lua).info;
    lua_newtable(lua);
    nr_lua_set_integer(lua, "blocks", info->blocks);
    nr_lua_set_integer(lua, "pages_per_block", info->pages_per_block);
    nr_lua_set_integer(lua, "page_bytes", info->page_bytes);
    nr_lua_set_integer(lua, "spare_bytes", info->spare_bytes);
    nr_lua_set_integer(lua, "meta_bytes", info->meta_bytes);
    nr_lua_set_integer(lua, "sector_bytes", info->sector_bytes);
    nr_lua_set_integer(lua, "ecc_bits", info->ecc_bits);
    nr_lua_set_integer(lua, "planes", info->planes);
    return 1;
}

static int flash_read(lua_State *lua, nr_chip *chip)
{
    static const char *const refreshes[] = {
        [NR_REFRESH_ADVISED] = "advised", [NR_REFRESH_REQUIRED] = "required"};
    const target at = check_page_target(lua);
    uint8_t *data = nr_lua_push_buffer(lua, at.info->page_bytes);
    uint8_t *meta = nr_lua_push_buffer(lua, at.info->meta_bytes);
    nr_read_result result = {.size = sizeof result};
    const nr_status status = nr_flash_read(at.flash, at.block, at.page, data, meta, &result);
    if (status != NR_OK) {
        return outcome(lua, chip, status);
    }

    lua_pushlstring(lua, (const char *)data, at.info->page_bytes);
    lua_newtable(lua);
    lua_pushlstring(lua, (const char *)meta, at.info->meta_bytes);
    lua_setfield(lua, -2, "meta");
    nr_lua_set_integer(lua, "corrected", result.corrected);
    nr_lua_set_string(lua, "refresh", refreshes[result.refresh]);
    nr_lua_set_boolean(lua, "erased", result.erased);
    return 2;
}

static int flash_program(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const uint8_t *data = check_padded(lua, 4, "data", at.info->page_bytes);
    const uint8_t *meta = check_meta(lua, 5, at.info);
    return outcome(lua, chip, nr_flash_program(at.flash, at.block, at.page, data, meta));
}

static int flash_erase(lua_State *lua, nr_chip *chip)
{
    const target at = check_block_target(lua);
    return outcome(lua, chip, nr_flash_erase(at.flash, at.block));
}

static int flash_copy(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const uint32_t to_block = check_block(lua, 4, at.info);
    const uint32_t to_page = nr_lua_check_index(lua, 5, "page", at.info->pages_per_block);
    return outcome(lua, chip, nr_flash_copy(at.flash, at.block, at.page, to_block, to_page));
}

static int flash_is_bad(lua_State *lua, nr_chip *chip)
{
    const target at = check_block_target(lua);
    bool bad = false;
    const nr_status status = nr_flash_is_bad(at.flash, at.block, &bad);
    if (status != NR_OK) {
        return outcome(lua, chip, status);
    }
    lua_pushboolean(lua, bad);
    return 1;
}

static int flash_mark_bad(lua_State *lua, nr_chip *chip)
{
    const target at = check_block_target(lua);
    return outcome(lua, chip, nr_flash_mark_bad(at.flash, at.block));
}

static int flash_read_raw(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const size_t count = at.info->page_bytes + at.info->spare_bytes;
    uint8_t *raw = nr_lua_push_buffer(lua, count);
    const nr_status status = nr_flash_read_raw(at.flash, at.block, at.page, raw);
    return outcome_with_bytes(lua, chip, status, raw, count);
}

static int flash_program_raw(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const uint8_t *raw = check_padded(lua, 4, "data", at.info->page_bytes + at.info->spare_bytes);
    return outcome(lua, chip, nr_flash_program_raw(at.flash, at.block, at.page, raw));
}

static int flash_program_run(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const lua_Integer pages = nr_lua_check_strings(lua, 4);
    const bool fits = pages > 0 && pages <= at.info->pages_per_block - at.page;
    luaL_argcheck(lua, fits, 4, "a run has at least one page, and stays within its block");

    const size_t page_bytes = at.info->page_bytes;
    uint8_t *data = nr_lua_push_buffer(lua, (size_t)pages * page_bytes);
    for (lua_Integer i = 0; i < pages; i++) {
        lua_rawgeti(lua, 4, i + 1);
        pad(lua, -1, "data", data + (size_t)i * page_bytes, page_bytes);
        lua_pop(lua, 1);
    }
    uint32_t failed = 0;
    const nr_status status =
        nr_flash_program_run(at.flash, at.block, at.page, (uint32_t)pages, data, &failed);
    return outcome_with_place(lua, chip, status, failed);
}

static int flash_program_planes(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const size_t page_bytes = at.info->page_bytes;
    uint8_t *data = nr_lua_push_buffer(lua, 2 * page_bytes);
    pad(lua, 4, "data", data, page_bytes);
    pad(lua, 5, "data2", data + page_bytes, page_bytes);
    uint32_t failed = 0;
    const nr_status status = nr_flash_program_planes(at.flash, at.block, at.page, data, &failed);
    return outcome_with_place(lua, chip, status, failed);
}

static int flash_erase_planes(lua_State *lua, nr_chip *chip)
{
    const target at = check_block_target(lua);
    uint32_t failed = 0;
    const nr_status status = nr_flash_erase_planes(at.flash, at.block, &failed);
    return outcome_with_place(lua, chip, status, failed);
}

static int flash_replace(lua_State *lua, nr_chip *chip)
{
    const target at = check_page_target(lua);
    const uint32_t to_block = check_block(lua, 4, at.info);
    const uint8_t *data = check_padded(lua, 5, "data", at.info->page_bytes);
    const uint8_t *meta = check_meta(lua, 6, at.info);
    return outcome(lua, chip, nr_flash_replace(at.flash, at.block, at.page, to_block, data, meta));
}

static int flash_refresh(lua_State *lua, nr_chip *chip)
{
    const target at = check_block_target(lua);
    const uint32_t to_block = check_block(lua, 3, at.info);
    return outcome(lua, chip, nr_flash_refresh(at.flash, at.block, to_block));
}

static int flash_unique_id(lua_State *lua, nr_chip *chip)
{
    uint8_t id[NR_UNIQUE_ID_BYTES];
    const nr_status status = nr_flash_unique_id(check_driver(lua).flash, id);
    return outcome_with_bytes(lua, chip, status, id, sizeof id);
}

int nr_lua_start_flash(lua_State *lua, nr_chip *chip)
{
    void **pointer = nr_lua_push_object(lua, FLASH);
    lua_pushvalue(lua, 1);
    lua_setiuservalue(lua, -2, 1);

    nr_flash *flash = NULL;
    const nr_flash_driver *driver = nr_reference_driver(nr_chip_part(chip));
    const nr_status status = nr_flash_open(driver, nr_chip_bus(chip), &flash);
    if (status != NR_OK) {
        return outcome(lua, chip, status);
    }
    *pointer = flash;
    return 1;
}

static int finalize_flash(lua_State *lua)
{
    void **pointer = luaL_checkudata(lua, 1, FLASH);
    nr_flash_close(*pointer);
    *pointer = NULL;
    return 0;
}

void nr_lua_define_flash(lua_State *lua)
{
    static const nr_lua_method methods[] = {
        {"info", flash_info, 0},
        {"read", flash_read, 2},
        {"program", flash_program, 4},
        {"erase", flash_erase, 1},
        {"copy", flash_copy, 4},
        {"is_bad", flash_is_bad, 1},
        {"mark_bad", flash_mark_bad, 1},
        {"read_raw", flash_read_raw, 2},
        {"program_raw", flash_program_raw, 3},
        {"program_run", flash_program_run, 3},
        {"program_planes", flash_program_planes, 4},
        {"erase_planes", flash_erase_planes, 1},
        {"replace", flash_replace, 5},
        {"refresh", flash_refresh, 2},
        {"unique_id", flash_unique_id, 0},
        {0},
    };
    static const nr_lua_method *const groups[] = {methods, NULL};
    nr_lua_define_class(lua, FLASH, groups, finalize_flash);
}
