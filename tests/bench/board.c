/* Whole passes over a chip, through its bus and reference driver. */
#include "bench/bench.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

const char *const bench_parts[] = {"F50L4G41XB", "KFG1G16Q2C", "MT29F8G08ABABA", "K9GBG08U0A"};
const char *const bench_families[] = {"SPI", "OneNAND", "ONFI", "MLC"};

static size_t block_bytes(const bench_board *board)
{
    return (size_t)board->info->pages_per_block * board->info->page_bytes;
}

static void fill_buffer(const bench_board *board, uint8_t *buffer)
{
    uint64_t seed = 1;
    bench_random_bytes(&seed, buffer, block_bytes(board));
}

bench_board bench_open_board(const char *name, size_t bytes)
{
    const nr_part *part = nr_part_find(name);
    bench_board board = {0};
    BENCH_REQUIRE(nr_chip_open(part, NULL, &board.chip) == NR_OK);
    BENCH_REQUIRE(nr_flash_open(nr_reference_driver(part), nr_chip_bus(board.chip), &board.flash) ==
                  NR_OK);
    board.info = nr_flash_describe(board.flash);
    board.blocks = bench_allocate(board.info->blocks * sizeof *board.blocks);
    for (uint32_t block = 0;
         block < board.info->blocks && board.block_count * block_bytes(&board) < bytes; block++) {
        bool bad = true;
        BENCH_REQUIRE(nr_flash_is_bad(board.flash, block, &bad) == NR_OK);
        if (!bad) {
            board.blocks[board.block_count++] = block;
        }
    }
    board.buffer = bench_allocate(block_bytes(&board));
    fill_buffer(&board, board.buffer);
    return board;
}

void bench_close_board(bench_board *board)
{
    nr_flash_close(board->flash);
    nr_chip_close(board->chip);
    free(board->blocks);
    free(board->buffer);
    malloc_trim(0);
}

size_t bench_board_pages(const bench_board *board)
{
    return (size_t)board->block_count * board->info->pages_per_block;
}

void bench_program_all(bench_board *board)
{
    uint64_t number = 0;
    for (uint32_t i = 0; i < board->block_count; i++) {
        uint8_t *data = board->buffer;
        for (uint32_t page = 0; page < board->info->pages_per_block; page++, number++) {
            memcpy(data, &number, sizeof number);
            BENCH_REQUIRE(nr_flash_program(board->flash, board->blocks[i], page, data, NULL) ==
                          NR_OK);
            data += board->info->page_bytes;
        }
    }
}

/* With `expected`, compares all that follows the stamp too. */
static void read_and_compare(bench_board *board, const uint8_t *expected)
{
    const size_t page_bytes = board->info->page_bytes;
    uint64_t number = 0;
    for (uint32_t i = 0; i < board->block_count; i++) {
        for (uint32_t page = 0; page < board->info->pages_per_block; page++, number++) {
            uint8_t *data = board->buffer + page * page_bytes;
            if (expected) {
                memset(data, 0, page_bytes);
            }
            BENCH_REQUIRE(nr_flash_read(board->flash, board->blocks[i], page, data, NULL, NULL) ==
                          NR_OK);
            BENCH_REQUIRE(memcmp(data, &number, sizeof number) == 0);
            BENCH_REQUIRE(!expected ||
                          memcmp(data + sizeof number, expected + page * page_bytes + sizeof number,
                                 page_bytes - sizeof number) == 0);
        }
    }
}

void bench_read_all(bench_board *board)
{
    read_and_compare(board, NULL);
}

void bench_erase_all(bench_board *board)
{
    for (uint32_t i = 0; i < board->block_count; i++) {
        BENCH_REQUIRE(nr_flash_erase(board->flash, board->blocks[i]) == NR_OK);
    }
}

void bench_verify_all(bench_board *board)
{
    uint8_t *expected = bench_allocate(block_bytes(board));
    fill_buffer(board, expected);
    read_and_compare(board, expected);
    free(expected);
    BENCH_REQUIRE(nr_chip_next_violation(board->chip) == NULL);
}
