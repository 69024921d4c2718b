# Each C file leaves a stamp, so a second `make lint` looks only at what changed.

LAYERS := faults chipmodels reports harness tests
C_SOURCES := $(call files,$(LAYERS),*.c)
C_HEADERS := $(call files,$(LAYERS),*.h)
LUA_FILES := $(call files,$(LAYERS),*.lua)
SHELL_FILES := .ci/run $(call files,$(LAYERS),*.sh)
# Only the kernel's build can compile its module, and does so with -Werror.
LINT_STAMPS := $(patsubst %,$(BUILD)/lint/%.ok,$(filter-out harness/linux/module/%,$(C_SOURCES)))

.PHONY: lint lint-all lint-text format

lint:
	@harness/make/packages.sh build lint
	@$(MAKE) $(SUBMAKE) lint-all

lint-all: lint-text $(LINT_STAMPS)
	@echo "lint: clean"

lint-text:
	@clang-format --dry-run --Werror $(C_SOURCES) $(C_HEADERS)
	@$(if $(LUA_FILES),luacheck --quiet $(LUA_FILES))
	@shellcheck --external-sources $(SHELL_FILES)

# gcc finds some faults only while it optimises, so it compiles in earnest.
strict = gcc $(call flags_for,$(1)) $(WARNINGS) -Werror -O2 -S $(1) -o /dev/null && \
	clang $(call flags_for,$(1)) $(WARNINGS) -Werror -fsyntax-only $(1)

$(BUILD)/lint/%.ok: % .clang-tidy
	@mkdir -p $(@D)
	@echo "  LINT $<"
	@gcc $(call flags_for,$<) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@$(if $(filter tests/%,$<),,$(call strict,$<))
	@clang-tidy --quiet $< -- $(call flags_for,$<) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

format:
	@clang-format -i $(C_SOURCES) $(C_HEADERS)

-include $(LINT_STAMPS:.ok=.d)
