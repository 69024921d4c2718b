#include "explore/qualify/requirement.h"

#include <string.h>

static const nr_requirement *const tables[] = {
    nr_basic_requirements, nr_startup_requirements, nr_page_requirements, nr_ecc_requirements,
    nr_mark_requirements,  nr_failure_requirements, nr_copy_requirements, nr_sequence_requirements,
    nr_power_requirements, nr_mishap_requirements,  nr_life_requirements, NULL,
};

enum {
    FAMILIES = 4
};

static const char *const families[FAMILIES] = {"spinand", "onenand", "onfi", "mlc"};

static const char *const sections[NR_SUBJECTS][FAMILIES] = {
    [NR_ON_POWER_UP] = {"Power-Up", "3.3.1", "Vcc Power Cycling", "6.0"},
    [NR_ON_RESET] = {"RESET Operation", "3.3", "RESET (FFh)", "5.21"},
    [NR_ON_ADDRESSES] = {"Memory Mapping", "2.7", "Table 2", "1.10"},
    [NR_ON_PROGRAM] = {"PAGE PROGRAM (02h/10h)", "3.11", "Program Operations", "5.5"},
    [NR_ON_ERASE] = {"Block Erase Operations", "3.13", "Erase Operations", "5.17"},
    [NR_ON_ECC] = {"ECC Protection", "3.16", "Table 15", "3.3"},
    [NR_ON_MARKS] = {"Error Management", "3.17.1", "Error Management", "3.2"},
    [NR_ON_FAILURES] = {"Status Register", "3.17.2", "Table 14", "3.3"},
    [NR_ON_TIMES] = {"PROGRAM/READ/ERASE Characteristics", "5.9", "Table 39", "2.8"},
    [NR_ON_COPY] = {"INTERNAL DATA MOVE", "3.12", "COPYBACK Operations", "5.6"},
    [NR_ON_CACHE] = {"PROGRAM EXECUTE (10h)", "3.15.2", "PROGRAM PAGE CACHE (80h-15h)", "5.8"},
    [NR_ON_PLANES] = {"Memory Mapping", "3.13.2", "Multi-Plane Addressing", "5.13, 5.18"},
    [NR_ON_IDENTITY] = {"Parameter Page, Unique ID Page", "2.8.2", "Identification Operations",
                        "5.20"},
    [NR_ON_WRITE_PROTECT] = {"Volatile Block Protection", "3.4", "Write Protect (WP#)", "6.1"},
};

const nr_requirement *nr_requirement_at(const nr_part *part, size_t index)
{
    const nr_datasheet sheet = nr_part_datasheet(part);
    for (size_t table = 0; tables[table]; table++) {
        for (const nr_requirement *entry = tables[table]; entry->id; entry++) {
            if ((!entry->applies || entry->applies(&sheet)) && index-- == 0) {
                return entry;
            }
        }
    }
    return NULL;
}

const nr_requirement *nr_requirement_find(const nr_part *part, const char *id)
{
    const nr_requirement *entry = NULL;
    for (size_t i = 0; (entry = nr_requirement_at(part, i)) != NULL; i++) {
        if (strcmp(entry->id, id) == 0) {
            break;
        }
    }
    return entry;
}

const char *nr_subject_section(nr_subject subject, const nr_part *part)
{
    for (size_t i = 0; i < FAMILIES; i++) {
        if (strcmp(families[i], nr_part_describe(part)->family) == 0) {
            return sections[subject][i];
        }
    }
    return "";
}

const char *nr_requirement_text(const char *id)
{
    for (size_t table = 0; tables[table]; table++) {
        for (const nr_requirement *entry = tables[table]; entry->id; entry++) {
            if (strcmp(entry->id, id) == 0) {
                return entry->text;
            }
        }
    }
    return "";
}
