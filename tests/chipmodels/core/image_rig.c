#include "image_rig.h"

#include "support/chips.h"
#include "support/unit.h"

#include <nandrig/internal/crc.h>
#include <string.h>

enum {
    HEADER_BYTES = 16,
    FIRST_BLOCK = 8,
    BLOCKS = 4,
    PAGES = 6
};

static bool append(void *text, const void *bytes, size_t count)
{
    nr_text_add_bytes(text, bytes, count);
    return true;
}

nr_text image_of(const nr_chip *chip, const nr_part_definition *definition)
{
    nr_text image = {0};
    REQUIRE(nr_image_save(chip, definition, append, &image) == NR_OK);
    return image;
}

nr_chip *chip_of(const nr_text *image)
{
    nr_chip *chip = NULL;
    nr_image_reason reason;
    if (nr_image_load_bytes(image->bytes, image->length, &chip, &reason) != NR_OK) {
        unit_give_up(reason.text, __FILE__, __LINE__);
    }
    return chip;
}

/* Of the frame at `at`, without its checksum. */
static size_t frame_bytes(const nr_text *image, size_t at)
{
    if (at == 0) {
        return HEADER_BYTES - 4;
    }
    const uint8_t *length = (const uint8_t *)image->bytes + at + 4;
    return 8 + (length[0] | length[1] << 8 | length[2] << 16 | (size_t)length[3] << 24);
}

void reseal(nr_text *image)
{
    uint32_t crc = 0;
    for (size_t at = 0; at + 8 <= image->length;) {
        const size_t count = frame_bytes(image, at);
        if (at + count + 4 > image->length) {
            return;
        }
        crc = nr_crc32c(crc, image->bytes + at, count);
        for (size_t i = 0; i < 4; i++) {
            image->bytes[at + count + i] = (char)(crc >> 8 * i);
        }
        at += count + 4;
    }
}

size_t find_section(const nr_text *image, const char *name)
{
    size_t at = HEADER_BYTES;
    while (memcmp(image->bytes + at, name, 4) != 0) {
        at += frame_bytes(image, at) + 4;
        REQUIRE(at < image->length);
    }
    return at;
}

typedef struct step {
    nr_chip *chip;
    nr_bus *bus;
    const nr_part_info *info;
    uint64_t random;
    uint32_t digest;
    uint32_t block;
    uint32_t page;
    uint8_t data[PAGE_ROOM];
} step;

static uint32_t pick(step *now, size_t count)
{
    return (uint32_t)(unit_random(&now->random) % count);
}

#define PICK(now, list) (list)[pick(now, sizeof(list) / sizeof(list)[0])]

static void see(step *now, uint64_t value)
{
    now->digest = nr_crc32c(now->digest, &value, sizeof value);
}

static void use_spi(step *now)
{
    static const uint8_t commands[][2] = {{0x06, 1}, {0x06, 1}, {0x13, 4}, {0x30, 4}, {0x3F, 1},
                                          {0x02, 9}, {0x84, 9}, {0x10, 4}, {0xD8, 4}, {0x03, 4},
                                          {0x0F, 2}, {0x1F, 3}, {0x2C, 4}, {0xFF, 1}};
    const uint8_t *command = PICK(now, commands);
    const uint32_t row = now->block * now->info->pages_per_block + now->page;
    uint8_t sent[9] = {command[0], 0, (uint8_t)(row >> 8), (uint8_t)row};
    if (command[0] == 0x0F || command[0] == 0x1F) {
        sent[1] = (uint8_t)(0xA0 + 0x10 * pick(now, 3));
        sent[2] = (uint8_t)(pick(now, 2) * pick(now, 256));
    }
    const nr_spi_transfer transfer = {sizeof transfer, sent, command[1], .in = now->data,
                                      .in_bytes =
                                          command[0] == 0x03 || command[0] == 0x0F ? 16 : 0};
    nr_bus_spi(now->bus, &transfer);
}

static void use_raw(step *now)
{
    /* The first command, its address cycles, and the second command or 0. */
    static const uint8_t commands[][3] = {
        {0x00, 5, 0x30}, {0x00, 5, 0x35}, {0x00, 5, 0x32}, {0x00, 5, 0x31}, {0x31, 0, 0},
        {0x3F, 0, 0},    {0x05, 2, 0xE0}, {0x80, 5, 0x10}, {0x80, 5, 0x15}, {0x80, 5, 0x11},
        {0x81, 5, 0x10}, {0x85, 5, 0x10}, {0x80, 5, 0},    {0x80, 3, 0},    {0x60, 3, 0xD0},
        {0x60, 3, 0xD1}, {0x60, 3, 0},    {0x60, 3, 0x30}, {0x70, 0, 0},    {0x78, 3, 0},
        {0x90, 1, 0},    {0xEC, 1, 0},    {0xEE, 1, 0},    {0xEF, 1, 0},    {0xFF, 0, 0},
    };
    const uint8_t *command = PICK(now, commands);
    const uint32_t row = now->block * now->info->pages_per_block + now->page;
    const uint8_t address[] = {0, 0, (uint8_t)row, (uint8_t)(row >> 8), 0};
    nr_bus_select(now->bus, pick(now, 4) == 0 ? now->info->chip_enables - 1 : 0);
    nr_bus_command(now->bus, command[0]);
    nr_bus_address(now->bus, address + (command[1] == 3 ? 2 : 0), command[1]);
    if ((command[0] & 0xF0) == 0x80 || command[0] == 0xEF) {
        nr_bus_data_in(now->bus, now->data, 4);
    }
    if (command[2] != 0) {
        nr_bus_command(now->bus, command[2]);
    }
    nr_bus_data_out(now->bus, now->data, 16 * (size_t)pick(now, 2));
}

static void use_onenand(step *now)
{
    static const uint16_t commands[] = {0x00, 0x13, 0x80, 0x1A, 0x1B, 0x23, 0x2A, 0x2C, 0x27, 0x71,
                                        0x0E, 0x0C, 0x0A, 0x94, 0x95, 0xB0, 0x30, 0xF0, 0xF3, 0x65};
    nr_bus_write16(now->bus, 0xF100, (uint16_t)now->block);
    nr_bus_write16(now->bus, 0xF24C, (uint16_t)now->block);
    nr_bus_write16(now->bus, 0xF107, (uint16_t)(now->page << 2));
    nr_bus_write16(now->bus, 0xF200, pick(now, 2) ? 0x0800 : 0x0C00);
    nr_bus_write16(now->bus, 0xF241, 0);
    nr_bus_write16(now->bus, 0xF220, PICK(now, commands));
    nr_bus_read_words(now->bus, 0xF240, now->data, 2);
    nr_bus_read_words(now->bus, 0x0200, now->data + 4, 6);
}

static void use_driver(step *now)
{
    nr_flash *flash = NULL;
    nr_inject_power_on(now->chip);
    see(now, nr_flash_open(nr_reference_driver(nr_chip_part(now->chip)), now->bus, &flash));
    if (flash == NULL) {
        return;
    }
    if (pick(now, 3) == 0) {
        see(now, nr_flash_erase(flash, now->block));
    }
    see(now, program_tagged(flash, now->block, now->page, pick(now, 1000)));
    see(now, nr_flash_read(flash, now->block, pick(now, PAGES), now->data, NULL, NULL));
    nr_flash_close(flash);
}

static void inject(step *now)
{
    static const nr_fault failures[] = {NR_FAULT_PROGRAM_FAIL, NR_FAULT_ERASE_FAIL,
                                        NR_FAULT_STUCK_BUSY};
    nr_cut cut = {.size = sizeof cut, .count = 1};
    switch (pick(now, 8)) {
    case 0:
        nr_inject_flip(now->chip, now->block, now->page, pick(now, 64), 1);
        break;
    case 1:
        nr_inject_failure(now->chip, PICK(now, failures), now->block);
        break;
    case 2:
        nr_inject_age(now->chip, 2000, 70);
        nr_inject_reads(now->chip, now->block, 50000);
        break;
    case 3:
        nr_inject_wear(now->chip, now->block, now->info->rated_cycles / 4);
        break;
    case 4:
        nr_inject_factory_bad(now->chip, FIRST_BLOCK, NR_NO_ADDRESS, NR_NO_ADDRESS);
        break;
    default:
        cut.trigger = (nr_cut_trigger)pick(now, 4);
        cut.fraction = pick(now, 11) / 10.0;
        cut.by_reset = pick(now, 3) == 0;
        nr_inject_cut(now->chip, &cut);
    }
}

static void look(step *now)
{
    char line[NR_TRACE_LINE_BYTES];
    now->digest = nr_crc32c(now->digest, now->data, now->info->page_bytes);
    nr_truth_cells(now->chip, now->block, now->page, now->data);
    now->digest = nr_crc32c(now->digest, now->data, now->info->page_bytes);
    see(now, nr_bus_now(now->bus));
    if (nr_chip_trace(now->chip, pick(now, NR_TRACE_DEPTH), line, sizeof line)) {
        now->digest = nr_crc32c(now->digest, line, strlen(line));
    }
    for (const nr_violation *broken; (broken = nr_chip_next_violation(now->chip)) != NULL;) {
        now->digest = nr_crc32c(now->digest, broken->message, strlen(broken->message));
    }
}

uint32_t stir(nr_chip *chip, uint64_t seed)
{
    static void (*const use_bus[])(step *) = {
        [NR_BUS_SPI] = use_spi, [NR_BUS_RAW] = use_raw, [NR_BUS_ONENAND] = use_onenand};
    step now = {chip, nr_chip_bus(chip), nr_part_describe(nr_chip_part(chip)), seed};
    now.block = FIRST_BLOCK + pick(&now, BLOCKS);
    now.page = pick(&now, PAGES);
    const uint32_t choice = pick(&now, 10);
    if (choice < 2) {
        use_driver(&now);
    } else if (choice < 4) {
        inject(&now);
    } else {
        nr_inject_power_on(chip);
        nr_bus_wait_ready(now.bus, pick(&now, 3) == 0 ? 20000 : 20000000);
        use_bus[now.info->bus](&now);
    }
    look(&now);
    return now.digest;
}
