# make run-powercut   show the naive store losing data, and the reference store keeping it

.PHONY: run-powercut

SHOWN_SWEEP = $(BUILD)/nandrig powercut --part F50L4G41XB --cuts 200

# Finding the loss is the success here. The sweep finds several causes, and one is shown.
run-powercut: all
	@echo "Cutting power under a naive store, which is expected to lose data:"
	@rm -rf $(OUT)/naive-store
	@$(SHOWN_SWEEP) --target $(BUILD)/examples/naive_store.so --out $(OUT)/naive-store >/dev/null; \
		test $$? -eq 1
	@$(BUILD)/nandrig replay $(OUT)/naive-store/replays/not-atomic.json \
		--out $(OUT)/naive-store/replayed; test $$? -eq 1
	@echo "The loss was found, as expected. All its findings: $(OUT)/naive-store/index.html"; echo
	@$(SHOWN_SWEEP) --target ref --out $(OUT)/reference-store
