/* The ID and the three feature registers. */
#include "spinand/spinand.h"

#include <inttypes.h>
#include <string.h>

enum {
    A0_LOCK_BITS = A0_BRWD | A0_BP | A0_TB
};

void nr_spi_read_id(nr_chip *chip, const nr_spi_request *request)
{
    const nr_spi_table *table = nr_spi_table_of(chip);
    nr_spi_output(request, 0, table->id, table->id_bytes);
}

static uint8_t status_register(const nr_chip *chip)
{
    const nr_spi_volatile *now = &nr_spi(chip)->now;
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    const uint8_t eccs =
        now->errors > ecc->bits ? ecc->eccs_uncorrectable : ecc->eccs_corrected[now->errors];
    const uint8_t oip = now->activity == SPI_IDLE ? 0 : C0_OIP;
    return (uint8_t)(now->status | eccs << C0_ECCS_SHIFT | oip);
}

static void no_such_feature(nr_chip *chip, uint32_t address)
{
    nr_violate(chip, "spi.feature.address", NR_NOWHERE, "there is no feature at %02" PRIX32 "h",
               address);
}

void nr_spi_get_features(nr_chip *chip, const nr_spi_request *request)
{
    uint8_t value = NR_HIGH_Z;
    switch (request->address) {
    case FEATURE_BLOCK_LOCK:
        value = nr_spi(chip)->now.block_lock;
        break;
    case FEATURE_CONFIGURATION:
        value = nr_spi(chip)->now.configuration;
        break;
    case FEATURE_STATUS:
        value = status_register(chip);
        break;
    default:
        no_such_feature(chip, request->address);
        break;
    }
    if (request->output_bytes > 0) {
        memset(request->output, value, request->output_bytes);
    }
}

/* Hardware Write Protection; Device Lock Tight */
static bool lock_is_frozen(const nr_chip *chip)
{
    const nr_spi_volatile *now = &nr_spi(chip)->now;
    const bool heeds_wp = (now->block_lock & A0_BRWD) && !(now->block_lock & A0_WP_DISABLE);
    return (heeds_wp && !chip->live.host.wp_high) || (now->configuration & B0_LOT_EN);
}

static void set_block_lock(nr_chip *chip, uint8_t value)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    const uint8_t lock = lock_is_frozen(chip) ? now->block_lock : value;
    now->block_lock = (uint8_t)((lock & A0_LOCK_BITS) | (value & A0_WP_DISABLE));
}

static bool is_mode(uint32_t cfg)
{
    return cfg == MODE_NORMAL || cfg == MODE_PROTECT_STATUS || cfg == MODE_OTP ||
           cfg == MODE_OTP_LOCK || cfg == MODE_PROTECT_DISABLE;
}

static void set_configuration(nr_chip *chip, uint8_t value)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (!is_mode(value & B0_CFG)) {
        nr_violate(chip, "spi.config.reserved", NR_NOWHERE, "B0h = %02Xh selects no mode", value);
        value = (uint8_t)((value & ~B0_CFG) | (now->configuration & B0_CFG));
    }
    now->configuration = (uint8_t)(value | (now->configuration & B0_LOT_EN));
}

void nr_spi_set_features(nr_chip *chip, const nr_spi_request *request)
{
    uint8_t value = 0;
    nr_spi_copy_sent(request->transfer, request->data_start, 1, &value);
    switch (request->address) {
    case FEATURE_BLOCK_LOCK:
        set_block_lock(chip, value);
        break;
    case FEATURE_CONFIGURATION:
        set_configuration(chip, value);
        break;
    case FEATURE_STATUS:
        nr_violate(chip, "spi.feature.status-write", NR_NOWHERE, "%02Xh written to C0h", value);
        break;
    default:
        no_such_feature(chip, request->address);
        break;
    }
}

void nr_spi_write_enable(nr_chip *chip, const nr_spi_request *request)
{
    (void)request;
    nr_spi(chip)->now.status |= C0_WEL;
}

void nr_spi_write_disable(nr_chip *chip, const nr_spi_request *request)
{
    (void)request;
    nr_spi_clear_status(chip, C0_WEL);
}
