/* What a product asks of its flash. */
#ifndef NANDRIG_INTERNAL_MISSION_H
#define NANDRIG_INTERNAL_MISSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NR_MOST_PHASES = 24,
    NR_STATED_BYTES = 1024,
    NR_MISSION_INPUTS = 14
};

#define NR_OWN_ECC UINT32_MAX
/* No time in a mission is longer. */
#define NR_LONGEST_DAYS (500 * 365.25)

/* The phases repeat in turn. */
typedef struct nr_phase {
    double celsius;
    double days;
    bool powered;
} nr_phase;

/* An input in its author's words, for the list of assumptions. */
typedef struct nr_stated {
    const char *key;    /* static */
    const char *origin; /* static: "given", "assumed", "datasheet" or "fitted" */
    char text[NR_STATED_BYTES];
} nr_stated;

/* Of the alternatives for one input, those not used are 0. */
typedef struct nr_mission {
    double write_bytes; /* by the host, each day */
    double write_amplification;
    double partition_bytes; /* 0 for the whole chip */
    double reserve_share;   /* of the partition, kept to replace bad blocks */
    double reserve_blocks;
    double reserve_bytes;
    double read_bytes; /* each day */
    double read_pages;
    double hot_bytes; /* the data that those reads fall on; 0 for all */
    nr_phase phases[NR_MOST_PHASES];
    size_t phase_count;
    double retention_days; /* unpowered, at any point of the life */
    double retention_celsius;
    double refresh_days; /* INFINITY for never */
    uint32_t ecc_bits;   /* NR_OWN_ECC for the part's */
    double uber;
    double fleet;
    double life_days;
    nr_stated stated[NR_MISSION_INPUTS];
} nr_mission;

#endif
