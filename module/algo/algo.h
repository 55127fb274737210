/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface between an algorithm and its host, which in the kernel is core/.
 *
 * The host counts the keys, allocates and frees the nodes, and runs every
 * call on keys under rcu_read_lock(). So a node that an operation has seen is
 * neither freed nor reused before it returns, and no CAS can suffer from ABA.
 *
 * To add an algorithm, write one file or folder here, and a line in all_algos.h.
 */
#ifndef CONSET_ALGO_H
#define CONSET_ALGO_H

#include <linux/atomic.h>
#include <linux/errno.h>
#include <linux/llist.h>
#include <linux/rcupdate.h>
#include <linux/types.h>
#include <uapi/linux/conset.h>

/* A walk runs in one RCU read section: at the maximum, some 0.1 s of cache misses. */
#define CONSET_LIST_DEFAULT_CAPACITY	(1U << 16)
#define CONSET_LIST_MAX_CAPACITY	(1U << 20)

#define CONSET_MAX_FRESH_NODES		3
#define CONSET_NR_SECRETS		3

/*
 * Orders earlier loads, and the stores that they saw, before all later accesses, in
 * the eyes of every CPU. It pairs with the full barrier that ends each update. Where
 * a store reaches all other CPUs at once, the architecture's read barrier does that.
 */
static inline void conset_order_loads(void)
{
#if defined(CONFIG_X86) || defined(CONFIG_ARM64) || defined(CONFIG_S390)
	smp_rmb();	/* see above */
#else
	smp_mb();	/* see above */
#endif
}

/* In just this form, gcc makes of a walk the loop that it makes of a plain "<". */
static __always_inline int conset_compare_keys(u64 a, u64 b)
{
	return likely(a > b) ? 1 : -(a != b);
}

/* The first member of every node. */
struct conset_node {
	struct llist_node retired;
};

/* One update's access to the host. */
struct conset_update {
	void *fresh[CONSET_MAX_FRESH_NODES];
};

/*
 * Secures room for one key, and @nr_nodes uninitialized nodes in update->fresh.
 * Returns 0, -ENOSPC or -ENOMEM. It never sleeps, and a retry may call it again.
 * If the add succeeds, the nodes of the last call are the algorithm's. Otherwise
 * the host takes all back, and after -ENOMEM it may sleep and repeat the add.
 */
int conset_reserve(struct conset_update *update, unsigned int nr_nodes);

/* For a removal that can do without them: nodes that conset_take_node() will take. */
int conset_reserve_nodes(struct conset_update *update, unsigned int nr_nodes);

/* Returns a reserved node, which is the algorithm's whatever the call's outcome. */
void *conset_take_node(struct conset_update *update);

/* Frees @node after a grace period. For one thread, once the node is unlinked. */
void conset_retire(struct conset_update *update, struct conset_node *node);

/* Uninitialized memory of any size. */
struct conset_array {
	void *data;
};

/*
 * For init, upkeep and destroy, since they may sleep. An allocation may return NULL.
 * What is freed rather than retired must be out of every other thread's reach.
 */
void *conset_alloc_node(struct conset_update *update);
void conset_free_node(struct conset_update *update, void *node);
struct conset_array *conset_array_alloc(struct conset_update *update, size_t bytes);
void conset_array_free(struct conset_update *update, struct conset_array *array);
void conset_array_retire(struct conset_update *update, struct conset_array *array);

/* Lets other tasks run. Returns 0, or -EINTR if upkeep is to stop where it is. */
int conset_yield(struct conset_update *update);

/* For whatever else init allocates. */
gfp_t conset_gfp(const struct conset_update *update);

/* Random words for init. Sets that can replace each other get the same. */
u64 conset_secret(struct conset_update *update, unsigned int index);

/* Has upkeep run soon. Cheap if that is already due. */
void conset_request_upkeep(struct conset_update *update);

/* A guess at how many keys the loads in progress have yet to add. */
u32 conset_expected_keys(struct conset_update *update);

/* One page of a dump. With no room, "more" tells whether there is any key. */
struct conset_page {
	u64 cursor;		/* the first key, in the algorithm's order, still to report */
	u64 *keys;
	unsigned int room;
	unsigned int count;
	bool more;		/* another page may follow */
	/* The scan has run long, and goes on from "resume" in the next RCU read section. */
	bool is_paused;
	u64 resume[3];
};

/* Offers the next key of an ascending walk. Returns false if the page is full. */
static inline bool conset_page_offer(struct conset_page *page, u64 key)
{
	if (key < page->cursor)
		return true;
	if (page->count == page->room) {
		page->more = true;
		return false;
	}
	page->keys[page->count++] = key;
	page->cursor = key + 1;
	return key != U64_MAX;
}

/**
 * struct conset_algo - an algorithm
 * @name: what users call it
 * @summary: its idea, in a few words
 * @lookups: their progress guarantee; unless blocking, they are safe in an NMI
 * @updates: their progress guarantee
 * @default_capacity: also the most that an unprivileged user may ask for
 * @max_capacity: the most for anyone
 * @root_size: of the object, zeroed by the host, that each operation is given
 * @node_size: of a node
 * @init: optional: makes the root an empty set. May sleep. Returns 0 or -ENOMEM.
 * @destroy: frees all that the root leads to, once no call can reach it. May sleep.
 * @upkeep: optional: runs on request, beside calls on keys but not beside itself.
 *          May sleep. Returns 0; -EAGAIN after one step of several, to be run again
 *          at once; or the error of an allocation or of conset_yield().
 * @add: returns 0, -EEXIST, the error of conset_reserve(), -EAGAIN if the key has no
 *       place until upkeep has run, or -ENOSPC if upkeep could make none
 * @remove: returns whether the key was present
 * @contains: likewise
 * @next: optional: finds the smallest key from a bound on, if there is one
 * @remove_ge: optional: removes that key too
 * @scan: fills a page, or pauses
 */
struct conset_algo {
	const char *name;
	const char *summary;
	enum conset_progress lookups;
	enum conset_progress updates;
	u32 default_capacity;
	u32 max_capacity;
	u32 root_size;
	u32 node_size;

	int (*init)(void *root, struct conset_update *update);
	void (*destroy)(void *root, struct conset_update *update);
	int (*upkeep)(void *root, struct conset_update *update);
	int (*add)(void *root, u64 key, struct conset_update *update);
	bool (*remove)(void *root, u64 key, struct conset_update *update);
	bool (*contains)(void *root, u64 key);
	bool (*next)(void *root, u64 from, u64 *key);
	bool (*remove_ge)(void *root, u64 from, u64 *key, struct conset_update *update);
	void (*scan)(void *root, struct conset_page *page);
};

/* The limits and sizes of a list, for its struct conset_algo. */
#define CONSET_LIST_OF(root_type, node_type)			\
	.default_capacity = CONSET_LIST_DEFAULT_CAPACITY,	\
	.max_capacity = CONSET_LIST_MAX_CAPACITY,		\
	.root_size = sizeof(root_type),				\
	.node_size = sizeof(node_type)

/* The textbook's lists: even a lookup holds a lock, with softirqs off, for a whole walk. */
static inline bool conset_is_textbook(const struct conset_algo *algo)
{
	return algo->lookups == CONSET_BLOCKING;
}

static inline u32 conset_algo_features(const struct conset_algo *algo)
{
	return (algo->next ? CONSET_FEATURE_NEXT : 0) |
	       (algo->remove_ge ? CONSET_FEATURE_REMOVE_GE : 0) |
	       (conset_is_textbook(algo) ? 0 : CONSET_FEATURE_IRQ_LOOKUPS) |
	       (algo->max_capacity > CONSET_LIST_MAX_CAPACITY ? CONSET_FEATURE_SCALES : 0);
}

enum {
#define CONSET_ALGO(id) CONSET_ALGO_##id,
#include "all_algos.h"
#undef CONSET_ALGO
	CONSET_NR_ALGOS
};

#define CONSET_ALGO(id) extern const struct conset_algo conset_##id;
#include "all_algos.h"
#undef CONSET_ALGO

/* So short that a retpoline would show. The kernel's host calls these directly. */
int conset_hash_add(void *root, u64 key, struct conset_update *update);
bool conset_hash_remove(void *root, u64 key, struct conset_update *update);
bool conset_hash_contains(void *root, u64 key);
int conset_tree_add(void *anchor, u64 key, struct conset_update *update);
bool conset_tree_remove(void *anchor, u64 key, struct conset_update *update);
bool conset_tree_contains(void *anchor, u64 key);

#define CONSET_DEFAULT_ALGO CONSET_ALGO_tree

extern const struct conset_algo *const conset_algos[CONSET_NR_ALGOS];

/* Returns the index in conset_algos, or -ENOENT. No name means the default. */
int conset_find_algo(const char *name);

#endif /* CONSET_ALGO_H */
