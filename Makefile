# make              build/hone and the libraries; installs nothing
# make install      into $(DESTDIR)$(PREFIX)
# make demo         find the collapse load of a roof, on two ranks
# make test         all tests, on the vector build and at width 1
# make sanitize     all tests under the address and undefined-behaviour sanitizers
# make lint         all linters; FILES='a.c b.py' names the files
# make bench        against OpenSees; ARGS='roof frame shell' names the cases
# make deb          a Debian package
#
# Those from `demo` down first install the packages they lack. docs/install.md lists the other
# targets and the variables; SITE=NAME reads config/sites/NAME.mk.

ifdef SITE
include config/sites/$(SITE).mk
endif

CFLAGS ?= -O2 -g
WERROR ?= -Werror
PYTHON ?= /usr/bin/python3
MPIEXEC ?= mpiexec --oversubscribe
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

all:

# ---- Dependencies -------------------------------------------------------------------------------

MPI_PACKAGE ?= ompi-c
HDF5_PACKAGE ?= hdf5-openmpi
BLAS_PACKAGE ?= openblas
LAPACK_PACKAGE ?= lapacke
PACKAGES := slepc petsc $(HDF5_PACKAGE) $(MPI_PACKAGE) yaml-0.1 jansson $(LAPACK_PACKAGE)

# The pkg-config folder of library $(1), in the installed or in-place tree that variable $(2) names.
pkgconfig_in = $(if $($(2)),$(or \
  $(dir $(firstword $(wildcard $($(2))/$(PETSC_ARCH)/lib/pkgconfig/$(1).pc \
                               $($(2))/lib/pkgconfig/$(1).pc))), \
  $(error $(2)=$($(2)) has no lib/pkgconfig/$(1).pc; for an in-place build set PETSC_ARCH too)):)
SEARCH_PATH := $(call pkgconfig_in,petsc,PETSC_DIR)$(call pkgconfig_in,slepc,SLEPC_DIR)
PKG_ENV := PKG_CONFIG_PATH='$(SEARCH_PATH)$(PKG_CONFIG_PATH)'
PACKAGE_CFLAGS := $(shell $(PKG_ENV) pkg-config --cflags $(PACKAGES) 2>/dev/null)
PACKAGE_LIBS := $(shell $(PKG_ENV) pkg-config --libs $(PACKAGES) 2>/dev/null)
ifneq ($(SEARCH_PATH),)
PACKAGE_LIBS += $(patsubst -L%,-Xlinker -rpath=%,$(filter -L%,$(PACKAGE_LIBS)))
endif

REQUIRE := $(PKG_ENV) $(foreach name,CC PYTHON MPI_PACKAGE HDF5_PACKAGE BLAS_PACKAGE \
  LAPACK_PACKAGE,$(name)='$($(name))') config/require-packages

# A second make sees the packages that the first installed.
SUBMAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

# ---- Variants -----------------------------------------------------------------------------------

# The kernel is compiled once for each of WIDTHS, and the program picks the widest its CPU runs.
HOST_MACROS := $(shell $(CC) -march=native -dM -E -x c /dev/null 2>/dev/null)
ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
WIDTHS ?= 2 4 8
HOST_WIDTH := $(if $(filter __AVX512DQ__,$(HOST_MACROS)),8,$(if $(filter __AVX2__,$(HOST_MACROS)),4,2))
else
WIDTHS ?= 2
HOST_WIDTH := 2
endif

# Width 1 is the yardstick for the vector kernel, so it may use the same instructions.
ISA_4 := -mavx2 -mfma
ISA_8 := -mavx512f -mavx512dq -mfma
ISA_1 := $(ISA_$(HOST_WIDTH))

BUILD ?= build
OBJ := $(BUILD)
ifdef SANITIZE
OBJ := $(BUILD)/sanitize
WIDTHS := $(HOST_WIDTH)
override CFLAGS := -O1 -g1 -fno-omit-frame-pointer -U_FORTIFY_SOURCE \
  -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZER_SETTINGS := $(OBJ)/tests/sanitizers.o
endif

# LANES=n builds that width alone, in its own folder, from the same objects.
BIN := $(OBJ)
ifdef LANES
BIN := $(OBJ)/lanes$(LANES)
override WIDTHS := $(LANES)
endif

# ---- Program ------------------------------------------------------------------------------------

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(WERROR)
# Fields left out of an initialiser are meant to be zero.
ifneq ($(filter __clang__,$(HOST_MACROS)),)
WARNINGS += -Wno-missing-field-initializers
endif
BASE_CFLAGS := -std=c11 -D_XOPEN_SOURCE=700 -fPIC -fvisibility=hidden -fno-math-errno $(WARNINGS) \
  -Iinclude -Isrc $(patsubst -I%,-isystem %,$(PACKAGE_CFLAGS))
ALL_CFLAGS := $(BASE_CFLAGS) $(CPPFLAGS) $(CFLAGS)
KERNEL_FLAGS := -ffp-contract=fast -fno-trapping-math
ALL_LIBS := $(PACKAGE_LIBS) $(LDLIBS) -lm
COMPILE = mkdir -p $(@D) && $(CC) $(ALL_CFLAGS) $(1) -MMD -MP -c -o $@ $<
LINK = mkdir -p $(@D) && $(CC) $(CFLAGS) $(LDFLAGS) $(1) -o $@ $(filter %.o %.a,$^) $(ALL_LIBS) $(2)
Q := $(if $(V),,@)
SAY = $(if $(V)$(findstring s,$(firstword -$(MAKEFLAGS))),@:,@printf '  %-5s %s\n' $(1) $@)

KERNEL_SOURCES := $(wildcard src/member/kernel/*.c)
DISPATCH_SOURCE := src/member/dispatch.c
CLI_SOURCES := $(wildcard src/cli/*.c)
SOURCES := $(filter-out $(KERNEL_SOURCES) $(DISPATCH_SOURCE) $(CLI_SOURCES), \
  $(wildcard src/*/*.c src/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(OBJ)/%.o) $(DISPATCH_SOURCE:%.c=$(BIN)/%.widths.o) $(OBJ)/report_page.o \
  $(foreach width,$(WIDTHS),$(KERNEL_SOURCES:%.c=$(OBJ)/%.x$(width).o))

all: $(BIN)/hone

$(BIN)/hone: $(CLI_SOURCES:%.c=$(OBJ)/%.o) $(SANITIZER_SETTINGS) $(BIN)/internal.a
	$(call SAY,LINK)
	$(Q)$(LINK)

$(BIN)/internal.a: $(OBJECTS) $(BIN)/objects.txt
	$(Q)rm -f $@ && $(AR) qcsT $@ $(OBJECTS)

$(OBJ)/%.o: %.c $(OBJ)/flags.txt
	$(call SAY,CC)
	$(Q)$(COMPILE)

$(BIN)/%.widths.o: %.c $(OBJ)/flags.txt $(BIN)/objects.txt
	$(call SAY,CC)
	$(Q)$(call COMPILE,$(WIDTHS:%=-DHAVE_LANES_%))

define kernel_rule
$(OBJ)/%.x$(1).o: %.c $(OBJ)/flags.txt
	$$(call SAY,CC)
	$$(Q)$$(call COMPILE,-DLANES=$(1) $(KERNEL_FLAGS) $(ISA_$(1)))
endef
$(foreach width,$(WIDTHS),$(eval $(call kernel_rule,$(width))))

# The report's HTML, CSS and JavaScript are compiled in.
$(OBJ)/report_page.c: src/output/report/embed.sh $(wildcard src/output/report/page/*)
	$(Q)mkdir -p $(@D) && sh $< src/output/report/page > $@

$(OBJ)/report_page.o: $(OBJ)/report_page.c $(OBJ)/flags.txt
	$(call SAY,CC)
	$(Q)$(COMPILE)

# These two change only with their text, so that new flags or a removed source cause a rebuild.
RECORD = @mkdir -p $(@D) && echo '$(1)' | cmp -s - $@ || echo '$(1)' > $@

$(OBJ)/flags.txt: FORCE
	$(if $(PACKAGE_LIBS),,@$(REQUIRE) --check build)
	$(call RECORD,$(ALL_CFLAGS) $(KERNEL_FLAGS))

$(BIN)/objects.txt: FORCE
	$(call RECORD,$(OBJECTS))

clean:
	rm -rf $(BUILD)

# ---- Libraries and packages ---------------------------------------------------------------------

VERSION := $(shell sed -n 's/^.define HONE_VERSION "\(.*\)"/\1/p' include/hone/*.h)
SONAME := libhone.so.1
LIBRARIES := $(BIN)/libhone.a $(BIN)/$(SONAME)

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

$(BIN)/$(SONAME): $(OBJECTS) $(BIN)/objects.txt packaging/exports.map
	$(call SAY,LINK)
	$(Q)$(call LINK,-shared -Xlinker -soname=$(SONAME) -Xlinker --version-script=$(lastword $^))

# One object, so that every name but the API's can be made local and cannot clash with a caller's.
$(BIN)/libhone.a: $(OBJECTS) $(BIN)/objects.txt
	$(call SAY,AR)
	$(Q)$(LD) -r -o $(@:.a=.o) $(OBJECTS)
	$(Q)objcopy --wildcard --keep-global-symbol='hone_*' $(@:.a=.o)
	$(Q)rm -f $@ && $(AR) rcs $@ $(@:.a=.o)

ifeq ($(BIN),$(BUILD))
all: $(LIBRARIES)
endif

FILL_IN = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@LIBDIR@|$(LIBDIR)|' \
  -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@DATADIR@|$(DATADIR)|' \
  -e 's|@MPI_PACKAGE@|$(MPI_PACKAGE)|' -e 's|@LIBS@|$(ALL_LIBS)|'
SHARE = $(DESTDIR)$(DATADIR)/hone
MANUAL = $(DESTDIR)$(DATADIR)/doc/hone
INSTALL_DATA := install -D -m 644

install: $(BIN)/hone $(LIBRARIES)
	install -D -t '$(DESTDIR)$(BINDIR)' $(BIN)/hone
	$(INSTALL_DATA) -t '$(DESTDIR)$(LIBDIR)' $(LIBRARIES)
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libhone.so'
	$(INSTALL_DATA) -t '$(DESTDIR)$(INCLUDEDIR)/hone' include/hone/*.h
	$(FILL_IN) packaging/hone.pc.in | $(INSTALL_DATA) /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/hone.pc'
	$(FILL_IN) packaging/hone.1.in | $(INSTALL_DATA) /dev/stdin '$(DESTDIR)$(DATADIR)/man/man1/hone.1'
	$(INSTALL_DATA) -t '$(SHARE)' config/hone.schema.json
	$(INSTALL_DATA) -t '$(SHARE)/solvers' config/solvers/*
	$(INSTALL_DATA) -t '$(SHARE)/benchmarks' benchmarks/common.py benchmarks/scaling.py
	cp -R jobs '$(SHARE)'
	install -d '$(MANUAL)' && cp -R docs $(wildcard *.md) '$(MANUAL)'
	chmod -R a+rX '$(SHARE)' '$(MANUAL)'
	sed -i 's|HONE_JOBS:=jobs|HONE_JOBS:=$(DATADIR)/hone/jobs|' '$(SHARE)'/jobs/slurm/* '$(SHARE)'/jobs/pbs/*

uninstall:
	rm -rf '$(SHARE)' '$(MANUAL)' '$(DESTDIR)$(INCLUDEDIR)/hone'
	rm -f '$(DESTDIR)$(BINDIR)/hone' '$(DESTDIR)$(DATADIR)/man/man1/hone.1' \
	  $(foreach file,libhone.a libhone.so $(SONAME) pkgconfig/hone.pc,'$(DESTDIR)$(LIBDIR)/$(file)')

dist:
	mkdir -p $(BUILD) && git archive --prefix=hone-$(VERSION)/ -o $(BUILD)/hone-$(VERSION).tar.gz HEAD

deb:
	@$(REQUIRE) build deb
	@$(SUBMAKE) all
	MAKE='$(MAKE)' packaging/make-deb $(VERSION) $(BIN)

# ---- Demo, tests and benchmarks -----------------------------------------------------------------

demo test sanitize check: export OMPI_ALLOW_RUN_AS_ROOT := 1
demo test sanitize check: export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1

demo:
	@$(REQUIRE) build
	@$(SUBMAKE) all
	$(BIN)/hone generate grid --bays 10x11 --ends rigid --analysis collapse > $(BUILD)/roof.yaml
	@rm -rf $(BUILD)/roof.out
	$(MPIEXEC) -n 2 $(BIN)/hone run $(BUILD)/roof.yaml

UNIT_TESTS := $(patsubst %.c,$(BIN)/%,$(wildcard tests/unit/test_*.c))
TEST_SUPPORT := $(patsubst %.c,$(OBJ)/%.o,$(wildcard tests/unit/support/*.c))

$(BIN)/tests/unit/test_%: $(OBJ)/tests/unit/test_%.o $(TEST_SUPPORT) $(SANITIZER_SETTINGS) \
    $(BIN)/internal.a
	$(call SAY,LINK)
	$(Q)$(call LINK,,-lcmocka)

# Tests one variant. TESTS holds more arguments for pytest.
check: all $(UNIT_TESTS)
	HONE=$(BIN)/hone $(PYTHON) -m pytest -q -n $(JOBS) --junit-xml=$(BIN)/junit.xml \
	  -m 'not slow' $(TESTS)

# A kernel's width has little to do with the ranks, or with what these files test.
WIDTHLESS := report manual install job_scripts require_packages model_files command_line drawing \
  catalogue generate kills robustness
WIDTH_TESTS := not (3ranks or (2ranks and not test_mpi_tangent) or in_every_stage \
  $(foreach name,$(WIDTHLESS),or test_$(name).py))

test:
	@$(REQUIRE) build test
	@$(SUBMAKE) check
	@$(SUBMAKE) check LANES=1 TESTS="-k '$(WIDTH_TESTS)' $(TESTS)"

test-slurm:
	@$(REQUIRE) build test slurm
	@$(SUBMAKE) all
	HONE=$(BIN)/hone $(PYTHON) -m pytest -q tests/system/test_slurm.py

sanitize:
	@$(REQUIRE) build test
	@$(SUBMAKE) check SANITIZE=1

verification: all
	$(PYTHON) tests/system/verification.py --write docs/verification.md

bench:
	@$(REQUIRE) build bench
	@$(SUBMAKE) all
	@$(SUBMAKE) all LANES=1
	HONE=$(BIN)/hone $(PYTHON) benchmarks/speed.py $(ARGS)

scaling sizes:
	@$(REQUIRE) build bench
	@$(SUBMAKE) all
	HONE=$(BIN)/hone $(PYTHON) benchmarks/$@.py $(ARGS)

# ---- Linters ------------------------------------------------------------------------------------

PROJECT_FILES = $(shell find $(wildcard .ci benchmarks config docs include jobs packaging src tests) \
  -name __pycache__ -prune -o -type f -print)
LINTED = $(or $(FILES),$(PROJECT_FILES))
C_FILES = $(filter %.c %.h,$(LINTED))
PYTHON_FILES = $(filter %.py,$(LINTED))
TYPED_FILES = $(filter-out tests/%,$(PYTHON_FILES))
SHELL_FILES = $(sort $(filter %.sh,$(LINTED)) \
  $(shell grep -lE '^.!.*[/ ](ba)?sh$$' /dev/null $(LINTED)))

lint:
	@$(REQUIRE) build lint
	@$(SUBMAKE) -k --output-sync lint-all

lint-all: lint-layout lint-python lint-shell $(addprefix tidy/,$(filter %.c,$(C_FILES)))

lint-layout:
	$(Q)$(if $(C_FILES),clang-format --dry-run --Werror $(C_FILES))

lint-python:
	$(Q)$(if $(PYTHON_FILES),$(PYTHON) -m flake8 $(PYTHON_FILES))
	$(Q)$(if $(TYPED_FILES),$(PYTHON) -m mypy $(TYPED_FILES))

lint-shell:
	$(Q)$(if $(SHELL_FILES),shellcheck -x $(SHELL_FILES))

tidy/%: %
	$(Q)clang-tidy --quiet $< -- $(BASE_CFLAGS) -fno-caret-diagnostics \
	  $(WIDTHS:%=-DHAVE_LANES_%) $(if $(filter $(KERNEL_SOURCES),$<),-DLANES=2)

format:
	@$(REQUIRE) lint
	$(Q)clang-format -i $(C_FILES)

.PHONY: all clean install uninstall dist deb
.PHONY: demo check test test-slurm sanitize verification bench scaling sizes
.PHONY: lint lint-all lint-layout lint-python lint-shell format FORCE
.SECONDARY: $(UNIT_TESTS:$(BIN)/%=$(OBJ)/%.o) $(TEST_SUPPORT)
.DELETE_ON_ERROR:
-include $(shell find $(OBJ) -name '*.d' 2>/dev/null)
