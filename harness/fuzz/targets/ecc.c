/* The codecs: any errors within a code's strength are mended, more never give a word that is not a
 * codeword, and every CPU path gives the same bits. */
#include "explore/workload/steps.h"
#include "fuzz/targets/targets.h"

#include <inttypes.h>
#include <limits.h>
#include <nandrig/internal/bch.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/hamming.h>
#include <string.h>

enum {
    PATHS = NR_CPU_AVX512 + 1,
    MOST_RECORDS = 16,
    MOST_DATA_BYTES = 4096,
    MOST_WORD_BYTES = MOST_DATA_BYTES + NR_BCH_MAX_PARITY_BYTES,
    HAMMING_SPARE_BITS = 10,
    FULL_DEGREE_T = 64, /* up to here, each of a preset's errors takes m bits of parity */
    SMALL_FIELDS = 6    /* from NR_BCH_MIN_M up, which are quick to build */
};

typedef struct code {
    uint32_t m;
    uint32_t t;
    uint32_t data_bytes;
} code;

/* Those of the built-in parts and drivers, and the largest. The last is made up by the input. */
static const code codes[] = {{13, 8, 520}, {13, 4, 532},    {14, 40, 1032}, {14, 72, 1024},
                             {13, 1, 512}, {15, 128, 2048}, {14, 24, 1027}, {0, 0, 0}};
enum {
    CODES = NR_FUZZ_COUNT(codes)
};

typedef struct bench {
    nr_fuzz_session *session;
    nr_bch *kept[CODES][PATHS]; /* NULL for a path that this processor lacks */
    nr_bch **bch;
    code code;
    size_t word_bytes;
    uint32_t word_bits; /* that the code protects */
    uint8_t sent[MOST_WORD_BYTES];
    uint8_t received[MOST_WORD_BYTES];
} bench;

static const char *const path_names[PATHS] = {"portable path", "AVX2 path", "AVX-512 path"};

static uint32_t distance(const uint8_t *one, const uint8_t *other, size_t count)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        bits += one[i] == other[i] ? 0 : (uint32_t)__builtin_popcount(one[i] ^ other[i]);
    }
    return bits;
}

static void differs(bench *self, size_t path, const char *work)
{
    nr_fuzz_fail(self->session, "paths.differ", "%s differs between the portable path and the %s",
                 work, path_names[path]);
}

static void encode(bench *self)
{
    const size_t bytes = self->code.data_bytes;
    nr_bch_encode(self->bch[0], self->sent, self->sent + bytes);
    for (size_t path = 1; path < PATHS && self->bch[path]; path++) {
        uint8_t parity[NR_BCH_MAX_PARITY_BYTES];
        nr_bch_encode(self->bch[path], self->sent, parity);
        if (memcmp(parity, self->sent + bytes, self->word_bytes - bytes) != 0) {
            differs(self, path, "the parity");
        }
    }
    memcpy(self->received, self->sent, self->word_bytes);
}

static void judge_decoding(bench *self, const uint8_t *decoded, nr_status status, uint32_t count)
{
    const size_t bytes = self->code.data_bytes;
    const uint32_t errors = distance(self->sent, self->received, self->word_bytes);
    uint8_t parity[NR_BCH_MAX_PARITY_BYTES];
    nr_bch_encode(self->bch[0], decoded, parity);
    const bool is_codeword = memcmp(parity, decoded + bytes, self->word_bytes - bytes) == 0;
    if (errors <= self->code.t &&
        (status != NR_OK || memcmp(decoded, self->sent, self->word_bytes) != 0)) {
        nr_fuzz_fail(self->session, "bch.not-corrected",
                     "%" PRIu32 " errors are not corrected by a code for %" PRIu32, errors,
                     self->code.t);
    } else if (count != distance(decoded, self->received, self->word_bytes) ||
               (status == NR_OK ? !is_codeword || count > self->code.t : count > 0)) {
        nr_fuzz_fail(self->session, "bch.bad-result",
                     "decoding %" PRIu32 " errors gives \"%s\" and a count of %" PRIu32
                     ", which do not fit the word that it leaves",
                     errors, nr_status_text(status), count);
    }
}

static void decode(void *state, const nr_fuzz_op *op)
{
    (void)op;
    bench *self = state;
    uint8_t words[PATHS][MOST_WORD_BYTES] = {{0}};
    uint32_t counts[PATHS] = {0};
    nr_status statuses[PATHS] = {NR_OK};
    for (size_t path = 0; path < PATHS && self->bch[path]; path++) {
        uint8_t *word = memcpy(words[path], self->received, self->word_bytes);
        statuses[path] =
            nr_bch_decode(self->bch[path], word, word + self->code.data_bytes, &counts[path]);
        if (statuses[path] != statuses[0] || counts[path] != counts[0] ||
            memcmp(word, words[0], self->word_bytes) != 0) {
            differs(self, path, "decoding");
        }
        nr_reach_item_of(&self->session->reach, NR_REACH_OUTCOME, path_names[path])->count++;
    }
    judge_decoding(self, words[0], statuses[0], counts[0]);
}

static void flip_bit(uint8_t *bytes, uint32_t index)
{
    bytes[index / CHAR_BIT] ^= (uint8_t)(1u << (CHAR_BIT - 1 - index % CHAR_BIT));
}

static void flip_run(void *state, const nr_fuzz_op *op)
{
    bench *self = state;
    for (uint32_t i = 0; i <= op->count; i++) {
        const uint32_t index = (op->other + i) % self->word_bits;
        flip_bit(self->received, op->mode ? self->word_bits - 1 - index : index);
    }
}

static void scatter(void *state, const nr_fuzz_op *op)
{
    bench *self = state;
    const uint32_t count = self->code.t + 1 - op->count % (self->code.t + 1);
    for (uint32_t i = 0; i < count; i++) {
        flip_bit(self->received, (uint32_t)(nr_mix(op->value, i) % self->word_bits));
    }
}

static void renew(void *state, const nr_fuzz_op *op)
{
    bench *self = state;
    if (op->mode == 0) {
        nr_fuzz_fill(self->sent, self->code.data_bytes, op->value);
    } else {
        memset(self->sent, (uint8_t)op->value, self->code.data_bytes);
    }
    encode(self);
}

static void hamming(void *state, const nr_fuzz_op *op)
{
    bench *self = state;
    const nr_hamming_area area = (nr_hamming_area)op->mode;
    const bool is_main = area == NR_HAMMING_MAIN;
    const uint32_t bytes = is_main ? NR_HAMMING_MAIN_BYTES : NR_HAMMING_SPARE_BYTES;
    const uint32_t bits =
        bytes * CHAR_BIT + (is_main ? NR_HAMMING_MAIN_PARITY_BYTES * CHAR_BIT : HAMMING_SPARE_BITS);
    uint8_t sent[NR_HAMMING_MAIN_BYTES + NR_HAMMING_MAIN_PARITY_BYTES] = {0};
    uint8_t word[sizeof sent];
    nr_fuzz_fill(sent, bytes, op->code);
    nr_hamming_encode(area, sent, sent + bytes);
    memcpy(word, sent, sizeof word);
    const uint32_t places[] = {op->other % bits, op->value % bits};
    for (uint32_t i = 0; i < op->count && i < NR_FUZZ_COUNT(places); i++) {
        word[places[i] / CHAR_BIT] ^= (uint8_t)(1u << places[i] % CHAR_BIT);
    }
    const uint32_t errors = distance(sent, word, sizeof word);
    const nr_hamming_outcome one =
        places[0] < bytes * CHAR_BIT ? NR_HAMMING_CORRECTED : NR_HAMMING_PARITY_ERROR;
    const nr_hamming_outcome wanted[] = {NR_HAMMING_CLEAN, one, NR_HAMMING_UNCORRECTABLE};
    const nr_hamming_result result = nr_hamming_decode(area, word, word + bytes);
    if (result.outcome != wanted[errors] || (errors < 2 && memcmp(word, sent, bytes) != 0)) {
        nr_fuzz_fail(self->session, "hamming.bad-result",
                     "the Hamming code mistakes %" PRIu32 " errors", errors);
    }
}

static void checksum(void *state, const nr_fuzz_op *op)
{
    bench *self = state;
    const uint8_t *start = self->received + op->count;
    const size_t bytes = op->length % MOST_DATA_BYTES;
    const size_t first = op->other % (bytes + 1);
    if (nr_crc32c(nr_crc32c(0, start, first), start + first, bytes - first) !=
        nr_crc32c_portable(0, start, bytes)) {
        nr_fuzz_fail(self->session, "paths.differ", "CRC-32C differs on the portable path");
    }
}

static const char *const areas[] = {"main", "spare"};
static const char *const ends[] = {"start", "end"};
static const char *const patterns[] = {"varied", "constant"};

#define WORD(label, member) NR_FUZZ_ANY(label, member, NR_FUZZ_WORD)

/* clang-format off */
static const nr_fuzz_form forms[] = {
    {"decode", decode, NR_FUZZ_NO_FIELDS, NULL},
    {"flip bits in a row", flip_run,
     {WORD("bit", other), NR_FUZZ_NAMED("from the", mode, ends), NR_FUZZ_AMOUNT("more", count, 7)}, NULL},
    {"flip one more than the code corrects", scatter,
     {NR_FUZZ_BELOW("less", count, 256), WORD("seed", value)}, NULL},
    {"encode new data", renew, {NR_FUZZ_NAMED("pattern", mode, patterns), WORD("value", value)}, NULL},
    {"Hamming", hamming,
     {NR_FUZZ_NAMED("area", mode, areas), NR_FUZZ_ANY("data", code, NR_FUZZ_BYTE),
      NR_FUZZ_BELOW("errors", count, 3), WORD("at bit", other), WORD("and", value)}, NULL},
    {"CRC-32C", checksum, {NR_FUZZ_BELOW("offset", count, 64), WORD("length", length), WORD("split", other)}, NULL},
};

static const nr_fuzz_form setup_form = {
    "choose a code", NULL,
    {NR_FUZZ_BELOW("preset, or 7 for these", code, CODES), NR_FUZZ_BELOW("m less 5", mode, SMALL_FIELDS),
     NR_FUZZ_BELOW("t less 1", count, 24), NR_FUZZ_BELOW("bytes less 1", length, 128)}, NULL};
/* clang-format on */

const nr_fuzz_grammar nr_ecc_grammar = {
    &setup_form, &(const nr_fuzz_forms){forms, NR_FUZZ_COUNT(forms)}, NULL, MOST_RECORDS};

static void destroy(nr_bch **bch)
{
    for (size_t path = 0; path < PATHS; path++) {
        nr_bch_destroy(bch[path]);
        bch[path] = NULL;
    }
}

static bool choose_code(bench *self, const nr_fuzz_op *setup)
{
    self->bch = self->kept[setup->code];
    self->code = codes[setup->code];
    if (self->code.m == 0) {
        self->code = (code){NR_BCH_MIN_M + setup->mode, setup->count + 1, setup->length + 1};
        destroy(self->bch);
    }
    for (nr_cpu_path path = 0; path <= nr_cpu_best_path() && !self->bch[path]; path++) {
        const nr_status status = nr_bch_create_on(path, self->code.m, self->code.t,
                                                  self->code.data_bytes, &self->bch[path]);
        if (status == NR_ERR_RANGE || !nr_fuzz_must(self->session, status)) {
            return false;
        }
    }
    self->word_bytes = self->code.data_bytes + nr_bch_parity_bytes(self->bch[0]);
    /* The last byte has one bit in use at least, and the others too if m * t fills it. */
    const uint32_t full = self->code.data_bytes * CHAR_BIT + self->code.m * self->code.t;
    self->word_bits = full == self->word_bytes * CHAR_BIT && setup->code + 1 < CODES &&
                              self->code.t <= FULL_DEGREE_T
                          ? full
                          : (uint32_t)(self->word_bytes - 1) * CHAR_BIT + 1;
    return true;
}

static void play(nr_fuzz_session *session, const uint8_t *input, size_t bytes)
{
    bench *self = session->state;
    const nr_fuzz_op setup = nr_fuzz_op_at(&nr_ecc_grammar, NULL, input, 0);
    if (choose_code(self, &setup)) {
        memset(self->received, 0, sizeof self->received);
        renew(self, &(nr_fuzz_op){0});
        nr_fuzz_run_all(session, input, bytes);
        decode(self, NULL);
    }
}

static nr_status open_bench(nr_fuzz_session *session, nr_error *error)
{
    (void)error;
    ((bench *)session->state)->session = session;
    nr_reach_declare(&session->reach, NR_REACH_OUTCOME, path_names, PATHS);
    return NR_OK;
}

static void close_bench(nr_fuzz_session *session)
{
    for (size_t i = 0; i < CODES; i++) {
        destroy(((bench *)session->state)->kept[i]);
    }
}

const nr_fuzz_player nr_ecc_player = {sizeof(bench), NR_FUZZ_NO_SEAM, open_bench, close_bench,
                                      play};
