# make install, make uninstall: under $(DESTDIR)$(PREFIX)
# make deb                      a Debian package, in $(BUILD)
# make install-check            both, from a clone of the last commit, used away from it

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
VERSION := $(shell sed -n 's/^\#define NR_TOOL_VERSION "\(.*\)"/\1/p' harness/cli/command.h)

# Through the environment, which keeps spaces and quotes in a path.
install uninstall: export DESTDIR := $(DESTDIR)
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export LIBDIR := $(LIBDIR)

.PHONY: install uninstall deb install-check

install: all $(BUILD)/nandrig.1
	@harness/make/install.sh install $(BUILD) $(VERSION) $(SONAME)

uninstall:
	@harness/make/install.sh uninstall $(BUILD) $(VERSION) $(SONAME)

$(BUILD)/nandrig.1: $(BUILD)/nandrig harness/make/manual.sh
	@harness/make/manual.sh $< >$@

deb:
	@harness/make/packages.sh build fuzz deb
	@rm -rf $(BUILD)/deb
	@$(MAKE) $(SUBMAKE) engines
	@$(MAKE) $(SUBMAKE) install DESTDIR=$(BUILD)/deb/debian/nandrig PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH)
	@harness/make/deb.sh $(BUILD) $(VERSION)

install-check:
	@harness/make/packages.sh build test deb install-check
	@mkdir -p $(BUILD)
	@tests/cli/run.sh $(BUILD) tests/install/install_test.sh
