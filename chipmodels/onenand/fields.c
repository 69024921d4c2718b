/* How the model's state is stored in an image. */
#include "core/fields.h"
#include "onenand/onenand.h"

static uint64_t array_blocks(const nr_part *part)
{
    return part->info.blocks;
}

static uint64_t block_sectors(const nr_part *part)
{
    return nr_limit_pages(part) * PAGE_SECTORS;
}

static const uint32_t activities[] = {
    ONE_IDLE,        ONE_BOOTING,      ONE_BOOTED,        ONE_HELD,          ONE_RESETTING,
    ONE_LOADING,     ONE_BOOT_LOADING, ONE_CACHE_LOADING, ONE_BLOCK_LOADING, ONE_COPY_LOADING,
    ONE_PROGRAMMING, ONE_LATCHING,     ONE_ERASING,       ONE_SUSPENDING,    ONE_VERIFYING,
    ONE_LOCKING,     ONE_ENTERING_OTP,
};
static const uint32_t sequences[] = {SEQUENCE_NONE, SEQUENCE_CACHE_READ, SEQUENCE_BLOCK_READ,
                                     SEQUENCE_MULTI_ERASE};
static const uint32_t boot_modes[] = {BOOT_MODE_DATA, BOOT_MODE_LOAD, BOOT_MODE_ID};
static const uint32_t rams[] = {RAM_BOOT, RAM_DATA_0, RAM_DATA_1};

static const nr_field span_fields[] = {
    {1, NR_AT(nr_one_span, place), NR_RECORD(nr_place_fields)},
    {2, NR_AT(nr_one_span, sector), NR_UP_TO(PAGE_SECTORS - 1)},
    {3, NR_AT(nr_one_span, count), NR_UP_TO(PAGE_SECTORS)},
    {4, NR_AT(nr_one_span, ram), NR_CHOICE(rams)},
    {5, NR_AT(nr_one_span, ram_sector), NR_UP_TO(PAGE_SECTORS - 1)},
    {6, NR_AT(nr_one_span, spare_only), NR_FLAG},
    {0},
};

static const nr_field register_fields[] = {
    {1, NR_AT(nr_one_registers, block), NR_BELOW(array_blocks)},
    {2, NR_AT(nr_one_registers, page), NR_BELOW(block_sectors)},
    {3, NR_AT(nr_one_registers, copy_block), NR_BELOW(array_blocks)},
    {4, NR_AT(nr_one_registers, copy_page), NR_BELOW(block_sectors)},
    {5, NR_AT(nr_one_registers, page_count), NR_UP_TO(MAX_BLOCK_PAGES - 1)},
    {6, NR_AT(nr_one_registers, buffer), NR_NUMBER},
    {7, NR_AT(nr_one_registers, command), NR_NUMBER},
    {8, NR_AT(nr_one_registers, configuration), NR_NUMBER},
    {9, NR_AT(nr_one_registers, status), NR_NUMBER},
    {10, NR_AT(nr_one_registers, interrupt), NR_NUMBER},
    {11, NR_AT(nr_one_registers, lock_block), NR_BELOW(array_blocks)},
    {12, NR_AT(nr_one_registers, lock_status), NR_NUMBER},
    {13, NR_EACH(nr_one_registers, ecc), NR_NUMBER},
    {0},
};

static const nr_field stream_fields[] = {
    {1, NR_AT(nr_one_stream, next), NR_RECORD(nr_place_fields)},
    {2, NR_AT(nr_one_stream, pages_left), NR_UP_TO(MAX_BLOCK_PAGES)},
    {3, NR_AT(nr_one_stream, ecc_status), NR_NUMBER},
    {4, NR_AT(nr_one_stream, delivered_at), NR_NUMBER},
    {0},
};

static const nr_field reset_fields[] = {
    {1, NR_AT(nr_one_reset, status), NR_NUMBER},
    {2, NR_AT(nr_one_reset, busy_ns), NR_DURATION},
    {3, NR_AT(nr_one_reset, rp_fell_at), NR_NUMBER},
    {4, NR_AT(nr_one_reset, boot_ram_at), NR_NUMBER},
    {5, NR_AT(nr_one_reset, has_aborted), NR_FLAG},
    {6, NR_AT(nr_one_reset, clears_registers), NR_FLAG},
    {0},
};

static const nr_field volatile_fields[] = {
    {1, NR_AT(nr_one_volatile, reg), NR_RECORD(register_fields)},
    {2, NR_AT(nr_one_volatile, activity), NR_CHOICE(activities)},
    {3, NR_AT(nr_one_volatile, sequence), NR_CHOICE(sequences)},
    {4, NR_AT(nr_one_volatile, boot_mode), NR_CHOICE(boot_modes)},
    {5, NR_AT(nr_one_volatile, auto_int), NR_FLAG},
    {6, NR_AT(nr_one_volatile, in_otp), NR_FLAG},
    {7, NR_AT(nr_one_volatile, suspended), NR_FLAG},
    {8, NR_AT(nr_one_volatile, was_locked_tight), NR_FLAG},
    {9, NR_AT(nr_one_volatile, disturbed), NR_FLAG},
    {10, NR_AT(nr_one_volatile, span), NR_RECORD(span_fields)},
    {11, NR_AT(nr_one_volatile, copy_to), NR_RECORD(span_fields)},
    {12, NR_AT(nr_one_volatile, target_block), NR_BELOW(array_blocks)},
    {13, NR_AT(nr_one_volatile, stream), NR_RECORD(stream_fields)},
    {14, NR_AT(nr_one_volatile, reset), NR_RECORD(reset_fields)},
    {15, NR_AT(nr_one_volatile, program), NR_RECORD(nr_operation_fields)},
    {16, NR_AT(nr_one_volatile, erase_count), NR_UP_TO(MAX_ERASE_BLOCKS)},
    {17, NR_EACH(nr_one_volatile, erases), NR_RECORD(nr_operation_fields)},
    {18, NR_AT(nr_one_volatile, source_came_last), NR_FLAG},
    {19, NR_AT(nr_one_volatile, int_pin_falls_at), NR_NUMBER},
    {0},
};

static const nr_field block_fields[] = {
    {1, NR_AT(nr_one_block, lock), NR_NUMBER},
    {2, NR_AT(nr_one_block, erase_failed), NR_FLAG},
    {0},
};

const nr_field nr_one_fields[] = {
    {1, NR_AT(nr_one_state, otp_locks), NR_NUMBER},
    {2, NR_AT(nr_one_state, now), NR_RECORD(volatile_fields)},
    {3, NR_EACH(nr_one_state, main), NR_BYTES},
    {4, NR_EACH(nr_one_state, spare), NR_BYTES},
    {5, NR_EACH(nr_one_state, page_buffer), NR_BYTES},
    {6, NR_TAIL(nr_one_state, blocks, array_blocks), NR_RECORD(block_fields)},
    {0},
};

static bool block_read_fits(const nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const bool is_loading = now->activity == ONE_BLOCK_LOADING;
    if (now->sequence != SEQUENCE_BLOCK_READ) {
        return true;
    }
    const uint32_t left = now->stream.pages_left;
    return (is_loading ? left > 0 : now->activity == ONE_IDLE) &&
           now->span.place.page + left - is_loading < chip->part->info.pages_per_block;
}

bool nr_one_is_possible(const nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    for (size_t i = 0; i < MAX_ERASE_BLOCKS; i++) {
        const nr_operation *erase = &now->erases[i];
        if (erase->kind == NR_OPERATION_PROGRAM || erase->block >= chip->part->info.blocks) {
            return false;
        }
    }
    const bool latches = now->sequence == SEQUENCE_MULTI_ERASE || now->activity == ONE_LATCHING;
    return (!latches || now->erase_count < MAX_ERASE_BLOCKS) && block_read_fits(chip);
}
