/* How the model's state is stored in an image. */
#include "core/fields.h"
#include "spinand/spinand.h"

static uint64_t register_bytes(const nr_part *part)
{
    return part->model->state_bytes(part) - sizeof(nr_spi_state);
}

static uint64_t planes(const nr_part *part)
{
    return part->info.planes;
}

static const uint32_t activities[] = {
    SPI_IDLE,        SPI_POWERING_UP, SPI_RESETTING,  SPI_READING,     SPI_FILLING_CACHE,
    SPI_DESELECTING, SPI_WRITING,     SPI_PROTECTING, SPI_LOCKING_OTP, SPI_DISABLING_PROTECT,
};

static const uint32_t sequences[] = {SEQUENCE_NONE, SEQUENCE_OPEN, SEQUENCE_RUNNING};

static const nr_field volatile_fields[] = {
    {1, NR_AT(nr_spi_volatile, block_lock), NR_NUMBER},
    {2, NR_AT(nr_spi_volatile, configuration), NR_NUMBER},
    {3, NR_AT(nr_spi_volatile, status), NR_NUMBER},
    {4, NR_AT(nr_spi_volatile, errors), NR_NUMBER},
    {5, NR_AT(nr_spi_volatile, has_been_reset), NR_FLAG},
    {6, NR_AT(nr_spi_volatile, activity), NR_CHOICE(activities)},
    {7, NR_AT(nr_spi_volatile, operation), NR_RECORD(nr_operation_fields)},
    {8, NR_AT(nr_spi_volatile, target_row), NR_BELOW(nr_limit_rows)},
    {9, NR_AT(nr_spi_volatile, sequence), NR_CHOICE(sequences)},
    {10, NR_AT(nr_spi_volatile, data_row), NR_BELOW(nr_limit_rows)},
    {11, NR_AT(nr_spi_volatile, cache_row), NR_BELOW(nr_limit_rows)},
    {12, NR_AT(nr_spi_volatile, cache_lost), NR_FLAG},
    {13, NR_EACH(nr_spi_volatile, loaded_code), NR_BYTES},
    {14, NR_AT(nr_spi_volatile, plane), NR_BELOW(planes)},
    {0},
};

const nr_field nr_spi_fields[] = {
    {1, NR_AT(nr_spi_state, protected_groups), NR_NUMBER},
    {2, NR_AT(nr_spi_state, protect_disabled), NR_FLAG},
    {3, NR_AT(nr_spi_state, otp_locked), NR_FLAG},
    {4, NR_AT(nr_spi_state, now), NR_RECORD(volatile_fields)},
    {5, NR_TAIL(nr_spi_state, registers, register_bytes), NR_BYTES},
    {0},
};
