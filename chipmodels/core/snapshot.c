/* Snapshots: a copy of the registers, and a share in the cells. */
#include "core/chip.h"

#include <stdlib.h>
#include <string.h>

struct nr_snapshot {
    const nr_part *part;
    nr_live live;
    nr_array *array;
    uint8_t state[];
};

nr_status nr_chip_snapshot(const nr_chip *chip, nr_snapshot **snapshot)
{
    if (!chip || !snapshot) {
        return NR_ERR_ARGUMENT;
    }
    const size_t state_bytes = chip->part->model->state_bytes(chip->part);
    nr_snapshot *taken = malloc(sizeof *taken + state_bytes);
    if (!taken) {
        return NR_ERR_MEMORY;
    }
    const nr_status status = nr_array_clone(chip->array, &taken->array);
    if (status != NR_OK) {
        free(taken);
        return status;
    }
    taken->part = chip->part;
    taken->live = chip->live;
    memcpy(taken->state, chip->state, state_bytes);
    *snapshot = taken;
    return NR_OK;
}

nr_status nr_chip_restore(nr_chip *chip, const nr_snapshot *snapshot)
{
    if (!chip || !snapshot || snapshot->part != chip->part) {
        return NR_ERR_ARGUMENT;
    }
    nr_array *array = NULL;
    const nr_status status = nr_array_clone(snapshot->array, &array);
    if (status != NR_OK) {
        return status;
    }
    nr_array_destroy(chip->array);
    nr_poll_forget(&chip->poll);
    chip->array = array;
    chip->live = snapshot->live;
    memcpy(chip->state, snapshot->state, chip->part->model->state_bytes(chip->part));
    return NR_OK;
}

void nr_snapshot_free(nr_snapshot *snapshot)
{
    if (snapshot) {
        nr_array_destroy(snapshot->array);
        free(snapshot);
    }
}
