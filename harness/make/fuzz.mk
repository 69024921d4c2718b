# make fuzzers      build the engines' programs, which nandrig fuzz runs
# make fuzz TIME=8h install what is missing, build, and fuzz into $(OUT)/fuzz
# make fuzz-check   a brief run of each engine
# make fuzz-trial   each engine against the planted defects in tests/mutants/fuzz.planted
# make fuzz-targets a program for each target in $(OUT), from $CC, $CFLAGS and $LIB_FUZZING_ENGINE
# make seeds        add what $(OUT)/fuzz has reached to corpora/, and minimise that
# make coverage     the share of chipmodels/ that corpora/ reaches

TIME ?= 10min
FUZZ := $(BUILD)/fuzz
ENGINES := $(FUZZ)
FUZZ_CC ?= clang
FUZZ_CFLAGS ?= -O2 -gline-tables-only $(SANITIZERS)
FUZZ_COUNTERS ?= -fsanitize-coverage=inline-8bit-counters,pc-table
FUZZ_ENGINE ?= -fsanitize=fuzzer
AFL_PATH ?= /usr/lib/afl

FUZZED_SOURCES := $(LIBRARY_SOURCES) $(call files,reports/files reports/text reports/result \
	harness/input harness/explore/workload,*.c) \
	$(addprefix harness/,explore/powercut/outcome.c explore/powercut/replay_file.c \
	gate/baseline.c gate/gate_file.c gate/steps.c shards/shard_file.c serve/request.c \
	fuzz/run/history.c fuzz/engine/entry.c)
JUDGE_SOURCES := harness/fuzz/engine/globals.c $(call files,harness/fuzz/targets,*.c) \
	$(addprefix harness/fuzz/,catalog.c folder.c mutator.c operations.c reach.c session.c)
FUZZ_OBJECTS := $(patsubst %.c,$(FUZZ)/obj/%.o,$(FUZZED_SOURCES) $(JUDGE_SOURCES))

# For the trial, $(ENGINES)/planted.c stands in for the source file that PLANTED names.
LINKED_OBJECTS := $(filter-out $(PLANTED:%.c=$(FUZZ)/obj/%.o),$(FUZZ_OBJECTS)) \
	$(if $(PLANTED),$(ENGINES)/planted.o)

$(ENGINES)/planted.o: $(ENGINES)/planted.c
	@$(FUZZ_CC) $(call flags_for,$(PLANTED)) $(FUZZ_CFLAGS) $(FUZZ_COUNTERS) -c $< -o $@

# What the sources above call of the rest comes as it was built for the program.
$(BUILD)/tool.a: $(TOOL_OBJECTS) $(LIBRARY_OBJECTS)
	@rm -f $@ && $(AR) rcs $@ $^

FUZZ_LD ?= $(FUZZ_CC) $(FUZZ_CFLAGS)
FUZZ_LINK = $(FUZZ_LD) $(LDFLAGS) -rdynamic $(filter %.o %.a,$^) $(PROGRAM_LIBS) -o $@

# Coverage of the oracles would only distract an engine.
$(FUZZ)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "  FUZZ $<"
	@$(FUZZ_CC) $(call flags_for,$<) $(FUZZ_CFLAGS) \
		$(if $(filter $(JUDGE_SOURCES),$<),,$(FUZZ_COUNTERS)) -MMD -MP -c $< -o $@

$(ENGINES)/libfuzzer: $(LINKED_OBJECTS) $(BUILD)/tool.a $(BUILD)/nandrig
	@echo "  LINK $@"
	@$(FUZZ_LINK) $(FUZZ_ENGINE)

$(ENGINES)/afl: $(LINKED_OBJECTS) $(BUILD)/obj/harness/fuzz/engine/afl_counters.o $(BUILD)/tool.a \
		$(BUILD)/nandrig
	@echo "  LINK $@"
	@$(FUZZ_LINK) $(AFL_PATH)/libAFLDriver.a $(AFL_PATH)/afl-compiler-rt.o

$(ENGINES)/afl-mutator.so: $(BUILD)/obj/harness/fuzz/engine/afl_mutator.o $(BUILD)/tool.a
	@echo "  LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared $^ $(PROGRAM_LIBS) -o $@

# nandrig looks for its seeds beside itself.
all: $(BUILD)/corpora
$(BUILD)/corpora:
	@mkdir -p $(@D) && ln -sfn "$$(realpath --relative-to=$(@D) corpora)" $@

.PHONY: fuzzers engines fuzz fuzz-check fuzz-trial fuzz-targets seeds coverage

fuzzers:
	@harness/make/packages.sh build fuzz
	@$(MAKE) $(SUBMAKE) engines

engines: all $(ENGINES)/libfuzzer \
	$(if $(wildcard $(AFL_PATH)/libAFLDriver.a),$(ENGINES)/afl $(ENGINES)/afl-mutator.so)

# Engines that have been built once are kept up to date, and installed.
install: $(if $(wildcard $(ENGINES)/libfuzzer),engines)

fuzz: fuzzers
	@$(BUILD)/nandrig fuzz --time $(TIME) --out $(OUT)/fuzz

fuzz-check: fuzzers
	@tests/cli/run.sh $(BUILD) tests/fuzz/engines_test.sh

fuzz-trial: fuzzers
	@MAKE='$(MAKE)' tests/fuzz/trial.sh $(BUILD) tests/mutants/fuzz.planted

# A service that names the compiler and the engine brings its own flags for coverage.
fuzz-targets:
	@$(MAKE) $(SUBMAKE) $(BUILD)/service/libfuzzer CC=cc CFLAGS='-O2 -g' FUZZ=$(BUILD)/service \
		FUZZ_CC='$(if $(LIB_FUZZING_ENGINE),$(CC),$(FUZZ_CC))' \
		$(if $(LIB_FUZZING_ENGINE),FUZZ_CFLAGS='$(CFLAGS)' FUZZ_COUNTERS= \
			FUZZ_ENGINE='$(LIB_FUZZING_ENGINE)' FUZZ_LD='$(if $(filter default,$(origin CXX)),$(CC) $(CFLAGS),$(CXX) $(CXXFLAGS))')
	@harness/make/fuzz_targets.sh $(BUILD) '$(OUT)'

seeds: fuzzers
	@harness/make/seeds.sh $(ENGINES)/libfuzzer '$(OUT)/fuzz/corpus'

coverage:
	@harness/make/packages.sh build fuzz
	@$(MAKE) $(SUBMAKE) $(BUILD)/coverage/libfuzzer FUZZ=$(BUILD)/coverage FUZZ_CFLAGS=-fprofile-instr-generate \
		FUZZ_COUNTERS='-fcoverage-mapping'
	@harness/make/coverage.sh $(BUILD)/coverage '$(OUT)/coverage'

-include $(FUZZ_OBJECTS:.o=.d)
