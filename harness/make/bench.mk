# make bench            every figure of docs/performance.md beside its baseline; writes out/bench.json
# make bench ONLY=bch   some groups of them: memory, bch, pages, polling, snapshot, sweep

BENCH_OBJECTS := $(call objects,$(wildcard tests/bench/*.c))

.PHONY: bench

$(BUILD)/bench: $(BENCH_OBJECTS) $(TOOL_OBJECTS) $(LIBRARY_OBJECTS)
	@echo "  LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

# Only the table goes to stdout.
bench:
	@harness/make/packages.sh build >&2
	@$(MAKE) $(SUBMAKE) all $(BUILD)/bench >&2
	@$(BUILD)/bench $(BUILD) $(OUT)/bench.json $(ONLY)

-include $(BENCH_OBJECTS:.o=.d)
