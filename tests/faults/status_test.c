#include "support/unit.h"

#include <nandrig/status.h>
#include <string.h>

TEST(status, each_has_its_own_text)
{
    for (int one = NR_OK; one >= NR_ERR_INTERNAL; one--) {
        for (int other = one - 1; other >= NR_ERR_INTERNAL - 1; other--) {
            CHECK(strcmp(nr_status_text(one), nr_status_text(other)) != 0);
        }
    }
    CHECK(strcmp(nr_status_text(1), "unknown status") == 0);
}
