// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>
#include <linux/slab.h>

#include "algo/registry.h"
#include "compat.h"
#include "kind.h"

/* An algorithm's sets of all types share a cache. */
static struct kmem_cache *caches[CONSET_NR_ALGOS] __ro_after_init;

static const struct conset_algo *shape_of(const struct conset_algo *algo, enum conset_type type,
					  bool expires)
{
	if (type != CONSET_TYPE_SET)
		algo = type == CONSET_TYPE_MAP ? algo->map : algo->ip;
	return algo && expires ? algo->expiring : algo;
}

/*
 * Starts a new family. Returns 0, -ENOENT for the algorithm, -EOPNOTSUPP if that cannot make
 * such a set, -ERANGE for the capacity, or -EOVERFLOW for the time to live.
 */
int conset_kind_init(struct conset_kind *kind, enum conset_type type,
		     const struct conset_params *params, u64 ttl_ns)
{
	const bool wants_hash = type == CONSET_TYPE_SET && ttl_ns &&
				!(params->algo && *params->algo);
	const int index = wants_hash ? CONSET_ALGO_hash : conset_find_algo(params->algo);
	const struct conset_algo *algo;

	if (index < 0)
		return index;
	algo = shape_of(conset_algos[index], type, ttl_ns);
	if (!algo)
		return -EOPNOTSUPP;
	if (params->capacity > algo->max_capacity)
		return -ERANGE;
	if (!conset_is_valid_ttl(ttl_ns))
		return -EOVERFLOW;
	if (WARN_ON_ONCE(algo->node_size > conset_algos[index]->node_size))
		return -EINVAL;

	*kind = (struct conset_kind){
		.algo = algo,
		.cache = caches[index],
		.family = get_random_u64(),
		.ttl_ns = ttl_ns,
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
