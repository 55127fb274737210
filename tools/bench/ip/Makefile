# SPDX-License-Identifier: GPL-2.0
#
# The programs of the benchmark of ip sets. Use it from the top folder, with -f.

here := tools/bench/ip
out ?= build/bench-ip

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:

.PHONY: all
all: $(addprefix $(out)/,generate lookups stopwatch)

$(out)/%: $(here)/%.c $(here)/blocks.c tools/common/fatal.c $(wildcard $(here)/*.h $(here)/*/*.h)
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -O2 -g -D_GNU_SOURCE -Itools -Wall -Wextra -Wno-missing-field-initializers \
		$(if $(WERROR),-Werror) -o $@ $(filter %.c,$^)
