#include "explore/powercut/timeline.h"

#include <inttypes.h>
#include <string.h>

enum {
    PLAIN_LINES_KEPT = 3, /* of a run of ordinary steps; those before them are counted */
    WRITES_NAMED = 3
};

static void drop_line(nr_timeline *timeline, uint32_t at)
{
    timeline->count--;
    memmove(&timeline->lines[at], &timeline->lines[at + 1],
            (timeline->count - at) * sizeof timeline->lines[0]);
}

static void fold_plain_lines(nr_timeline *timeline)
{
    uint32_t start = timeline->count;
    while (start > 0 && !timeline->lines[start - 1].notable) {
        start--;
    }
    if (timeline->count - start > PLAIN_LINES_KEPT) {
        nr_timeline_line *folded = &timeline->lines[start];
        folded->last_step = timeline->lines[start + 1].last_step;
        snprintf(folded->what, sizeof folded->what, "%" PRIu32 " steps with no fault",
                 folded->last_step - folded->first_step + 1);
        drop_line(timeline, start + 1);
    }
}

static nr_timeline_line *add_line(nr_timeline *timeline, uint32_t step, bool notable)
{
    if (timeline->count == NR_TIMELINE_LINES) {
        drop_line(timeline, 0);
    }
    nr_timeline_line *line = &timeline->lines[timeline->count++];
    *line = (nr_timeline_line){.first_step = step, .last_step = step, .notable = notable};
    return line;
}

void nr_timeline_add_step(nr_timeline *timeline, uint32_t index, const nr_step *step)
{
    fold_plain_lines(timeline);
    nr_step_describe(step, add_line(timeline, index + 1, step->kind >= NR_STEP_FADE)->what);
}

/* Of many writes, the first few are named, and the last. */
static void add_write(nr_timeline_line *line, const char *text)
{
    static const char GAP[] = "; ...";
    char *gap = strstr(line->what, GAP);
    if (gap) {
        *gap = '\0';
    }
    const size_t used = strlen(line->what);
    const char *joint = line->writes == 0 ? ": " : "; ";
    snprintf(line->what + used, sizeof line->what - used, "%s%s%s",
             line->writes >= WRITES_NAMED ? GAP : "", joint, text);
    line->writes++;
}

void nr_timeline_add_news(nr_timeline *timeline, nr_news news, const char *text)
{
    if (timeline->count == 0) {
        return;
    }
    nr_timeline_line *last = &timeline->lines[timeline->count - 1];
    if (news == NR_NEWS_WRITE && last->is_fault) {
        last = add_line(timeline, last->last_step, true);
        snprintf(last->what, sizeof last->what, "it goes on");
    }
    if (news == NR_NEWS_WRITE) {
        add_write(last, text);
    } else if (news == NR_NEWS_FAULT) {
        last->notable = true;
        last = add_line(timeline, last->last_step, true);
        last->is_fault = true;
        snprintf(last->what, sizeof last->what, "%s", text);
    }
}

void nr_timeline_report(const nr_timeline *timeline, nr_result *result)
{
    for (uint32_t i = 0; i < timeline->count; i++) {
        const nr_timeline_line *line = &timeline->lines[i];
        char when[NR_PHRASE_BYTES];
        if (line->first_step == line->last_step) {
            snprintf(when, sizeof when, "step %" PRIu32, line->first_step);
        } else {
            snprintf(when, sizeof when, "steps %" PRIu32 " to %" PRIu32, line->first_step,
                     line->last_step);
        }
        nr_result_add_event(result, when, line->what);
    }
}
