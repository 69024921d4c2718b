/* What the raw NAND model's files share. */
#ifndef RAWNAND_RAWNAND_H
#define RAWNAND_RAWNAND_H

#include "rawnand/dialect.h"

/* A page's `regions` in the array. */
enum {
    PROGRAMMED_ALONE = 1 /* and not together with another plane's */
};

/* cycles.c: the model's bus handlers. */
void nr_die_bus_command(nr_chip *chip, uint8_t opcode);
void nr_die_bus_address(nr_chip *chip, const uint8_t *cycles, size_t count);
void nr_die_bus_data_in(nr_chip *chip, const uint8_t *data, size_t count);
void nr_die_bus_data_out(nr_chip *chip, uint8_t *data, size_t count);

/* decoder.c */
void nr_die_decode(nr_chip *chip, nr_die *die, uint8_t opcode);
/* Whether a command is incomplete, or a plane is queued. */
bool nr_die_in_sequence(const nr_die *die);
void nr_die_describe(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size);

/* address.c */
void nr_die_latch(nr_die *die, nr_latch command);
void nr_die_take_address(nr_chip *chip, nr_die *die, uint8_t cycle);
uint32_t nr_die_full_cycles(const nr_chip *chip);
/* Ends the latched command's address. Each of these records any violation, and returns whether the
 * address can be used. */
bool nr_die_close_address(nr_chip *chip, nr_die *die, uint32_t cycles);
bool nr_die_latched_row(nr_chip *chip, const nr_die *die, uint32_t first_cycle, nr_place *place);
/* The plane of the latched row, whatever its other bits. */
uint32_t nr_die_latched_plane(const nr_chip *chip, const nr_die *die, uint32_t first_cycle);
void nr_die_use_column(nr_chip *chip, nr_die *die);
void nr_die_set_column(nr_die *die, uint32_t column);

/* queue.c */
void nr_die_enqueue(nr_chip *chip, nr_die *die, nr_queue_kind kind, nr_place place);
/* Closes the latched address, of a row with or without a column, and queues its page. */
void nr_die_enqueue_latched(nr_chip *chip, nr_die *die, nr_queue_kind kind);
/* Empties the queue into `pages`. Returns false if the operation is not to start. */
bool nr_die_dequeue(nr_die *die, nr_pages *pages);
/* Holds RDY for tDBSY. */
nr_die_handler nr_die_dummy_busy;

/* registers.c */
size_t nr_die_register_bytes(const nr_part *part);
uint8_t *nr_die_cache(const nr_chip *chip, nr_die *die, uint32_t plane);
/* The same for a caller that will overwrite all of it. */
uint8_t *nr_die_cache_to_fill(const nr_chip *chip, nr_die *die, uint32_t plane);
uint8_t *nr_die_data_register(const nr_chip *chip, const nr_die *die, uint32_t plane);
/* Every cache register is FFh, and invalid. */
void nr_die_clear_registers(nr_die *die);
/* Moves data between the host and the cache register at the present column. */
void nr_die_write_cache(nr_chip *chip, nr_die *die, uint32_t plane, const uint8_t *data,
                        size_t count);
void nr_die_read_cache(nr_chip *chip, nr_die *die, uint8_t *data, size_t count);

/* jobs.c */
void nr_die_hold(nr_chip *chip, nr_die *die, nr_hold hold, uint64_t busy_ns);
/* Holds RDY, and runs the job as soon as the array is free. */
void nr_die_submit(nr_chip *chip, nr_die *die, const nr_job *job);
void nr_die_on_timer(nr_chip *chip, uint32_t timer);
/* Tears the running job, and drops the waiting one. */
nr_die_handler nr_die_abort;
/* The same, after which the die is ready and reports a failure. */
nr_die_handler nr_die_abort_and_fail;

/* read.c */
nr_die_handler nr_die_read_mode;
nr_die_handler nr_die_read_page;
nr_die_handler nr_die_read_for_copyback;
nr_die_handler nr_die_read_multi_plane;
nr_die_handler nr_die_read_cache_sequential;
nr_die_handler nr_die_read_cache_random;
nr_die_handler nr_die_read_cache_last;
nr_die_objection nr_die_needs_read;
/* Reads the queued pages, the last of which is in the latch. Returns whether it started. */
bool nr_die_read_queued(nr_chip *chip, nr_die *die, nr_series_kind series);
void nr_die_read_rom(nr_chip *chip, nr_die *die, nr_output_kind kind, uint32_t page);
/* A read job's two ends. Beginning gives its time in the array. */
uint64_t nr_die_begin_read(nr_chip *chip, nr_die *die);
nr_die_handler nr_die_end_read;

/* output.c */
nr_die_handler nr_die_change_read_column;
nr_die_handler nr_die_select_cache_register;
nr_die_handler nr_die_confirm_column;
void nr_die_output(nr_chip *chip, nr_die *die, uint8_t *data, size_t count);
/* Ends any series, and invalidates the registers, for an identification or feature command. */
void nr_die_leave_array(nr_die *die);
void nr_die_offer_record(nr_die *die, nr_output_kind kind, const nr_raw_id *record);

/* load.c */
nr_die_handler nr_die_program_page;
nr_die_handler nr_die_copyback_program;
nr_die_handler nr_die_change_write_column;
nr_die_handler nr_die_program_multi_plane;
void nr_die_open_load(nr_die *die, nr_load_kind kind);
/* Acts on the address of a program, if one is in the latch. */
nr_die_handler nr_die_settle_load;
void nr_die_input(nr_chip *chip, nr_die *die, const uint8_t *data, size_t count);
/* Closes the last plane's load. Returns false if the program is not to start. */
bool nr_die_close_load(nr_chip *chip, nr_die *die, nr_pages *pages);

/* write.c */
nr_die_handler nr_die_erase_setup;
nr_die_handler nr_die_erase_multi_plane;
nr_die_handler nr_die_erase_block;
/* `series` is SERIES_NONE for 10h. */
void nr_die_submit_program(nr_chip *chip, nr_die *die, const nr_pages *pages,
                           nr_series_kind series);
/* A write job's two ends, and its tearing. Beginning gives its time in the array. */
uint64_t nr_die_begin_write(nr_chip *chip, nr_die *die);
nr_die_handler nr_die_end_write;
nr_die_handler nr_die_tear_write;

/* status.c */
nr_die_handler nr_die_read_status;
nr_die_handler nr_die_read_status_by_planes;
nr_die_handler nr_die_select_lun;
/* The status as the host reads it now. */
uint8_t nr_die_status(const nr_chip *chip, nr_die *die);
/* Each forgets results as another operation starts; the second moves FAIL to FAILC. */
nr_die_handler nr_die_clear_outcome;
void nr_die_shift_outcome(nr_chip *chip, nr_die *die, bool continues);

/* identify.c */
nr_die_handler nr_die_read_id;
nr_die_handler nr_die_read_parameter_page;
nr_die_handler nr_die_read_unique_id;
nr_die_handler nr_die_get_features;
nr_die_handler nr_die_set_features;
/* Outputs P1 and three zeros, after tFEAT. */
void nr_die_offer_feature(nr_chip *chip, nr_die *die, uint8_t p1);
void nr_die_input_features(nr_chip *chip, nr_die *die, const uint8_t *data, size_t count);

/* fields.c */
extern const nr_field nr_die_fields[];
bool nr_die_is_possible(const nr_chip *chip);

/* model.c */
nr_die_handler nr_die_reset;
nr_die_handler nr_die_synchronous_reset;

#endif
