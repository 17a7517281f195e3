# make              build; names any missing package and never installs one
# make demo         install what is missing, build, and simulate a twisted quad
# make test         install what is missing, build, and run the tests
# make test-system  the tests that need a browser, MPI or an installed copy
# make test-long    the tests too long for CI: long cables, more seeds, every allocation
# make figures      draw the paper's figures and the dual-slope study into out/figures
# make lint         formatters and linters; make format rewrites the sources
# make bench        speed and memory beside other tools; BENCH="step direct" picks some,
#                   and AGAINST=path/to/twistline times another build beside this one
# make fuzz         libFuzzer on each parser, for FUZZ_SECONDS
# make python       the Python package, as `pip install .` packs it, in build/python
# make install      also uninstall, dist and deb; takes PREFIX and DESTDIR
#
# MPI=1 builds with Open MPI or MPICH. SANITIZE=1 builds into build/sanitize with ASan and UBSan.

BUILD := build$(if $(SANITIZE),/sanitize)
VERSION := $(shell sed -n 's/.*TWL_VERSION "\(.*\)"/\1/p' include/twistline/base.h)
SONAME := libtwistline.so.0
SHARED := $(BUILD)/libtwistline.so.$(VERSION)
FUZZ_SECONDS ?= 600
PYTHON ?= /usr/bin/python3
JOBS := $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc 2>/dev/null || echo 2))
AGAIN := $(MAKE) --no-print-directory $(JOBS)

MPI_MODULE := $(if $(MPI),$(shell scripts/mpi-module))

# GSL's own flags would add its slow CBLAS in front of OpenBLAS.
MODULES := lapacke openblas libconfig jansson matio $(MPI_MODULE)
DEPENDENCY_CFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags gsl $(MODULES) 2>/dev/null))
DEPENDENCY_LIBS := $(filter-out -lgslcblas,$(shell pkg-config --libs $(MODULES) gsl 2>/dev/null)) -lm

CFLAGS ?= $(if $(SANITIZE),-O1 -g1,-O2 -g)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wvla $(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fsanitize=float-cast-overflow -fno-sanitize-recover=all)
LANGUAGE := -std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -fopenmp -Iinclude -Isrc $(DEPENDENCY_CFLAGS)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(SANITIZERS) -fPIC -fvisibility=hidden -ffp-contract=off \
	-fno-math-errno $(CPPFLAGS) $(CFLAGS) $(KERNEL_FLAGS) -MMD -MP
LINK = $(CC) -fopenmp $(SANITIZERS) $(LDFLAGS)

X86_ONLY := src/linalg/kernel_avx2.c src/linalg/kernel_avx512.c
ON_X86 := $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null))
CLI_SOURCES := $(wildcard src/cli/*.c)
LIB_SOURCES := $(filter-out $(CLI_SOURCES) $(if $(ON_X86),,$(X86_ONLY)),$(wildcard src/*/*.c src/*/*/*.c))
SHIPPED := $(sort $(wildcard cables/*.cfg cables/limits/*.cfg cables/profiles/*.cfg))
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/shipped.o
CLI_OBJECTS := $(CLI_SOURCES:%.c=$(BUILD)/obj/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))
BENCHMARKS := $(patsubst tests/bench/%.c,$(BUILD)/bench/%,$(wildcard tests/bench/*.c))
FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
C_FILES := $(wildcard docs/examples/*.c src/*/*.[ch] src/*/*/*.[ch] include/*/*.h tests/*/*.[ch])
SHELL_FILES := .ci/run $(filter-out %.mk scripts/figures scripts/wheel,$(wildcard scripts/*))

.PHONY: all python demo figures test run-tests test-system test-long lint format bench fuzz clean packages-present
.DELETE_ON_ERROR:
.PRECIOUS: $(BUILD)/obj/%.o

all: $(BUILD)/twistline $(SHARED)

packages-present:
	@scripts/packages check build $(if $(MPI),mpi)

# UBSan's pointer checks would keep a kernel's tiles out of registers, and slow it fivefold. ASan
# still checks every access, and a null or misaligned vector faults by itself.
KERNEL_SANITIZERS := -O2 -fno-sanitize-address-use-after-scope \
	-fno-sanitize=null,alignment,pointer-overflow,object-size
$(BUILD)/obj/src/linalg/kernel_%.o: KERNEL_FLAGS = -ffp-contract=fast $(ISA_FLAGS) \
	$(if $(SANITIZE),$(KERNEL_SANITIZERS))
$(BUILD)/obj/%_avx2.o: ISA_FLAGS = -mavx2 -mfma
$(BUILD)/obj/%_avx512.o: ISA_FLAGS = -mavx512f -mavx512dq -mfma

# A change of MPI rebuilds the one file that knows of it.
$(BUILD)/obj/src/batch/team.o: CPPFLAGS += $(if $(MPI),-DTWISTLINE_MPI)
$(BUILD)/obj/src/batch/team.o: $(BUILD)/mpi-$(or $(MPI_MODULE),off)
$(BUILD)/mpi-%:
	@mkdir -p $(@D) && rm -f $(BUILD)/mpi-* && touch $@

$(BUILD)/obj/%.o: %.c Makefile | packages-present
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) -c $< -o $@

$(BUILD)/obj/shipped.o: scripts/embed-cables $(SHIPPED) cables cables/limits cables/profiles src/config/library.h | packages-present
	@mkdir -p $(@D)
	@scripts/embed-cables $(SHIPPED) >$(@:.o=.c)
	@$(COMPILE) -c $(@:.o=.c) -o $@

# One object with its internals made local, so that a static link sees twl_ names only.
$(BUILD)/libtwistline.a: $(LIB_OBJECTS)
	@echo "  AR $@"
	@$(LD) -r $^ -o $(BUILD)/obj/twistline.o
	@objcopy -w --keep-global-symbol='twl_*' $(BUILD)/obj/twistline.o
	@rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/twistline.o

$(SHARED): $(LIB_OBJECTS)
	@echo "  LD $@"
	@echo '{ global: twl_*; local: *; };' >$(BUILD)/obj/exports
	@$(LINK) -shared -Wl,-soname,$(SONAME),--version-script,$(BUILD)/obj/exports $^ $(DEPENDENCY_LIBS) -o $@

$(BUILD)/twistline: $(CLI_OBJECTS) $(BUILD)/libtwistline.a
	@echo "  LD $@"
	@$(LINK) $^ $(DEPENDENCY_LIBS) -o $@

python: all
	@rm -rf $(BUILD)/python
	@install -D -m 644 -t $(BUILD)/python src/python/*.py
	@install -D -m 644 -t $(BUILD)/python/twistline src/python/twistline/*.py src/python/twistline/py.typed
	@install $(SHARED) $(BUILD)/python/twistline/libtwistline.so
	@install $(BUILD)/twistline $(BUILD)/python/twistline/twistline

$(BUILD)/tests/study/test_hosting: LDFLAGS += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup
$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/obj/tests/support/support.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	@$(LINK) $^ -lcmocka $(DEPENDENCY_LIBS) -o $@

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	@$(LINK) $^ $(DEPENDENCY_LIBS) -o $@

$(BUILD)/targets/%: $(BUILD)/obj/tests/fuzz/%.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer $^ $(DEPENDENCY_LIBS) -o $@

LOCALES := build/locale/de_DE.UTF-8 build/locale/ps_AF.UTF-8
build/locale/%.UTF-8:
	@mkdir -p $(@D) && localedef -i $* -f UTF-8 $@

demo:
	@scripts/packages install build plots $(if $(MPI),mpi)
	@$(AGAIN) all
	$(BUILD)/twistline run configs/twisted-quad.cfg

figures:
	@scripts/packages install build plots figures
	@$(AGAIN) all
	$(PYTHON) scripts/figures/paper.py out/figures
	$(PYTHON) scripts/figures/dual_slope.py out/figures

test:
	@scripts/packages install build plots test
	@$(AGAIN) run-tests

# ASan must be loaded before the library is, and Python itself never frees some of its memory.
WITH_ASAN = LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0
run-tests: python $(UNIT_TESTS) $(LOCALES)
	@for test in $(UNIT_TESTS); do $$test || exit 1; done
	TWISTLINE=$(BUILD)/twistline $(PYTHON) -m pytest -q -n 2 tests $(if $(SANITIZE),--ignore tests/python)
	$(if $(SANITIZE),$(WITH_ASAN) TWISTLINE=$(BUILD)/twistline $(PYTHON) -m pytest -q -n 2 tests/python)

test-system:
	@scripts/packages install build plots test mpi deb system
	@$(AGAIN) python
	@$(AGAIN) all MPI=1 BUILD=build/mpi
	$(PYTHON) -m pytest -q -n 2 -m system tests

test-long:
	@scripts/packages install build plots test long
	@$(AGAIN) python $(BUILD)/tests/study/test_hosting $(LOCALES)
	TWISTLINE_EVERY_ALLOCATION=1 $(BUILD)/tests/study/test_hosting
	TWISTLINE=$(BUILD)/twistline TWISTLINE_SEEDS=60 $(PYTHON) -m pytest -q -n 2 -m "not system" \
		-k "long or random_cables" tests

build/lint-venv/bin/ruff:
	$(PYTHON) -m venv build/lint-venv
	build/lint-venv/bin/pip install -q 'ruff==0.14.*'

lint:
	@scripts/packages install build test lint
	@$(AGAIN) build/lint-venv/bin/ruff
	@clang-format --dry-run -Werror $(C_FILES)
	@echo $(filter %.c,$(C_FILES)) | xargs -n 4 -P "$$(nproc)" \
		sh -c 'clang-tidy --quiet "$$@" -- $(LANGUAGE) 2>&1 | grep -v "warnings* generated" ; test $$? -eq 1' sh
	build/lint-venv/bin/ruff check .
	build/lint-venv/bin/ruff format --check .
	$(PYTHON) -m mypy src/python scripts/figures scripts/wheel tests/bench tests/reference
	shellcheck $(SHELL_FILES)

format: build/lint-venv/bin/ruff
	@clang-format -i $(C_FILES)
	build/lint-venv/bin/ruff format .

bench:
	@scripts/packages install build plots mpi bench
	@$(AGAIN) all $(BENCHMARKS)
	@$(AGAIN) all MPI=1 BUILD=build/mpi
	@test -d build/bench-venv || $(PYTHON) -m venv build/bench-venv
	@build/bench-venv/bin/pip install -q --upgrade scikit-rf numpy
	@build/bench-venv/bin/pip install -q --force-reinstall --no-deps .
	build/bench-venv/bin/python tests/bench/main.py $(BENCH) $(if $(AGAINST),--against="$(AGAINST)")

fuzz:
	@scripts/packages install build fuzz
	@$(AGAIN) $(FUZZERS:%=build/fuzz/targets/%) CC=clang SANITIZE=1 BUILD=build/fuzz \
		CFLAGS="-O1 -g -fsanitize=fuzzer-no-link"
	@printf '%s\n' $(FUZZERS) | xargs -P "$$(nproc)" -I TARGET scripts/fuzz TARGET $(FUZZ_SECONDS)

clean:
	rm -rf build

include scripts/install.mk
-include $(wildcard $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
