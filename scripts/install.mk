# Installing and packaging. Included by the Makefile.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
ARCHIVE := twistline-$(VERSION)

# Each entry is source:destination, the latter under the folder that its group names.
DATA_FILES := $(foreach f,$(SHIPPED) $(wildcard configs/*.cfg) scripts/slurm-array.sbatch,$f:twistline/$f) \
	$(foreach f,README.md $(wildcard docs/*.md docs/*.svg docs/examples/*.c),$f:doc/twistline/$f) \
	docs/twistline.1:man/man1/twistline.1 scripts/completion.bash:bash-completion/completions/twistline
INCLUDE_FILES := $(foreach f,$(wildcard include/twistline/*.h),$f:$(f:include/%=%))
LIB_FILES := $(BUILD)/libtwistline.a:libtwistline.a $(SHARED):$(notdir $(SHARED)) \
	$(BUILD)/twistline.pc:pkgconfig/twistline.pc

put = @for entry in $1; do install -D -m 644 "$${entry%%:*}" "$(DESTDIR)$2/$${entry\#*:}" || exit 1; done
drop = @for entry in $1; do rm -f "$(DESTDIR)$2/$${entry\#*:}"; done

.PHONY: install uninstall dist deb

install: all
	@printf '%s\n' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' '' 'Name: twistline' \
		'Description: Twisted-pair cable simulator' 'Version: $(VERSION)' 'Cflags: -I"$${includedir}"' \
		'Libs: -L"$${libdir}" -ltwistline' 'Libs.private: $(DEPENDENCY_LIBS) -fopenmp' >$(BUILD)/twistline.pc
	@install -D $(BUILD)/twistline "$(DESTDIR)$(BINDIR)/twistline"
	$(call put,$(LIB_FILES),$(LIBDIR))
	$(call put,$(INCLUDE_FILES),$(INCLUDEDIR))
	$(call put,$(DATA_FILES),$(DATADIR))
	@rm $(BUILD)/twistline.pc
	@ln -sf $(notdir $(SHARED)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libtwistline.so"
	@if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" -eq 0 ]; then PATH=$$PATH:/sbin ldconfig; fi
	@echo "Installed under $(DESTDIR)$(PREFIX). Try: twistline run $(DATADIR)/twistline/configs/twisted-quad.cfg"

uninstall:
	@rm -f "$(DESTDIR)$(BINDIR)/twistline"
	$(call drop,$(LIB_FILES) :$(SONAME) :libtwistline.so,$(LIBDIR))
	$(call drop,$(INCLUDE_FILES),$(INCLUDEDIR))
	$(call drop,$(DATA_FILES),$(DATADIR))
	@for folder in "$(INCLUDEDIR)/twistline" "$(DATADIR)/twistline" "$(DATADIR)/doc/twistline"; do \
		[ ! -d "$(DESTDIR)$$folder" ] || find "$(DESTDIR)$$folder" -type d -empty -delete; done

dist:
	@mkdir -p build
	@tar -czf build/$(ARCHIVE).tar.gz --sort=name --owner=0 --group=0 --numeric-owner --exclude=__pycache__ \
		--transform 'flags=r;s,^,$(ARCHIVE)/,' Makefile README.md pyproject.toml src include cables configs docs scripts tests \
		.ci .clang-format .clang-tidy .gitignore .mypy.ini .ruff.toml
	@echo "Made build/$(ARCHIVE).tar.gz"

deb:
	@scripts/packages install build deb
	@rm -rf $(BUILD)/deb
	@$(AGAIN) install DESTDIR=$(BUILD)/deb/debian/twistline PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) >/dev/null
	@scripts/make-deb $(BUILD)/deb $(VERSION)
