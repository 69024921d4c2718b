# make mutants [ONLY=TABLE...] [MATCH=PATTERN]: see tests/mutants/README.md.
# make mutants-fresh SEED=N [EACH=N]: a new mechanical sample, in $(OUT)/fresh.mutants.

.PHONY: mutants mutants-fresh mutants-ready

RUN_MUTANTS = JOBS='$(JOBS)' tests/mutants/run.sh

mutants-ready:
	@harness/make/packages.sh build test
	@$(MAKE) $(SUBMAKE) all $(BUILD)/unit-tests

mutants: mutants-ready
	@$(RUN_MUTANTS) \
		$(if $(ONLY),$(ONLY:%=tests/mutants/%.mutants),$(call files,tests/mutants,*.mutants))

mutants-fresh: mutants-ready
	@mkdir -p $(OUT)
	@tests/mutants/draw.sh $(SEED) $(EACH) >$(OUT)/fresh.mutants
	@$(RUN_MUTANTS) $(OUT)/fresh.mutants
