/* What a bus model gives the core.
 *
 * A model keeps all that changes in chip->state, as plain data without pointers, so that a
 * snapshot is a copy. The core has checked arguments and power, traced the call, and filled output
 * buffers with ones. A bus handler first spends its bus time (nr_clock_spend), and gives up if that
 * returns false. Handlers return nothing: a failure of the model itself goes to nr_chip_note(). */
#ifndef CORE_MODEL_H
#define CORE_MODEL_H

#include "core/fields.h"
#include "core/trace.h"

#include <nandrig/chip.h>

#define NR_PIN_BIT(pin) (1u << (pin))

typedef struct nr_model {
    size_t (*state_bytes)(const nr_part *part);
    /* Once, on zeroed state: writes the ROM, and may set chip->codec. */
    nr_status (*create)(nr_chip *chip);
    /* Optional. Frees chip->codec, which may be NULL. */
    void (*destroy)(nr_chip *chip);

    /* Sets the volatile state, and starts the power-up time. */
    void (*power_on)(nr_chip *chip);
    /* Tears what is in progress. The core then stops the timers. */
    void (*power_off)(nr_chip *chip);
    /* As the host's RESET, on every die, without bus time. */
    void (*reset)(nr_chip *chip);
    void (*on_timer)(nr_chip *chip, uint32_t timer);
    bool (*is_ready)(const nr_chip *chip);
    /* Whether this call, just made twice with one answer, is a status read: one that would change
     * nothing more, and would take the same time and give that answer until a timer is due. */
    bool (*is_poll)(const nr_chip *chip, const nr_trace_entry *entry);

    uint32_t pins; /* NR_PIN_BIT of each that it has */
    /* Optional. chip->live.host already holds the new level. */
    void (*pin_changed)(nr_chip *chip, nr_pin pin);
    /* For the pins that the chip drives. */
    bool (*get_pin)(const nr_chip *chip, nr_pin pin);

    /* Writes the datasheet's name for a traced call, such as "PAGE READ block 3 page 0", or leaves
     * `name` empty. The core adds the time and the bytes. */
    void (*describe)(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size);

    const nr_field *fields; /* how images store its state */
    /* Optional. Whether loaded fields, each within its bounds, are safe together. */
    bool (*is_possible)(const nr_chip *chip);

    /* For on-die ECC: as nr_chip_encode_page() and nr_chip_correct_page(). */
    void (*encode)(const nr_chip *chip, uint8_t *page);
    bool (*correct)(const nr_chip *chip, uint8_t *page);

    /* Those of its bus. */
    void (*spi)(nr_chip *chip, const nr_spi_transfer *transfer);
    void (*command)(nr_chip *chip, uint8_t command);
    void (*address)(nr_chip *chip, const uint8_t *cycles, size_t count);
    void (*data_in)(nr_chip *chip, const uint8_t *data, size_t count);
    void (*data_out)(nr_chip *chip, uint8_t *data, size_t count);
    void (*read_words)(nr_chip *chip, uint16_t address, uint8_t *data, size_t words);
    void (*write_words)(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words);
    void (*burst_read)(nr_chip *chip, uint16_t address, uint8_t *data, size_t words);
    void (*burst_write)(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words);
} nr_model;

#endif
