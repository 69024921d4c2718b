# make gate          run the project's own gate against its committed baseline
# make baseline      the same, and write the baseline anew
# make cluster-check run a sharded gate on a one-node Slurm; needs root or sudo

.PHONY: gate baseline cluster-check

GATE ?= .ci/gate.json

gate baseline: setup
	@$(MAKE) $(SUBMAKE) all
	@$(BUILD)/nandrig gate $(GATE) --out $(OUT)/gate $(if $(filter baseline,$@),--update-baseline)

cluster-check:
	@harness/make/packages.sh build cluster
	@$(MAKE) $(SUBMAKE) all
	@tests/cluster/unpack.sh $(BUILD)/slurm
	@tests/cluster/slurm.sh $(BUILD)/slurm "$$PWD/tests/cluster/check.sh" "$$(realpath $(BUILD))"
