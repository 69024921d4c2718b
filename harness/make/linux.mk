# make linux-check  Linux's drivers, UBI and UBIFS on every family; SHORT=1 makes fewer power cuts
# make linux-cuts WORKLOAD=FILE CHECK=FILE [CUTS=50] [FIRST_BLOCK=N BLOCKS=N]  your own scripts
# Both take the flags of `nandrig run` in FLAGS, such as FLAGS='--part F50L4G41XB --seed 2'.

CUTS ?= 50
LINUX_CAMPAIGNS := $(addprefix harness/linux/,mtd.lua ubifs.lua $(if $(SHORT),,cuts.lua))
linux_run = NANDRIG_TOOLS=$$(harness/linux/tools.sh) $(BUILD)/nandrig run $(1) --out $(2) \
	$(if $(findstring --time-limit,$(FLAGS)),,--time-limit 10min) $(FLAGS)

.PHONY: linux-setup linux-check linux-cuts

linux-setup:
	@harness/make/packages.sh build kernel linux
	@$(MAKE) $(SUBMAKE) all
	@JOBS=$(JOBS) harness/linux/tools.sh >/dev/null

linux-check: linux-setup
	@$(call linux_run,$(LINUX_CAMPAIGNS),$(OUT)/linux-check)

linux-cuts:
	@mkdir -p $(OUT)/linux-cuts
	@harness/linux/own.sh '$(WORKLOAD)' '$(CHECK)' '$(CUTS)' '$(FIRST_BLOCK)' '$(BLOCKS)' \
		>$(OUT)/linux-cuts/own.lua
	@$(MAKE) $(SUBMAKE) linux-setup
	@$(call linux_run,$(OUT)/linux-cuts/own.lua,$(OUT)/linux-cuts)
