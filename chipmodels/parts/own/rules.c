/* A derived part's clauses. It has its base's rules, reworded where they quote a figure that can be
 * overridden, and none of its promises, which are one datasheet's. */
#include "parts/own/draft.h"

#include <string.h>

static const char COLUMN[] = "Address no column past the spare area.";
static const char ROW[] = "Address no block or page past the last.";
static const char PAGE_END[] = "Transfer no data past the spare area.";
static const char PROGRAMS[] = "Program a page no more often between erases than the part allows.";

static const struct {
    const char *id;
    const char *text;
} rewordings[] = {
    {"spi.address.column", COLUMN},
    {"spi.address.dummy-bits", "Keep the address bits that select nothing at 0."},
    {"spi.read.past-end", PAGE_END},
    {"spi.program.partial-limit", PROGRAMS},
    {"spi.program.ecc-area", "With ECC on, load nothing but FFh into the ECC bytes."},
    {"onenand.rule.partial-programs", PROGRAMS},
    {"onfi.address.column-range", COLUMN},
    {"onfi.address.row-range", ROW},
    {"onfi.data.past-page-end", PAGE_END},
    {"onfi.power.wait", "After power comes, send nothing until R/B# is high."},
    {"onfi.feature.unsupported-mode", "Select no timing mode or interface that the part lacks."},
    {"onfi.program.nop", PROGRAMS},
    {"mlc.address.column-range", COLUMN},
    {"mlc.address.row-range", ROW},
    {"mlc.data.past-page-end", PAGE_END},
    {"mlc.bus.too-fast", "Keep each cycle at least as long as the part's."},
};

static const nr_clause plane_rules[] = {
    {"spi.plane.select", NR_RULE_ERROR, "two planes",
     "Set the column address's plane-select bit to the plane of the block."},
    {"spi.plane.move", NR_RULE_ERROR, "two planes",
     "Patch a page only in the cache that holds it: a page cannot move between planes."},
    {0},
};

static nr_clause reworded(nr_clause rule)
{
    for (size_t i = 0; i < NR_COUNT(rewordings); i++) {
        if (strcmp(rewordings[i].id, rule.id) == 0) {
            rule.text = rewordings[i].text;
        }
    }
    return rule;
}

void nr_draft_reword_rules(nr_draft *draft)
{
    size_t count = 0;
    const nr_clause *clause = NULL;
    for (size_t i = 0; (clause = nr_part_clause_at(draft->base, i)) != NULL; i++) {
        if (clause->kind != NR_PROMISE && count + 1 < MOST_CLAUSES) {
            draft->rules[count++] = reworded(*clause);
        }
    }
    memset((void *)draft->part.clauses, 0, sizeof draft->part.clauses);
    draft->part.clauses[0] = draft->rules;
    if (draft->family == FAMILY_SPI && draft->part.info.planes > 1) {
        draft->part.clauses[1] = plane_rules;
    }
}
