/* Makes one allocation fail. The linker sends the calls of nandrig's own code through here. */
#ifndef TESTS_SUPPORT_ALLOCATOR_H
#define TESTS_SUPPORT_ALLOCATOR_H

#include <stdbool.h>
#include <stdint.h>

/* The nth allocation from now fails; none with 0. Starts the count of live blocks again. */
void allocator_fail_at(uint64_t nth);
bool allocator_has_failed(void);
int64_t allocator_live_blocks(void);

#endif
