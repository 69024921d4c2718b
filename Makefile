# make          build the program and the libraries; installs nothing
# make run      install what is missing, build, and run conformance and the example campaign
# make test     install what is missing, and run the unit and command-line tests
# make sanitize the same tests under ASan and UBSan
# make lint     formatters, linters, and strict warnings from gcc and clang
# make format   lay out the C sources
# The files under harness/make/ describe their own targets.

BUILD ?= build
OUT ?= out
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc 2>/dev/null || echo 1)

# The interface only grows, so this number stays.
SONAME := libnandrig.so.0

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Fused multiply-add would let one seed give other faults on another CPU.
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -ffp-contract=off
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

package_flags = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(1) 2>/dev/null))
LUA_FLAGS := $(call package_flags,lua5.4)
LIBRARY_LIBS := -lgsl -lgslcblas -lm
PROGRAM_LIBS := $(shell pkg-config --libs lua5.4 2>/dev/null) -ljansson -lcsv -ldl $(LIBRARY_LIBS)

# A layer sees its own files, and the include/ folders of the layers before it.
SEES_faults := -Ifaults/include
SEES_chipmodels := $(SEES_faults) -Ichipmodels/include
SEES_reports := $(SEES_chipmodels) -Ireports/include
SEES_harness := $(SEES_reports) -Iharness/include $(LUA_FLAGS)
SEES_tests := $(SEES_harness) -Ifaults -Ichipmodels -Ireports -Iharness
layer = $(firstword $(subst /, ,$(1)))
flags_for = $(LANGUAGE) $(SEES_$(call layer,$(1))) -I$(call layer,$(1)) $(CPPFLAGS)
warnings_for = $(if $(filter tests/%,$(1)),-Wall,$(WARNINGS))

files = $(sort $(shell find $(1) -type f -name '$(2)' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

LIBRARY_SOURCES := $(call files,faults chipmodels harness/drivers harness/store,*.c)
MAIN_SOURCE := harness/cli/main.c
TOOL_FOLDERS := reports harness/input harness/pool harness/lua harness/explore harness/serve \
	harness/shards harness/gate harness/cli
TOOL_SOURCES := $(filter-out $(MAIN_SOURCE),$(call files,$(TOOL_FOLDERS),*.c)) \
	$(filter-out harness/fuzz/engine/%,$(call files,harness/fuzz,*.c))
UNIT_SOURCES := $(call files,tests/support tests/faults tests/chipmodels tests/reports \
	tests/harness,*.c)
PUBLIC_HEADERS := $(wildcard $(addsuffix /include/nandrig/*.h,faults chipmodels harness))
CAMPAIGNS := $(call files,harness/campaigns,*.lua)

LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES))
TOOL_OBJECTS := $(call objects,$(TOOL_SOURCES)) $(BUILD)/embedded/campaigns.o
ALL_OBJECTS := $(LIBRARY_OBJECTS) $(TOOL_OBJECTS) $(call objects,$(MAIN_SOURCE) $(UNIT_SOURCES))

# Make shows -j in MAKEFLAGS only once recipes run, so this is expanded then.
SUBMAKE = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all run test check unit sanitize setup clean FORCE
.DELETE_ON_ERROR:

all: $(BUILD)/libnandrig.a $(BUILD)/libnandrig.so $(BUILD)/nandrig

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC   $<"
	@$(CC) $(call flags_for,$<) $(call warnings_for,$<) -fPIC -fno-semantic-interposition \
		$(CFLAGS) -MMD -MP -c $< -o $@

# The list changes only when a campaign is added or removed, which no file's time would show.
$(BUILD)/embedded/campaigns.list: FORCE
	@mkdir -p $(@D)
	@echo $(CAMPAIGNS) | cmp -s - $@ || echo $(CAMPAIGNS) >$@

$(BUILD)/embedded/campaigns.c: harness/make/embed.sh $(BUILD)/embedded/campaigns.list $(CAMPAIGNS)
	@echo "  GEN  $@"
	@harness/make/embed.sh $(CAMPAIGNS) >$@

$(BUILD)/embedded/campaigns.o: $(BUILD)/embedded/campaigns.c
	@$(CC) $(call flags_for,harness) -fPIC $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libnandrig.a: $(LIBRARY_OBJECTS)
	@echo "  AR   $@"
	@rm -f $@ && $(AR) rcs $@ $^

# The shared library exports what the public headers declare, and nothing else.
$(BUILD)/exports.map: $(PUBLIC_HEADERS)
	@mkdir -p $(@D)
	@{ echo '{ global:'; sed -nE '/^typedef/d; s/^[a-z].*[ *](nr_[a-z0-9_]+)\(.*/\1;/p' $^; \
		echo 'local: *; };'; } >$@

$(BUILD)/libnandrig.so: $(LIBRARY_OBJECTS) $(BUILD)/exports.map
	@echo "  LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) \
		-Wl,--version-script,$(BUILD)/exports.map $(LIBRARY_OBJECTS) $(LIBRARY_LIBS) -o $@
	@ln -sf $(@F) $(@D)/$(SONAME)

# -rdynamic lets a --target call the library inside the program.
$(BUILD)/nandrig: $(call objects,$(MAIN_SOURCE)) $(TOOL_OBJECTS) $(LIBRARY_OBJECTS)
	@echo "  LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -rdynamic $^ $(PROGRAM_LIBS) -o $@

# tests/support/allocator.c makes these fail.
WRAPPED := malloc calloc aligned_alloc realloc free

$(BUILD)/unit-tests: $(call objects,$(UNIT_SOURCES)) $(TOOL_OBJECTS) $(LIBRARY_OBJECTS)
	@echo "  LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(WRAPPED:%=-Wl,--wrap=%) -lcunit $(PROGRAM_LIBS) -o $@

setup:
	@harness/make/packages.sh build

# These build in a second make, which sees the packages that set-up has just installed.
run: setup
	@$(MAKE) $(SUBMAKE) all
	@status=0; \
	$(BUILD)/nandrig conform --out $(OUT)/conform || status=$$?; echo; \
	$(BUILD)/nandrig run harness/examples/lifetime.lua --out $(OUT)/lifetime || status=$$?; echo; \
	$(MAKE) $(SUBMAKE) run-powercut || status=1; echo; \
	echo "Reports: index.html in each folder of $(OUT)/"; \
	exit $$status

test:
	@harness/make/packages.sh build test
	@$(MAKE) $(SUBMAKE) check

sanitize:
	@harness/make/packages.sh build test
	@$(MAKE) $(SUBMAKE) check BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)'

# make unit ONLY=bch runs the suites whose names start so.
unit: $(BUILD)/unit-tests
	@$(BUILD)/unit-tests $(ONLY)

check: all unit
	@tests/cli/run.sh $(BUILD)

clean:
	rm -rf $(BUILD) $(OUT)

include $(call files,harness/make,*.mk)
-include $(ALL_OBJECTS:.o=.d)
