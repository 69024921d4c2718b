/* Power, RESET and the end of each busy period. */
#include "core/rom.h"
#include "spinand/commands.h"

#include <nandrig/internal/bch.h>
#include <string.h>

static size_t state_bytes(const nr_part *part)
{
    return sizeof(nr_spi_state) + ((size_t)part->info.planes + 1) * nr_raw_page_bytes(part);
}

static nr_status create(nr_chip *chip)
{
    uint8_t parameters[NR_ONFI_PAGE_BYTES];
    memcpy(parameters, nr_spi_table_of(chip)->parameter_page, sizeof parameters);
    nr_onfi_seal(parameters);
    nr_status status = nr_rom_write_parameters(chip, parameters);
    if (status == NR_OK) {
        status = nr_rom_write_unique_id(chip);
    }
    return status == NR_OK ? nr_spi_create_codec(chip) : status;
}

static void destroy(nr_chip *chip)
{
    nr_bch_destroy(chip->codec);
}

void nr_spi_start(nr_chip *chip, nr_spi_activity activity, uint64_t busy_ns)
{
    nr_spi(chip)->now.activity = activity;
    nr_timer_start(chip, TIMER_OIP, busy_ns);
}

void nr_spi_clear_status(nr_chip *chip, uint32_t bits)
{
    nr_spi(chip)->now.status &= (uint8_t)~bits;
}

static void power_on(nr_chip *chip)
{
    const nr_spi_table *table = nr_spi_table_of(chip);
    nr_spi(chip)->now = (nr_spi_volatile){
        .block_lock = table->block_lock_at_power_up,
        .configuration = table->configuration_at_power_up,
    };
    /* Power-up loads only the first plane's cache, and nothing may outlast a cut in the other. */
    for (uint32_t plane = 1; plane < chip->part->info.planes; plane++) {
        memset(nr_spi_cache_of(chip, plane), NR_ERASED, nr_raw_page_bytes(chip->part));
    }
    nr_spi_start(chip, SPI_POWERING_UP, table->t_por);
}

static void tear(nr_chip *chip)
{
    nr_operation_tear(chip, &nr_spi(chip)->now.operation, nr_spi_cache(chip));
}

static uint64_t reset_ns(const nr_chip *chip)
{
    const nr_spi_volatile *now = &nr_spi(chip)->now;
    const nr_spi_times *times = nr_spi_times_of(chip);
    if (!now->has_been_reset) {
        return nr_spi_table_of(chip)->t_first_reset;
    }
    switch (now->activity) {
    case SPI_WRITING:
        return now->operation.kind == NR_OPERATION_ERASE ? times->t_rst_erase
                                                         : times->t_rst_program;
    case SPI_PROTECTING:
    case SPI_LOCKING_OTP:
    case SPI_DISABLING_PROTECT:
        return times->t_rst_program;
    default:
        return times->t_rst_read;
    }
}

static void reset(nr_chip *chip)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (now->activity == SPI_RESETTING) {
        return;
    }
    const uint64_t busy_ns = reset_ns(chip);
    tear(chip);
    nr_timer_stop(chip, TIMER_CRBSY);
    now->configuration &= (uint8_t)~B0_CFG;
    now->status = 0;
    now->errors = 0;
    now->sequence = SEQUENCE_NONE;
    now->target_row = 0;
    now->has_been_reset = true;
    nr_spi_start(chip, SPI_RESETTING, busy_ns);
}

void nr_spi_reset(nr_chip *chip, const nr_spi_request *request)
{
    (void)request;
    reset(chip);
}

static void on_timer(nr_chip *chip, uint32_t timer)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (timer == TIMER_CRBSY) {
        nr_spi_end_fetch(chip);
        return;
    }
    switch (now->activity) {
    case SPI_POWERING_UP:
    case SPI_RESETTING:
    case SPI_READING:
        nr_spi_end_page_read(chip);
        break;
    case SPI_FILLING_CACHE:
        nr_spi_end_cache_fill(chip);
        break;
    case SPI_WRITING:
    case SPI_PROTECTING:
    case SPI_LOCKING_OTP:
    case SPI_DISABLING_PROTECT:
        nr_spi_end_write(chip);
        break;
    case SPI_IDLE:
    case SPI_DESELECTING:
        break;
    }
    now->activity = SPI_IDLE;
}

static bool is_ready(const nr_chip *chip)
{
    return nr_spi(chip)->now.activity == SPI_IDLE;
}

static bool correct(const nr_chip *chip, uint8_t *page)
{
    return nr_spi_correct(chip, page) <= nr_spi_table_of(chip)->ecc.bits;
}

const nr_model nr_spinand_model = {
    .state_bytes = state_bytes,
    .create = create,
    .destroy = destroy,
    .power_on = power_on,
    .power_off = tear,
    .reset = reset,
    .on_timer = on_timer,
    .is_ready = is_ready,
    .is_poll = nr_spi_is_poll,
    .pins = NR_PIN_BIT(NR_PIN_WP),
    .describe = nr_spi_describe,
    .fields = nr_spi_fields,
    .encode = nr_spi_encode,
    .correct = correct,
    .spi = nr_spi_receive,
};
