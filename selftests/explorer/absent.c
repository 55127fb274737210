// SPDX-License-Identifier: GPL-2.0
/* Empty tables for the algorithms that do not compile: module/core reads the whole registry. */
#include "algo/algo.h"

#define CONSET_ALGO(id) const struct conset_algo conset_##id __weak = { .name = #id };
#include "algo/all_algos.h"
