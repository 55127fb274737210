// SPDX-License-Identifier: GPL-2.0
#include <linux/string.h>

#include "registry.h"

const struct conset_algo *const conset_algos[CONSET_NR_ALGOS] = {
#define CONSET_ALGO(id) &conset_##id,
#include "all_algos.h"
#undef CONSET_ALGO
};

int conset_find_algo(const char *name)
{
	if (!name || !*name)
		return CONSET_DEFAULT_ALGO;

	for (int i = 0; i < CONSET_NR_ALGOS; i++)
		if (!strcmp(conset_algos[i]->name, name))
			return i;
	return -ENOENT;
}
