# The examples see the public headers and nothing else, as a user's code does.

PUBLIC_INCLUDE := $(BUILD)/examples/include
EXAMPLE_CC = $(CC) -std=c11 -I$(PUBLIC_INCLUDE) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(LDFLAGS)
EXAMPLE_TARGETS := naive_store sector_ftl spinand_driver

all: $(EXAMPLE_TARGETS:%=$(BUILD)/examples/%.so) $(BUILD)/examples/linked_test

$(PUBLIC_INCLUDE)/copied: $(PUBLIC_HEADERS)
	@rm -rf $(@D) && mkdir -p $(@D)/nandrig
	@cp $^ $(@D)/nandrig && touch $@

# A target is one file, or a folder of them.
example_files = $(wildcard harness/examples/$(1).c harness/examples/$(1)/*.[ch])
$(foreach name,$(EXAMPLE_TARGETS),\
	$(eval $(BUILD)/examples/$(name).so: $(call example_files,$(name))))

$(BUILD)/examples/%.so: $(PUBLIC_INCLUDE)/copied
	@echo "  LINK $@"
	@$(EXAMPLE_CC) -shared -fPIC $(filter %.c,$^) -o $@

$(BUILD)/examples/linked_test: harness/examples/linked_test.c $(BUILD)/libnandrig.a \
		$(PUBLIC_INCLUDE)/copied
	@echo "  LINK $@"
	@$(EXAMPLE_CC) $(filter %.c %.a,$^) $(LIBRARY_LIBS) -o $@
