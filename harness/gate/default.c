/* The gate for nandrig's own models, reference drivers and store. */
#include "gate/gate_file.h"

/* clang-format off */
const char nr_default_gate[] =
    "{\n"
    "  \"format\": \"nandrig-gate\",\n"
    "  \"version\": 1,\n"
    "  \"steps\": [\n"
    "    { \"command\": \"conform\" },\n"
    "    { \"command\": \"qualify\", \"target\": \"ref\", \"part\": \"all\" },\n"
    "    { \"command\": \"powercut\", \"target\": \"ref\", \"part\": \"all\", \"cuts\": 128 },\n"
    "    { \"command\": \"powercut\", \"name\": \"soak\", \"soak\": true,\n"
    "      \"target\": \"ref\", \"part\": \"F50L4G41XB\" },\n"
    "    { \"command\": \"replay\", \"name\": \"corpus\" },\n"
    "    { \"command\": \"project\", \"name\": \"life\", \"part\": \"all\",\n"
    "      \"preset\": \"jesd218-client\" }\n"
    "  ]\n"
    "}\n";
/* clang-format on */
