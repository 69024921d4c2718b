/* How nandrig and an engine's program talk: variables one way, and lines on stderr the other. */
#ifndef FUZZ_PROTOCOL_H
#define FUZZ_PROTOCOL_H

/* Without it, the program's own name is the target's. */
#define NR_FUZZ_TARGET_VARIABLE "NANDRIG_FUZZ_TARGET"
#define NR_FUZZ_PART_VARIABLE   "NANDRIG_FUZZ_PART"
#define NR_FUZZ_CODE_VARIABLE   "NANDRIG_FUZZ_CODE"   /* the user's shared object */
#define NR_FUZZ_BLOCKS_VARIABLE "NANDRIG_FUZZ_BLOCKS" /* the first, a space, and how many */
/* If it is set, a finding does not abort. Unless it is empty, inputs are kept in FOLDER/ID/. */
#define NR_FUZZ_FINDINGS_VARIABLE "NANDRIG_FUZZ_FINDINGS"

#define NR_FUZZ_REFUSAL_LINE "nandrig-fuzz: refused: " /* then why; the program exits */
#define NR_FUZZ_NO_SEAM_LINE "nandrig-fuzz: unused: "  /* the code has nothing for this target */
#define NR_FUZZ_FINDING_LINE "nandrig-fuzz: finding: " /* then the id, a space, and the message */
#define NR_FUZZ_TRACE_LINE   "nandrig-fuzz: trace: "
#define NR_FUZZ_REACH_LINE   "nandrig-fuzz: reach: " /* at exit: kind, count and name */
#define NR_FUZZ_BLIND_LINE   "nandrig-fuzz: the target was built without coverage"

#endif
