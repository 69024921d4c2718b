/* nandrig image: makes, describes, ages, fills and dumps image files. */
#include "cli/image.h"

#include "input/image_file.h"
#include "input/suggest.h"
#include "input/units.h"

#include <string.h>
#include <unistd.h>

enum {
    MOST_ACTION_FLAGS = 8,
    SECONDS_PER_HOUR = 3600
};

typedef struct action {
    const char *name;
    const char *usage;
    size_t files;
    nr_image_action *run;
    const char *flags[MOST_ACTION_FLAGS];
} action;

nr_exit nr_image_keep(const nr_options *options, const nr_chip *chip)
{
    const nr_image_flags *flags = options->own;
    nr_error error;
    const nr_status status =
        nr_image_write(flags->to != NULL ? flags->to : options->operands[1], chip, &error);
    return status == NR_OK ? NR_EXIT_PASSED : nr_complain(NR_EXIT_BROKEN, "%s", error.message);
}

static nr_exit create(const nr_options *options, nr_chip *chip)
{
    const nr_image_flags *flags = options->own;
    if (access(options->operands[1], F_OK) == 0) {
        return nr_complain(NR_EXIT_USAGE, "%s exists; remove it first", options->operands[1]);
    }
    const uint32_t blocks = nr_part_describe(nr_chip_part(chip))->blocks;
    for (uint32_t block = 0; block < blocks && flags->cycles > 0; block++) {
        /* No host erases a factory-bad block, so it keeps its mark. */
        nr_block_truth truth = {.size = sizeof truth};
        nr_truth_block(chip, block, &truth);
        if (!truth.factory_bad && nr_inject_wear(chip, block, (uint32_t)flags->cycles) != NR_OK) {
            return nr_complain(NR_EXIT_BROKEN, "out of memory");
        }
    }
    return nr_image_keep(options, chip);
}

static nr_exit age(const nr_options *options, nr_chip *chip)
{
    const nr_image_flags *flags = options->own;
    if (flags->seconds == 0 || nr_options_typed(options, "--temperature") == NULL) {
        return nr_complain(NR_EXIT_USAGE, "image age needs both --time and --temperature, as in: "
                                          "--time 10y --temperature 55C");
    }
    if (nr_inject_age(chip, flags->seconds / SECONDS_PER_HOUR, flags->celsius) != NR_OK) {
        return nr_complain(NR_EXIT_USAGE, "%s at %s is out of range",
                           nr_options_typed(options, "--time"),
                           nr_options_typed(options, "--temperature"));
    }
    return nr_image_keep(options, chip);
}

static const action actions[] = {
    {"create", "IMAGE", 1, create, {"--part", "--profile", "--timing", "--seed", "--cycles"}},
    {"info", "IMAGE", 1, nr_image_info, {NULL}},
    {"age", "IMAGE", 1, age, {"--time", "--temperature", "--to"}},
    {"import",
     "IMAGE DUMP",
     2,
     nr_image_import,
     {"--oob", "--noecc", "--pad", "--first-block", "--blocks", "--to"}},
    {"export",
     "IMAGE DUMP",
     2,
     nr_image_export,
     {"--oob", "--noecc", "--bb", "--first-block", "--blocks"}},
    {0},
};

static bool takes_flag(const action *chosen, const char *name)
{
    for (const char *const *flag = chosen->flags; *flag != NULL; flag++) {
        if (strcmp(*flag, name) == 0) {
            return true;
        }
    }
    return false;
}

static nr_exit run_action(const nr_options *options, const action *chosen)
{
    if (options->operand_count != 1 + chosen->files) {
        return nr_complain(NR_EXIT_USAGE, "usage: nandrig image %s %s", chosen->name,
                           chosen->usage);
    }
    const nr_flag *flag = NULL;
    for (size_t i = 0; (flag = nr_flag_at(options->command, i)) != NULL; i++) {
        if (options->typed[i] != NULL && !takes_flag(chosen, flag->name)) {
            return nr_complain(NR_EXIT_USAGE, "image %s does not take %s", chosen->name,
                               flag->name);
        }
    }
    if (chosen->run == create && options->part == NULL) {
        return nr_complain(NR_EXIT_USAGE, "image create needs --part; 'nandrig parts' lists them");
    }
    nr_error error;
    nr_chip *chip = NULL;
    const nr_status opened = chosen->run == create
                                 ? nr_options_open_chip(options, &chip, &error)
                                 : nr_image_read(options->operands[1], &chip, &error);
    const nr_exit status = opened == NR_OK ? chosen->run(options, chip) : nr_refuse(opened, &error);
    nr_chip_close(chip);
    return status;
}

static nr_exit run_image(const nr_options *options)
{
    nr_suggestion suggestion = {.typed = options->operands[0]};
    for (const action *each = actions; each->name != NULL; each++) {
        if (strcmp(each->name, options->operands[0]) == 0) {
            return run_action(options, each);
        }
        nr_suggestion_offer(&suggestion, each->name);
    }
    nr_error error;
    const char *hint = "use create, info, age, import or export";
    return nr_refuse(nr_suggestion_refuse(&suggestion, "action", hint, &error), &error);
}

static nr_status parse_cycles(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 0, UINT32_MAX, field, error);
}

static nr_status parse_celsius(const char *text, void *field, nr_error *error)
{
    return nr_parse_temperature(text, field, error);
}

static nr_status parse_bad(const char *text, void *field, nr_error *error)
{
    static const char *const names[] = {[NR_DUMP_SKIP_BAD] = "skipbad",
                                        [NR_DUMP_PAD_BAD] = "padbad",
                                        [NR_DUMP_READ_BAD] = "dumpbad"};
    nr_suggestion suggestion = {.typed = text};
    for (nr_dump_bad each = 0; each <= NR_DUMP_READ_BAD; each++) {
        if (strcmp(text, names[each]) == 0) {
            *(nr_dump_bad *)field = each;
            return NR_OK;
        }
        nr_suggestion_offer(&suggestion, names[each]);
    }
    return nr_suggestion_refuse(&suggestion, "method", "use skipbad, padbad or dumpbad", error);
}

#define OWN(member) offsetof(nr_image_flags, member)

static const nr_flag image_flags[] = {
    {"--cycles", "N", NULL, "create: wear every block this much", parse_cycles, OWN(cycles)},
    {"--time", "TIME", NULL, "age: for how long, such as 10y", nr_flag_duration, OWN(seconds)},
    {"--temperature", "TEMP", NULL, "age: how hot, such as 55C", parse_celsius, OWN(celsius)},
    {"--to", "IMAGE", NULL, "age, import: write this, and keep the original", nr_flag_string,
     OWN(to)},
    {"--oob", NULL, NULL, "dumps: the spare area follows each page", nr_flag_switch,
     OWN(layout.oob)},
    {"--noecc", NULL, NULL, "dumps: bytes are cells, without any ECC", nr_flag_switch,
     OWN(layout.no_ecc)},
    {"--first-block", "N", "0", "dumps: where they start", nr_flag_integer, OWN(first_block)},
    {"--blocks", "N", NULL, "dumps: their range (default: to the chip's end)", nr_flag_integer,
     OWN(blocks)},
    {"--pad", NULL, NULL, "import: fill a short last page with FFh", nr_flag_switch,
     OWN(layout.pad)},
    {"--bb", "METHOD", "skipbad", "export: skipbad, padbad or dumpbad", parse_bad, OWN(layout.bad)},
    {0},
};

const nr_command nr_image_command = {
    .name = "image",
    .summary = "keep a whole chip in a file, age it, and import or export raw dumps",
    .description =
        "An image holds a chip's data, wear, age, locks and torn cells. Commands that\n"
        "start from a chip take one with --image. docs/images.md has the details.\n\n"
        "  create IMAGE         a new chip, from --part, --profile, --timing and --seed\n"
        "  info IMAGE           check it, and describe it\n"
        "  age IMAGE            leave it for --time at --temperature\n"
        "  import IMAGE DUMP    erase and program it, as nandwrite would\n"
        "  export IMAGE DUMP    read it, as nanddump would\n",
    .example = "create chip.img --part F50L4G41XB --seed 7",
    .operands = "ACTION IMAGE [DUMP]",
    .least_operands = 1,
    .shared_flags = NR_FLAG_PART | NR_FLAG_PROFILE | NR_FLAG_TIMING | NR_FLAG_SEED,
    .flags = image_flags,
    .own_size = sizeof(nr_image_flags),
    .run = run_image,
};
