/* SPDX-License-Identifier: GPL-2.0 */
/* The algorithms by name and by number, as all_algos.h lists them. */
#ifndef CONSET_REGISTRY_H
#define CONSET_REGISTRY_H

#include "algo.h"

enum {
#define CONSET_ALGO(id) CONSET_ALGO_##id,
#include "all_algos.h"
#undef CONSET_ALGO
	CONSET_NR_ALGOS
};

#define CONSET_DEFAULT_ALGO CONSET_ALGO_tree

#define CONSET_ALGO(id) extern const struct conset_algo conset_##id;
#include "all_algos.h"
#undef CONSET_ALGO

extern const struct conset_algo conset_hash_map, conset_hash_expiring;
extern const struct conset_algo conset_tree_map, conset_tree_ip;
extern const struct conset_algo *const conset_algos[CONSET_NR_ALGOS];

/* Returns the index in conset_algos, or -ENOENT. NULL or "" means the default. */
int conset_find_algo(const char *name);

/* Called directly by core/: a retpoline would be a large part of these calls. */
int conset_hash_add(void *root, u64 key, struct conset_update *update);
bool conset_hash_remove(void *root, u64 key, struct conset_update *update);
bool conset_hash_contains(void *root, u64 key);
int conset_hash_store(void *root, u64 key, struct conset_change *change,
		      struct conset_update *update);
int conset_hash_erase(void *root, u64 key, struct conset_change *change,
		      struct conset_update *update);
struct conset_found conset_hash_lookup(void *root, u64 key);
int conset_tree_add(void *anchor, u64 key, struct conset_update *update);
bool conset_tree_remove(void *anchor, u64 key, struct conset_update *update);
bool conset_tree_contains(void *anchor, u64 key);
int conset_tree_store(void *anchor, u64 key, struct conset_change *change,
		      struct conset_update *update);
int conset_tree_erase(void *anchor, u64 key, struct conset_change *change,
		      struct conset_update *update);
struct conset_found conset_tree_lookup(void *anchor, u64 key);

/* Then a hard interrupt cannot wait for an update that it has interrupted. */
static inline bool conset_has_irq_updates(const struct conset_algo *algo)
{
	return algo->locks_irqs_off || algo->updates != CONSET_BLOCKING;
}

static inline u32 conset_algo_features(const struct conset_algo *algo)
{
	return (algo->next ? CONSET_FEATURE_NEXT : 0) |
	       (algo->prev ? CONSET_FEATURE_PREV : 0) |
	       (algo->remove_between ? CONSET_FEATURE_REMOVE_GE : 0) |
	       (conset_has_irq_updates(algo) ? CONSET_FEATURE_IRQ_UPDATES : 0) |
	       (algo->map || algo->type == CONSET_TYPE_MAP ? CONSET_FEATURE_MAP : 0) |
	       (algo->ip || algo->type == CONSET_TYPE_IP ? CONSET_FEATURE_IP : 0) |
	       (algo->expiring || algo->sweep ? CONSET_FEATURE_EXPIRY : 0) |
	       (algo->lookups == CONSET_BLOCKING ? 0 : CONSET_FEATURE_IRQ_LOOKUPS) |
	       (algo->scales ? CONSET_FEATURE_SCALES : 0);
}

#endif /* CONSET_REGISTRY_H */
