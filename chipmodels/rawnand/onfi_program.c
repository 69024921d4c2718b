/* ONFI's rules on programs, copyback and planes, and its OTP area. */
#include "rawnand/onfi.h"

#include <inttypes.h>

enum {
    OTP_PROTECT_PAGE = 0x01
};

/* CHANGE ROW ADDRESS: after 11h, 85h may return to a plane to go on editing its page. A new row
 * with no output in between is rather a multi-plane copyback that names one plane twice. */
static bool reopens(const nr_die *die, nr_place earlier, nr_place place)
{
    const bool same_row = earlier.block == place.block && earlier.page == place.page;
    return die->queue.kind == QUEUE_PROGRAM && die->load.kind == LOAD_COPYBACK &&
           (same_row || die->load.in_sections);
}

/* Multi-Plane Addressing */
void nr_onfi_check_planes(nr_chip *chip, nr_die *die, nr_place place)
{
    const nr_pages *queued = &die->queue.pages;
    const uint32_t plane = nr_die_plane_of(chip, place.block);
    const nr_place last = queued->at[queued->last];
    if (nr_pages_has(queued, plane) && !reopens(die, queued->at[plane], place)) {
        nr_violate(chip, "onfi.multi-plane.same-plane", place,
                   "blocks %" PRIu32 " and %" PRIu32 " are both in plane %" PRIu32,
                   queued->at[plane].block, place.block, plane);
    } else if (die->queue.kind != QUEUE_ROWS && queued->planes != PLANE_BIT(plane) &&
               last.page != place.page) {
        nr_violate(chip, "onfi.multi-plane.page", place,
                   "page %" PRIu32 " in one plane, and page %" PRIu32 " in another", last.page,
                   place.page);
    }
}

void nr_onfi_check_program(nr_chip *chip, const nr_write_request *request)
{
    const uint32_t next_page = nr_array_block_state(chip->array, request->block).next_page;
    if (request->page > next_page) {
        nr_violate(chip, "onfi.program.page-skip", (nr_place){request->block, request->page},
                   "page %" PRIu32 " programmed while page %" PRIu32 " is the next", request->page,
                   next_page);
    }
}

/* COPYBACK Operations. A page that the host has loaded whole owes nothing to the read. */
static void check_copyback(nr_chip *chip, const nr_die *die, const nr_pages *pages)
{
    const nr_registers *registers = &die->registers;
    for (uint32_t plane = 0; plane < chip->part->info.planes; plane++) {
        const uint32_t bit = PLANE_BIT(plane);
        if (!(die->load.copied & pages->planes & bit) ||
            die->load.bytes[plane] >= nr_raw_page_bytes(chip->part)) {
            continue;
        }
        if (registers->sources == 0) {
            nr_violate(chip, "onfi.copyback.source", pages->at[plane],
                       "a copyback program, with no page in the cache registers");
        } else if (!(registers->sources & bit)) {
            nr_violate(chip, "onfi.copyback.plane", pages->at[plane],
                       "a copyback to plane %" PRIu32 ", which the read did not address", plane);
        } else if (!(registers->verified & bit)) {
            nr_violate(chip, "onfi.copyback.unverified", pages->at[plane],
                       "a copyback of a page that the host has not read out");
        }
    }
}

static void refuse_otp(nr_chip *chip, nr_die *die)
{
    nr_die_clear_outcome(chip, die);
    nr_die_leave_array(die);
    die->outcome.otp_refused = true;
    nr_die_hold(chip, die, HOLD_TIMER, nr_raw_times_of(chip)->t_obsy);
}

/* One-Time Programmable (OTP) Operations */
static void program_otp(nr_chip *chip, nr_die *die, nr_pages *pages)
{
    const nr_part *part = chip->part;
    nr_place *place = &pages->at[pages->last];
    const bool protects = place->block == 0 && place->page == OTP_PROTECT_PAGE;
    const bool inside = place->block == 0 && place->page - part->otp_first_page < part->otp_pages;
    if (!protects && !inside) {
        nr_violate(chip, "onfi.otp.range", NR_NOWHERE,
                   "a program of block %" PRIu32 " page %" PRIu32 " in OTP mode", place->block,
                   place->page);
        refuse_otp(chip, die);
    } else if (nr_raw_state_of(chip)->otp_protected) {
        refuse_otp(chip, die);
    } else if (protects) {
        nr_die_leave_array(die);
        nr_die_submit(chip, die, &(nr_job){.kind = JOB_PROTECT_OTP, .pages = *pages});
    } else {
        place->block = nr_otp_block(part);
        nr_die_submit_program(chip, die, pages, SERIES_NONE);
    }
}

static void confirm(nr_chip *chip, nr_die *die, nr_series_kind series)
{
    nr_pages pages;
    if (!nr_die_close_load(chip, die, &pages)) {
        return;
    }
    check_copyback(chip, die, &pages);
    if (nr_die_in_otp_mode(die) && chip->live.host.wp_high) {
        program_otp(chip, die, &pages);
    } else {
        nr_die_submit_program(chip, die, &pages, series);
    }
}

void nr_onfi_confirm_program(nr_chip *chip, nr_die *die)
{
    confirm(chip, die, SERIES_NONE);
}

void nr_onfi_confirm_cache_program(nr_chip *chip, nr_die *die)
{
    confirm(chip, die, SERIES_CACHE_PROGRAM);
}
