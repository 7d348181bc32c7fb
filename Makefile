BUILD ?= build
CFLAGS ?= -O2 -g
WIDTHS ?= 2 4 8
PACKAGES := slepc petsc hdf5-openmpi ompi-c yaml-0.1 jansson lapacke
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror
ALL_CFLAGS := -std=c11 -D_XOPEN_SOURCE=700 -fPIC -fvisibility=hidden -fno-math-errno $(WARNINGS) \
  -Iinclude -Isrc $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES))) $(CFLAGS)
LDLIBS := $(shell pkg-config --libs $(PACKAGES)) -lm

KERNEL_SOURCES := $(wildcard src/member/kernel/*.c)
CLI_SOURCES := $(wildcard src/cli/*.c)
SOURCES := $(filter-out $(KERNEL_SOURCES) $(CLI_SOURCES),$(wildcard src/*/*.c src/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) \
  $(foreach width,$(WIDTHS),$(KERNEL_SOURCES:%.c=$(BUILD)/%.x$(width).o))

all: $(BUILD)/hone

$(BUILD)/internal.a: $(OBJECTS)
	rm -f $@ && $(AR) qcsT $@ $^

$(BUILD)/hone: $(CLI_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/internal.a
	$(CC) $(CFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/src/member/dispatch.o: ALL_CFLAGS += $(WIDTHS:%=-DHAVE_LANES_%)

KERNEL_FLAGS := -ffp-contract=fast -fno-trapping-math
ISA_1 := -march=native -fno-tree-vectorize
ISA_4 := -mavx2 -mfma
ISA_8 := -mavx512f -mavx512dq -mfma
define kernel_rule
$(BUILD)/%.x$(1).o: %.c
	@mkdir -p $$(@D)
	$$(CC) $$(ALL_CFLAGS) -DLANES=$(1) $$(KERNEL_FLAGS) $$(ISA_$(1)) -MMD -MP -c -o $$@ $$<
endef
$(foreach width,$(WIDTHS),$(eval $(call kernel_rule,$(width))))

SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/unit/support/*.c))
$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(SUPPORT) $(BUILD)/internal.a
	$(CC) $(CFLAGS) -o $@ $^ $(LDLIBS) -lcmocka

.SECONDARY:
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
