# make mutants [ONLY=TABLE] [MATCH=TEXT]: see tests/mutants/README.md.

.PHONY: mutants
mutants: setup
	@$(MAKE) $(SUBMAKE) all $(BUILD)/unit-tests
	@JOBS='$(JOBS)' tests/mutants/run.sh \
		$(if $(ONLY),$(ONLY:%=tests/mutants/%.mutants),$(call files,tests/mutants,*.mutants))
