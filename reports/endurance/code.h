/* From a raw error rate to lost data, over the spread between pages. */
#ifndef REPORTS_ENDURANCE_CODE_H
#define REPORTS_ENDURANCE_CODE_H

#include <nandrig/internal/projection.h>

typedef struct nr_code {
    uint32_t bits;
    uint32_t corrects;
    uint32_t data_bits;
    uint32_t per_page;
    double spread;
} nr_code;

/* The part's code with another strength, or NR_OWN_ECC. Parity grows as a BCH code's does. */
nr_code nr_code_of(const nr_part *part, const nr_profile *profile, uint32_t corrects);

double nr_code_uber(const nr_code *code, double rber);
double nr_code_rber_for(const nr_code *code, double uber);

/* The chance that a page loses any of its codewords, which share its place in the spread. */
double nr_code_page_loss(const nr_code *code, double rber);
double nr_code_rber_for_page_loss(const nr_code *code, double chance);

#endif
