#include "core/requests.h"

#include "core/chip.h"

#include <stdlib.h>

static uint32_t block_count(const nr_chip *chip)
{
    return chip->part->info.blocks + NR_HIDDEN_BLOCKS;
}

static nr_request *find(const nr_requests *requests, nr_fault fault, nr_place place)
{
    nr_request *request = requests->by_block ? requests->by_block[place.block] : NULL;
    while (request && (request->fault != fault || request->page != place.page)) {
        request = request->next;
    }
    return request;
}

nr_request *nr_requests_at(nr_chip *chip, nr_fault fault, nr_place place)
{
    nr_requests *requests = &chip->requests;
    nr_request *request = find(requests, fault, place);
    if (request) {
        return request;
    }
    if (!requests->by_block) {
        requests->by_block = calloc(block_count(chip), sizeof(nr_request *));
    }
    request = requests->by_block ? malloc(sizeof *request) : NULL;
    if (request) {
        *request = (nr_request){requests->by_block[place.block], fault, place.page, 0};
        requests->by_block[place.block] = request;
    }
    return request;
}

void nr_requests_meet(nr_chip *chip, nr_fault fault, nr_place place, uint64_t count)
{
    nr_request *request = count > 0 ? find(&chip->requests, fault, place) : NULL;
    if (request) {
        chip->requests.met.count[fault] += count < request->waiting ? count : request->waiting;
        request->waiting = 0;
    }
}

void nr_requests_free(nr_chip *chip)
{
    nr_request **by_block = chip->requests.by_block;
    for (uint32_t block = 0; by_block && block < block_count(chip); block++) {
        while (by_block[block]) {
            nr_request *request = by_block[block];
            by_block[block] = request->next;
            free(request);
        }
    }
    free(by_block);
}

uint64_t nr_truth_unfired(const nr_chip *chip, nr_fault fault)
{
    const uint64_t requested = nr_truth_requested(chip, fault);
    if (requested == 0) {
        return 0;
    }
    /* A cut has no place, and fires only on request. */
    const bool is_cut = fault == NR_FAULT_POWER_CUT || fault == NR_FAULT_RESET;
    const uint64_t met = is_cut ? chip->fired.count[fault] : chip->requests.met.count[fault];
    return requested > met ? requested - met : 0;
}
