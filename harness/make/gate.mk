# make gate       run the project's own gate against its committed baseline
# make baseline   the same, and write the baseline anew

.PHONY: gate baseline

GATE ?= .ci/gate.json

gate baseline: setup
	@$(MAKE) $(SUBMAKE) all
	@$(BUILD)/nandrig gate $(GATE) --out $(OUT)/gate $(if $(filter baseline,$@),--update-baseline)
