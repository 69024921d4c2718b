#include "drivers/reference.h"

#include <string.h>

static const struct {
    const char *family;
    const nr_flash_driver *driver;
} drivers[] = {
    {"spinand", &nr_spinand_driver},
    {"onenand", &nr_onenand_driver},
    {"onfi", &nr_onfi_driver},
    {"mlc", &nr_samsung_driver},
};

const nr_flash_driver *nr_reference_driver(const nr_part *part)
{
    for (size_t i = 0; part && i < sizeof drivers / sizeof drivers[0]; i++) {
        if (strcmp(drivers[i].family, nr_part_describe(part)->family) == 0) {
            return drivers[i].driver;
        }
    }
    return NULL;
}
