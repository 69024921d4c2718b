# Builds the examples against an installed nandrig. A target needs its headers, and no library.

CFLAGS ?= -O2 -g -Wall
NANDRIG_CFLAGS := $(shell pkg-config --cflags nandrig)
NANDRIG_LIBS := $(shell pkg-config --libs nandrig)
TARGETS := naive_store.so sector_ftl.so spinand_driver.so

all: $(TARGETS) linked_test

naive_store.so: naive_store.c
sector_ftl.so: $(wildcard sector_ftl/*.[ch])
spinand_driver.so: $(wildcard spinand_driver/*.[ch])

$(TARGETS):
	$(CC) $(NANDRIG_CFLAGS) $(CFLAGS) $(LDFLAGS) -shared -fPIC $(filter %.c,$^) -o $@

linked_test: linked_test.c
	$(CC) $(NANDRIG_CFLAGS) $(CFLAGS) $(LDFLAGS) $< $(NANDRIG_LIBS) -o $@

clean:
	rm -f $(TARGETS) linked_test

.PHONY: all clean
