# SPDX-License-Identifier: GPL-2.0
#
# The kselftests. On a machine with the module loaded: sudo make -C selftests run_tests

top := $(abspath ..)
OUTPUT ?= $(top)/build/selftests
# A kernel source tree's tools/testing/selftests, for lib.mk and the harness.
ifndef KSELFTEST_DIR
KSELFTEST_DIR := $(shell ../tools/scripts/fetch linux-tools)/tools/testing/selftests
endif

CFLAGS += -O1 -g -Wall -pthread -I$(KSELFTEST_DIR) -I$(top)/tools -I$(top)/tools/lib
CFLAGS += -I$(top)/module/include/uapi -iquote $(top)/module
LOCAL_HDRS += $(wildcard device/*.h host/*.h host/checker/*.h parsers/*.h $(top)/tools/*/*.h)
LOCAL_HDRS += $(wildcard $(top)/module/include/uapi/linux/*.h)
LOCAL_HDRS += $(top)/module/algo/all_algos.h $(top)/module/algo/hash/mix.h

TEST_GEN_PROGS := $(basename $(wildcard device/*_test.c))
TEST_GEN_PROGS_EXTENDED := device/job_queue
TEST_PROGS := $(wildcard command/*_test.sh kmod/*_test.sh)
TEST_FILES := lib.sh command/named.sh command/version-1.save

include $(KSELFTEST_DIR)/lib.mk

# The runner finds "settings" only inside a kernel tree.
export kselftest_override_timeout := $(shell sed -n 's/^timeout=//p' settings)
export PATH := $(top)/build/bin:$(PATH)

support := device/helpers.c device/any.c $(wildcard $(top)/tools/lib/*.c)
tool_objects := $(patsubst $(top)/%.c,$(OUTPUT)/%.o, \
	$(wildcard $(patsubst %,$(top)/tools/%/*.c,check keyfile common)))
sanitizers := -fsanitize=address,undefined -fno-sanitize-recover=all
host_tests := $(patsubst %.c,$(OUTPUT)/%,$(wildcard host/*_test.c))

$(shell mkdir -p $(OUTPUT)/device $(OUTPUT)/host $(OUTPUT)/firewall)
$(TEST_GEN_PROGS): $(support)
$(OUTPUT)/device/ip_test $(OUTPUT)/device/failslab_test: device/ip_reference.c

# The example that job_queue_test runs.
$(TEST_GEN_PROGS_EXTENDED): $(top)/tools/examples/job_queue.c $(wildcard $(top)/tools/lib/*.[ch])
	$(call msg,CC,,$@)
	$(Q)$(LINK.c) $(filter %.c,$^) -o $@

# Sends the packets of the firewall's tests.
all: $(OUTPUT)/firewall/probe

# Need no module, and run under the sanitizers.
host: $(host_tests)
$(host_tests): $(tool_objects)
$(host_tests): LDLIBS += -lz
$(host_tests): private CFLAGS += $(sanitizers)
$(OUTPUT)/host/checker_test $(OUTPUT)/host/reason_test: $(wildcard host/checker/*.c)
$(OUTPUT)/host/save_test: $(wildcard $(top)/tools/save/*.c)
$(OUTPUT)/host/save_test: private CFLAGS += -DVERSION_1_SAVE='"$(CURDIR)/command/version-1.save"'
$(OUTPUT)/host/sweep_test: $(top)/tools/hammer/sweep.c
$(OUTPUT)/host/cells_test: $(top)/tools/hammer/cells.c
$(OUTPUT)/host/splitter_test: $(top)/tools/hammer/splitter.c
$(OUTPUT)/host/zipf_test: $(patsubst %,$(top)/tools/hammer/%.c,zipf workload cells)
$(OUTPUT)/host/zipf_test: LDLIBS += -lm

$(tool_objects): $(OUTPUT)/%.o: $(top)/%.c $(LOCAL_HDRS)
	$(Q)mkdir -p $(@D)
	$(Q)$(COMPILE.c) $(sanitizers) $< -o $@

# It includes a list's source, with the benchmarks' stand-ins for the kernel's headers.
$(OUTPUT)/host/counted_test: host/counted_test.c $(wildcard $(top)/module/algo/list/*.[ch])
	$(call msg,CC,,$@)
	$(Q)$(LINK.c) -I$(top)/tools/native/include -idirafter $(top)/module/include $< \
		$(filter %/fatal.o,$^) -o $@

# The same tests as a 32-bit client.
compat: $(patsubst %,$(OUTPUT)/device/%_test_32,set calls values errno names)
$(OUTPUT)/%_32: %.c $(support) $(LOCAL_HDRS)
	$(call msg,CC,,$@)
	$(Q)$(LINK.c) -m32 -static $(filter %.c,$^) -o $@

# Apart from "all", since it needs libbpf and clang. The test carries its BPF programs inside it.
bpf_objects := build/obj/selftests/bpf/calls.bpf.o build/obj/tools/xdp/drop.bpf.o
bpf: $(OUTPUT)/bpf/kfuncs_test
$(OUTPUT)/bpf/kfuncs_test: bpf/kfuncs_test.c bpf/verdicts.c $(support) $(LOCAL_HDRS) \
		$(wildcard bpf/*.h) bpf/calls.bpf.c $(top)/tools/xdp/drop.bpf.c
	$(call msg,CC,,$@)
	$(Q)mkdir -p $(@D)
	$(Q)$(MAKE) -s -C $(top) $(bpf_objects)
	$(Q)$(LINK.c) $(patsubst %,-Xassembler -I$(top)/%,$(dir $(bpf_objects))) \
		$(filter-out %.bpf.c,$(filter %.c,$^)) -lbpf -o $@

.PHONY: host compat bpf
