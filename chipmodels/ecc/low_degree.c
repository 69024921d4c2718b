/* Roots up to degree 4, by a change of variable that makes the equation linear over GF(2). */
#include "ecc/roots.h"

enum {
    ROWS = NR_BCH_MAX_M + 1,
    CONSTANT_ROW = ROWS - 1,
    ROW_BITS = 32,
    VALUE_BITS = 16,
    VALUE_MASK = 0xFFFF
};

/* a4 x^4 + a2 x^2 + a1 x = constant. Squaring is linear, and so the left side is. */
typedef struct affine {
    uint16_t a4;
    uint16_t a2;
    uint16_t a1;
    uint16_t constant;
} affine;

static inline uint32_t row_at(const uint64_t *pairs, size_t row)
{
    return (uint32_t)(pairs[row / 2] >> row % 2 * ROW_BITS);
}

/* Adds `row` to every row that has its lowest value bit. A branch here would mispredict. */
static inline void eliminate(uint64_t *pairs, uint32_t row)
{
    const uint64_t in_both_rows = UINT64_C(1) << ROW_BITS | 1;
    const int pivot = __builtin_ctz(row | 1U << VALUE_BITS);
    const uint64_t addend = (row & VALUE_MASK) != 0 ? row : 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < ROWS / 2; i++) {
        pairs[i] ^= (pairs[i] >> pivot & in_both_rows) * addend;
    }
}

/* Gives every solution, and returns their number: 0, 1, 2 or 4. The left side is not zero. */
static uint32_t solve_affine(const nr_field *field, affine equation, uint16_t *solutions)
{
    /* A row holds an x in its high half, and the value of the left side there in its low half.
     * Two rows share a word, and unrolling keeps the words in registers. */
    uint64_t pairs[ROWS / 2] = {[CONSTANT_ROW / 2] = (uint64_t)equation.constant << ROW_BITS};
    const uint16_t *times_a4 = field->exp + field->log[equation.a4];
    const uint16_t *times_a2 = field->exp + field->log[equation.a2];
    const uint16_t *times_a1 = field->exp + field->log[equation.a1];
    const size_t m = field->m;
#pragma GCC unroll 15
    for (size_t i = 0; i < NR_BCH_MAX_M; i++) {
        if (i < m) {
            const uint64_t row =
                1U << (VALUE_BITS + i) ^ times_a4[4 * i] ^ times_a2[2 * i] ^ times_a1[i];
            pairs[i / 2] |= row << i % 2 * ROW_BITS;
        }
    }

    /* Elimination leaves some x for which the left side is zero. */
    uint32_t kernel[ROWS];
    uint32_t dimension = 0;
#pragma GCC unroll 15
    for (size_t i = 0; i < NR_BCH_MAX_M; i++) {
        if (i < m) {
            const uint32_t row = row_at(pairs, i);
            eliminate(pairs, row);
            kernel[dimension] = row;
            dimension += (row & VALUE_MASK) == 0;
        }
    }
    const uint32_t constant = row_at(pairs, CONSTANT_ROW);
    if ((constant & VALUE_MASK) != 0) {
        return 0;
    }

    uint32_t count = 1;
    solutions[0] = (uint16_t)(constant >> VALUE_BITS);
    for (size_t i = 0; i < dimension; i++, count *= 2) {
        for (uint32_t j = 0; j < count; j++) {
            solutions[count + j] = solutions[j] ^ (uint16_t)(kernel[i] >> VALUE_BITS);
        }
    }
    return count;
}

/* With x = f[1] y, it becomes y^2 + y = k. */
static bool solve_quadratic(const nr_field *field, const uint16_t *f, uint16_t *roots)
{
    static const uint16_t bits[NR_FIELD_ELEMENT_BITS] = {
        0x1,   0x2,   0x4,   0x8,   0x10,   0x20,   0x40,   0x80,
        0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 0x8000};
    if (f[1] == 0) {
        return false;
    }
    const uint16_t k = nr_field_divide(field, f[0], nr_field_square(field, f[1]));
    uint16_t y = 0;
    for (size_t i = 0; i < NR_FIELD_ELEMENT_BITS; i++) {
        y ^= (uint16_t)(field->quadratic[i] & -((k & bits[i]) != 0));
    }
    roots[0] = nr_field_multiply(field, f[1], y);
    roots[1] = roots[0] ^ f[1];
    return (nr_field_square(field, y) ^ y) == k;
}

/* Multiplying by x + f[2] cancels the cubic term, and adds a root to be dropped. */
static bool solve_cubic(const nr_field *field, const uint16_t *f, uint16_t *roots)
{
    const affine product = {
        .a4 = 1,
        .a2 = nr_field_square(field, f[2]) ^ f[1],
        .a1 = nr_field_multiply(field, f[2], f[1]) ^ f[0],
        .constant = nr_field_multiply(field, f[2], f[0]),
    };
    uint16_t solutions[4];
    if (solve_affine(field, product, solutions) != 4) {
        return false;
    }
    for (size_t i = 0; i < 3; i++) {
        roots[i] = solutions[i] == f[2] ? solutions[3] : solutions[i];
    }
    return true;
}

static uint16_t square_root(const nr_field *field, uint16_t a)
{
    const uint32_t log = field->log[a];
    return a == 0 ? 0 : field->exp[(log + log % 2 * field->order) / 2];
}

/* With x = shift + 1/z, the shift cancels the linear term and the inversion then the cubic. */
static bool solve_quartic(const nr_field *field, const uint16_t *f, uint16_t *roots)
{
    if (f[3] == 0) {
        return solve_affine(field, (affine){1, f[2], f[1], f[0]}, roots) == 4;
    }
    const uint16_t shift_squared = nr_field_divide(field, f[1], f[3]);
    const uint16_t shift = square_root(field, shift_squared);
    const affine in_z = {
        .a4 = nr_field_multiply(field, shift_squared, shift_squared ^ f[2]) ^ f[0],
        .a2 = nr_field_multiply(field, f[3], shift) ^ f[2],
        .a1 = f[3],
        .constant = 1,
    };
    if (solve_affine(field, in_z, roots) != 4) {
        return false;
    }
    for (size_t i = 0; i < 4; i++) {
        roots[i] = nr_field_divide(field, 1, roots[i]) ^ shift;
    }
    return true;
}

bool nr_find_few_roots(const nr_field *field, const nr_polynomial *polynomial, uint16_t *roots)
{
    switch (polynomial->terms - 1) {
    case 1:
        roots[0] = polynomial->at[0];
        return true;
    case 2:
        return solve_quadratic(field, polynomial->at, roots);
    case 3:
        return solve_cubic(field, polynomial->at, roots);
    default:
        return solve_quartic(field, polynomial->at, roots);
    }
}
