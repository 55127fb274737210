// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>
#include <linux/slab.h>

#include "algo/registry.h"
#include "compat.h"
#include "kind.h"

/* An algorithm's sets and maps share a cache. */
static struct kmem_cache *caches[CONSET_NR_ALGOS] __ro_after_init;

/*
 * Starts a new family. Returns 0, -ENOENT for the algorithm, -EOPNOTSUPP if that lacks the type,
 * or -ERANGE for the capacity.
 */
int conset_kind_init(struct conset_kind *kind, enum conset_type type,
		     const struct conset_params *params)
{
	const int index = conset_find_algo(params->algo);
	const struct conset_algo *algo;

	if (index < 0)
		return index;
	algo = type == CONSET_TYPE_MAP ? conset_algos[index]->map : conset_algos[index];
	if (!algo)
		return -EOPNOTSUPP;
	if (params->capacity > algo->max_capacity)
		return -ERANGE;
	if (WARN_ON_ONCE(algo->node_size > conset_algos[index]->node_size))
		return -EINVAL;

	*kind = (struct conset_kind){
		.algo = algo,
		.cache = caches[index],
		.family = get_random_u64(),
		.capacity = params->capacity ?: algo->default_capacity,
	};
	return 0;
}

/* Every node must have been freed. */
void conset_kinds_exit(void)
{
	for (int i = 0; i < CONSET_NR_ALGOS; i++)
		kmem_cache_destroy(caches[i]);
}

int __init conset_kinds_init(void)
{
	for (int i = 0; i < CONSET_NR_ALGOS; i++) {
		char name[sizeof("conset_") + CONSET_ALGO_NAME_LEN];

		snprintf(name, sizeof(name), "conset_%s", conset_algos[i]->name);
		caches[i] = kmem_cache_create(name, conset_algos[i]->node_size, 0, SLAB_NO_MERGE,
					      NULL);
		if (!caches[i]) {
			conset_kinds_exit();
			return -ENOMEM;
		}
	}
	return 0;
}
