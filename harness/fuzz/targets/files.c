/* Every format that nandrig reads. A reader must take any bytes at all: it gives a reason for what
 * it refuses, and what it accepts can be used. A new format is a function and a row of `formats`,
 * with a sample in corpora/. */
#include "fuzz/targets/files.h"
#include "explore/powercut/replay_file.h"
#include "fuzz/run/history.h"
#include "fuzz/targets/targets.h"
#include "input/mission.h"
#include "input/profile_file.h"
#include "input/readings.h"

#include <nandrig/internal/file.h>
#include <nandrig/internal/result.h>
#include <string.h>
#include <unistd.h>

typedef struct format {
    nr_status (*read)(nr_fuzz_file *input);
} format;

/* For a reader that takes only a path. */
static const char *path_of(nr_fuzz_file *input)
{
    const int descriptor = fileno(input->scratch);
    const bool written = ftruncate(descriptor, 0) == 0 &&
                         pwrite(descriptor, input->bytes, input->count, 0) == (ssize_t)input->count;
    nr_fuzz_must(input->session, written ? NR_OK : NR_ERR_IO);
    return input->path;
}

static nr_status read_profile(nr_fuzz_file *input)
{
    const nr_part *part = nr_part_at(0);
    nr_profile_file profile;
    const nr_status status = nr_profile_file_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count,
                                                   part, &profile, &input->error);
    if (status != NR_OK) {
        return status;
    }
    nr_text text = {0};
    nr_profile_file_render(&text, &profile, part);
    if (nr_profile_file_parse(NR_FUZZ_FILE_NAME, text.bytes, text.length, part, &profile,
                              &input->error)) {
        nr_fuzz_fail(input->session, "file.not-kept", "as written again, it is refused: %s",
                     input->error.message);
    }
    nr_text_free(&text);
    return NR_OK;
}

static nr_status read_mission(nr_fuzz_file *input)
{
    nr_mission mission;
    nr_fuzz_must(input->session, nr_mission_preset(NR_DEFAULT_PRESET, &mission, NULL));
    return nr_mission_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count, &mission, &input->error);
}

static nr_status read_readings(nr_fuzz_file *input)
{
    nr_readings readings;
    const nr_status status = nr_readings_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count, 0,
                                               &readings, &input->error);
    nr_readings_free(&readings);
    return status;
}

static nr_status read_replay(nr_fuzz_file *input)
{
    /* It may name an image by its path, and no file outside the input is to be read. */
    if (memchr(input->bytes, '/', input->count) || memchr(input->bytes, '\\', input->count)) {
        return NR_OK;
    }
    nr_replay replay;
    const nr_status status = nr_replay_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count, NULL,
                                             &replay, &input->error);
    nr_replay_free(&replay);
    return status;
}

static nr_status read_result(nr_fuzz_file *input)
{
    nr_result *result = NULL;
    const nr_status status = nr_result_read(path_of(input), &result, &input->error);
    if (status == NR_OK) {
        rewind(input->scratch);
        nr_fuzz_must(input->session, nr_result_print_matrix(result, input->scratch, NULL));
        nr_fuzz_must(input->session, nr_result_print(result, input->scratch, NULL));
    }
    nr_result_free(result);
    return status;
}

static nr_status read_text(nr_fuzz_file *input)
{
    nr_text text;
    const nr_status status =
        nr_file_decode_text(NR_FUZZ_FILE_NAME, input->bytes, input->count, &text, &input->error);
    nr_text shown = {0};
    nr_text_add_html(&shown, nr_text_string(&text));
    nr_text_add_xml(&shown, nr_text_string(&text));
    if (strpbrk(nr_text_string(&shown), "<\"\033")) {
        nr_fuzz_fail(input->session, "file.not-escaped", "markup survives escaping");
    }
    nr_text_free(&shown);
    nr_text_free(&text);
    return status;
}

static nr_status read_history(nr_fuzz_file *input)
{
    json_t *root = NULL;
    const nr_status status = nr_history_load(path_of(input), NULL, &root, &input->error);
    if (status == NR_OK) {
        const nr_target_history history = nr_history_get(root, "ecc");
        nr_history_put(root, nr_history_seconds(root), "ecc", &history);
    }
    json_decref(root);
    return status;
}

static const char *const outcomes[] = {"accepted", "refused"};

static void play(nr_fuzz_session *session, const uint8_t *bytes, size_t count)
{
    nr_fuzz_file *input = session->state;
    input->bytes = bytes;
    input->count = count;
    input->error.message[0] = '\0';
    const nr_status status = ((const format *)session->target->detail)->read(input);
    session->reach.items[status != NR_OK].count++;
    if (status == NR_ERR_INTERNAL || status == NR_ERR_MEMORY) {
        nr_fuzz_fail(session, "file.broke-reader", "the reader fails: %s", input->error.message);
    } else if (status != NR_OK && input->error.message[0] == '\0') {
        nr_fuzz_fail(session, "file.no-reason", "the file is refused without a reason");
    }
}

static nr_status open_file(nr_fuzz_session *session, nr_error *error)
{
    nr_fuzz_file *input = session->state;
    input->session = session;
    input->scratch = tmpfile();
    if (!input->scratch) {
        return nr_error_set(error, NR_ERR_IO, "cannot make a temporary file");
    }
    snprintf(input->path, sizeof input->path, "/dev/fd/%d", fileno(input->scratch));
    nr_reach_declare(&session->reach, NR_REACH_OUTCOME, outcomes, NR_FUZZ_COUNT(outcomes));
    return NR_OK;
}

static void close_file(nr_fuzz_session *session)
{
    nr_fuzz_file *input = session->state;
    if (input->scratch) {
        fclose(input->scratch);
    }
}

static const nr_fuzz_player player = {sizeof(nr_fuzz_file), NR_FUZZ_NO_SEAM, open_file, close_file,
                                      play};

/* clang-format off */
#define FORMAT(name, reader) {"file-" name, &player, NULL, {NULL}, &(const format){reader}}

static const nr_fuzz_target formats[] = {
    FORMAT("image", nr_fuzz_read_image),
    FORMAT("profile", read_profile),
    FORMAT("mission", read_mission),
    FORMAT("readings", read_readings),
    FORMAT("replay", read_replay),
    FORMAT("result", read_result),
    FORMAT("text", read_text),
    FORMAT("part", nr_fuzz_read_part),
    FORMAT("parameter-page", nr_fuzz_read_parameter_page),
    FORMAT("request", nr_fuzz_read_request),
    FORMAT("history", read_history),
    FORMAT("gate", nr_fuzz_read_gate),
    FORMAT("baseline", nr_fuzz_read_baseline),
    FORMAT("shard", nr_fuzz_read_shard),
};
/* clang-format on */

const nr_fuzz_target *nr_file_target_at(size_t index)
{
    return index < NR_FUZZ_COUNT(formats) ? &formats[index] : NULL;
}
