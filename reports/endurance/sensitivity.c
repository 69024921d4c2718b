/* Which input matters most: each is moved one step down and up, with the others held. */
#include "endurance/projection.h"

#include <math.h>

#define DEGREES       10.0
#define UBER_FACTOR   10.0
#define ELECTRONVOLTS 0.1
#define ECC_SHARE     0.25
#define SAME_SWING    1.000001

typedef struct trial {
    nr_mission mission;
    nr_profile profile;
    const nr_load *load; /* as it was */
    double way;          /* -1 or 1 */
    double factor;       /* a half or 2 */
} trial;

static void move_writes(trial *move)
{
    move->mission.write_bytes *= move->factor;
}

static void move_amplification(trial *move)
{
    move->mission.write_amplification = fmax(move->mission.write_amplification * move->factor, 1);
}

static void move_partition(trial *move)
{
    const nr_part_info *info = nr_part_describe(move->load->study.part);
    const double blocks = fmin(move->load->blocks * move->factor, info->blocks);
    move->mission.partition_bytes = blocks * info->pages_per_block * info->page_bytes;
}

static void move_reserve(trial *move)
{
    move->mission.reserve_share *= move->factor;
    move->mission.reserve_blocks *= move->factor;
    move->mission.reserve_bytes *= move->factor;
}

static void move_reads(trial *move)
{
    move->mission.read_bytes *= move->factor;
    move->mission.read_pages *= move->factor;
}

static void warm(double *celsius, double way)
{
    if (*celsius + way * DEGREES > NR_ABSOLUTE_ZERO) {
        *celsius += way * DEGREES;
    }
}

static void move_temperature(trial *move)
{
    for (size_t i = 0; i < move->mission.phase_count; i++) {
        warm(&move->mission.phases[i].celsius, move->way);
    }
}

static void move_retention(trial *move)
{
    move->mission.retention_days *= move->factor;
}

static void move_retention_temperature(trial *move)
{
    warm(&move->mission.retention_celsius, move->way);
}

static void move_refresh(trial *move)
{
    move->mission.refresh_days *= move->factor;
}

static void move_ecc(trial *move)
{
    const double bits = move->load->code.corrects;
    move->mission.ecc_bits = (uint32_t)fmax(bits + move->way * fmax(ceil(bits * ECC_SHARE), 1), 0);
}

static void move_uber(trial *move)
{
    move->mission.uber *= pow(UBER_FACTOR, move->way);
}

static void move_energy(trial *move)
{
    double *energy = &move->profile.value[NR_P_ACTIVATION_ENERGY];
    *energy = fmax(*energy + move->way * ELECTRONVOLTS, 0);
}

static const struct {
    const char *input;
    const char *step;
    void (*move)(trial *move);
} moves[NR_LEVERS] = {
    {"writes", "halved, doubled", move_writes},
    {"write amplification", "halved, doubled", move_amplification},
    {"partition", "halved, doubled", move_partition},
    {"reserve", "halved, doubled", move_reserve},
    {"reads", "halved, doubled", move_reads},
    {"temperature", "10 C", move_temperature},
    {"retention", "halved, doubled", move_retention},
    {"retention temperature", "10 C", move_retention_temperature},
    {"refresh interval", "halved, doubled", move_refresh},
    {"ECC strength", "a quarter, or 1 bit", move_ecc},
    {"UBER target", "ten times", move_uber},
    {"activation energy", "0.1 eV", move_energy},
};

/* NAN if the step makes the mission impossible. */
static double years_after(const nr_load *load, size_t lever, double way, bool *extrapolated)
{
    trial move = {*load->study.mission, *load->study.profile, load, way, exp2(way)};
    moves[lever].move(&move);
    const nr_study study = {load->study.part, &move.profile, NULL, &move.mission};
    nr_life life;
    if (nr_project_life(&study, &life, NULL) != NR_OK) {
        return NAN;
    }
    *extrapolated = life.beyond != 0;
    return life.years.value;
}

static double bounded(double years)
{
    return fmin(fmax(years, NR_SHORTEST_DAYS), NR_HORIZON_YEARS);
}

void nr_rank_levers(const nr_load *load, double years, nr_lever *levers)
{
    for (size_t i = 0; i < NR_LEVERS; i++) {
        nr_lever lever = {.input = moves[i].input, .step = moves[i].step};
        lever.lowered = years_after(load, i, -1, &lever.extrapolated[0]);
        lever.raised = years_after(load, i, 1, &lever.extrapolated[1]);
        lever.swing = bounded(fmax(years, fmax(lever.lowered, lever.raised))) /
                      bounded(fmin(years, fmin(lever.lowered, lever.raised)));
        size_t place = i;
        for (; place > 0 && levers[place - 1].swing * SAME_SWING < lever.swing; place--) {
            levers[place] = levers[place - 1];
        }
        levers[place] = lever;
    }
}

const char *nr_strongest_lever(const nr_projection *projection)
{
    return projection->levers[0].swing > SAME_SWING ? projection->levers[0].input : "none";
}
