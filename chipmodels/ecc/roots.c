/*
 * Finds roots by Berlekamp's trace algorithm. The trace Tr(b x) is 0 for half of the field and 1
 * for the other half, so its common divisor with a polynomial takes about half of the roots.
 */
#include "ecc/roots.h"

#include <string.h>

/* The logarithms of a polynomial's coefficients. */
typedef struct log_row {
    uint16_t at[NR_BCH_MAX_T];
} log_row;

typedef struct factoring {
    const nr_field *field;
    uint32_t m;
    uint32_t degree; /* of the whole polynomial, which is the modulus of what follows */
    log_row powers[NR_BCH_MAX_M];       /* x^(2^i) */
    nr_polynomial traces[NR_BCH_MAX_M]; /* Tr(alpha^i x) */
    uint32_t traces_known;
} factoring;

/* x^2j modulo a polynomial, from the first j that reaches its degree. */
typedef struct even_powers {
    uint32_t first;
    uint32_t count;
    log_row rows[NR_BCH_MAX_T / 2];
} even_powers;

static void copy(nr_polynomial *to, const nr_polynomial *from)
{
    to->terms = from->terms;
    memcpy(to->at, from->at, from->terms * sizeof *from->at);
}

static void trim(nr_polynomial *polynomial)
{
    while (polynomial->terms > 0 && polynomial->at[polynomial->terms - 1] == 0) {
        polynomial->terms--;
    }
}

/* Replaces the two highest of the degree + 2 terms in `window` by terms of the quotient. A step of
 * Euclid's nearly always has just two, and one pass for both costs little more than one for each.
 */
static inline void divide_twice(const nr_field *field, uint16_t *window, const uint16_t *logs,
                                uint32_t degree)
{
    const uint32_t inverse_log = field->order - logs[degree];
    const uint16_t *times_high =
        field->exp + nr_field_add_logs(field, field->log[window[degree + 1]], inverse_log);
    const uint16_t next = window[degree] ^ times_high[logs[degree - 1]];
    const uint16_t *times_low =
        field->exp + nr_field_add_logs(field, field->log[next], inverse_log);
    size_t lower_log = nr_field_log_of_zero(field);
    for (uint32_t i = 0; i < degree; i++) {
        window[i] ^= times_low[logs[i]] ^ times_high[lower_log];
        lower_log = logs[i];
    }
    window[degree] = *times_low;
    window[degree + 1] = *times_high;
}

/* Leaves the remainder in a. The quotient's coefficients follow it, from the divisor's degree. */
static void divide(const nr_field *field, nr_polynomial *a, const nr_polynomial *divisor)
{
    const uint32_t degree = divisor->terms - 1;
    uint16_t logs[NR_BCH_MAX_T + 1];
    nr_field_logs(field, divisor->at, divisor->terms, logs);
    for (; degree > 0 && a->terms > divisor->terms; a->terms -= 2) {
        divide_twice(field, &a->at[a->terms - divisor->terms - 1], logs, degree);
    }
    for (; a->terms > degree; a->terms--) {
        uint16_t *top = &a->at[a->terms - 1];
        const uint32_t factor_log = nr_field_log_ratio(field, *top, divisor->at[degree]);
        nr_field_add_scaled(field, top - degree, factor_log, logs, degree);
        *top = field->exp[factor_log];
    }
    trim(a);
}

/* The result is monic, and b is not zero. */
static void common_divisor(const nr_field *field, const nr_polynomial *a, const nr_polynomial *b,
                           nr_polynomial *result)
{
    nr_polynomial pair[2];
    nr_polynomial *dividend = &pair[0];
    nr_polynomial *divisor = &pair[1];
    copy(dividend, a);
    copy(divisor, b);
    for (divide(field, dividend, divisor); dividend->terms > 0; divide(field, dividend, divisor)) {
        nr_polynomial *remainder = dividend;
        dividend = divisor;
        divisor = remainder;
    }
    result->terms = divisor->terms;
    for (uint32_t i = 0; i < divisor->terms; i++) {
        result->at[i] = nr_field_divide(field, divisor->at[i], divisor->at[divisor->terms - 1]);
    }
}

static void find_even_powers(const factoring *work, const nr_polynomial *modulus, even_powers *even)
{
    const nr_field *field = work->field;
    const uint32_t degree = work->degree;
    uint16_t modulus_logs[NR_BCH_MAX_T];
    nr_field_logs(field, modulus->at, degree, modulus_logs);
    /* Moving the window down multiplies by x. It starts at x^(degree - 1). */
    uint16_t room[2 * NR_BCH_MAX_T];
    memset(room, 0, 2 * sizeof *room * degree);
    uint16_t *window = room + degree;
    window[degree - 1] = 1;
    even->first = (degree + 1) / 2;
    even->count = 0;
    for (uint32_t power = degree; power < 2 * degree - 1; power++) {
        window--;
        nr_field_add_scaled(field, window, field->log[window[degree]], modulus_logs, degree);
        if (power % 2 == 0) {
            nr_field_logs(field, window, degree, even->rows[even->count++].at);
        }
    }
}

/* Adds rows of logarithms, each times its factor. Taking two at once halves the stores. */
static void add_rows(const factoring *work, uint16_t *sum, const uint16_t *factor_logs,
                     const log_row *rows, uint32_t count)
{
    const nr_field *field = work->field;
    while (count > 0 && factor_logs[count - 1] == nr_field_log_of_zero(field)) {
        count--;
    }
    if (count % 2 != 0) {
        nr_field_add_scaled(field, sum, factor_logs[0], rows[0].at, work->degree);
    }
    for (uint32_t j = count % 2; j < count; j += 2) {
        const uint16_t *times_first = field->exp + factor_logs[j];
        const uint16_t *times_second = field->exp + factor_logs[j + 1];
        for (uint32_t i = 0; i < work->degree; i++) {
            sum[i] ^= times_first[rows[j].at[i]] ^ times_second[rows[j + 1].at[i]];
        }
    }
}

/* Squaring has no cross terms in characteristic 2. */
static void square(const factoring *work, const even_powers *even, const uint16_t *logs,
                   uint16_t *result)
{
    const uint16_t *exp = work->field->exp;
    memset(result, 0, work->degree * sizeof *result);
    for (size_t j = 0; j < even->first; j++) {
        result[2 * j] = exp[2 * (size_t)logs[j]];
    }
    uint16_t factor_logs[NR_BCH_MAX_T / 2];
    for (size_t j = 0; j < even->count; j++) {
        const uint32_t log = logs[even->first + j];
        factor_logs[j] = (uint16_t)nr_field_add_logs(work->field, log, log);
    }
    add_rows(work, result, factor_logs, even->rows, even->count);
}

/* True if x^(2^m) comes back to x, as it does just when all roots are distinct and in the field. */
static bool find_powers(factoring *work, const nr_polynomial *polynomial)
{
    static const uint16_t x[NR_BCH_MAX_T] = {0, 1};
    even_powers even;
    find_even_powers(work, polynomial, &even);
    uint16_t power[NR_BCH_MAX_T];
    memcpy(power, x, sizeof power);
    for (uint32_t i = 0; i < work->m; i++) {
        nr_field_logs(work->field, power, work->degree, work->powers[i].at);
        square(work, &even, work->powers[i].at, power);
    }
    return memcmp(power, x, work->degree * sizeof *power) == 0;
}

static const nr_polynomial *trace(factoring *work, uint32_t index)
{
    for (; work->traces_known <= index; work->traces_known++) {
        nr_polynomial *sum = &work->traces[work->traces_known];
        sum->terms = work->degree;
        memset(sum->at, 0, work->degree * sizeof *sum->at);
        uint16_t factor_logs[NR_BCH_MAX_M] = {0};
        uint32_t log = work->traces_known;
        for (uint32_t i = 0; i < work->m; i++) {
            factor_logs[i] = (uint16_t)log;
            log = nr_field_add_logs(work->field, log, log);
        }
        add_rows(work, sum->at, factor_logs, work->powers, work->m);
    }
    return &work->traces[index];
}

/* Two distinct roots differ in one of the first m traces, which bounds the index and the depth. */
static bool split(factoring *work, const nr_polynomial *factor, uint32_t index, uint16_t *roots)
{
    if (factor->terms - 1 <= NR_FEW_ROOTS) {
        return factor->terms == 1 || nr_find_few_roots(work->field, factor, roots);
    }
    nr_polynomial left;
    common_divisor(work->field, trace(work, index), factor, &left);
    const uint32_t left_degree = left.terms - 1;

    nr_polynomial right;
    copy(&right, factor);
    divide(work->field, &right, &left);
    right.terms = factor->terms - left_degree;
    memmove(right.at, right.at + left_degree, right.terms * sizeof *right.at);

    return split(work, &left, index + 1, roots) &&
           split(work, &right, index + 1, roots + left_degree);
}

bool nr_find_roots(const nr_field *field, const nr_polynomial *polynomial, uint16_t *roots)
{
    factoring work;
    work.field = field;
    work.m = field->m;
    work.degree = polynomial->terms - 1;
    work.traces_known = 0;
    if (work.degree > NR_FEW_ROOTS && !find_powers(&work, polynomial)) {
        return false;
    }
    return split(&work, polynomial, 0, roots);
}
