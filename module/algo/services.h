/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a host provides to an algorithm. algo.h has the other direction.
 *
 * The host counts the keys, allocates and frees the nodes, and runs every call on keys
 * under rcu_read_lock(). So a node that an operation has seen is neither freed nor
 * reused before the operation returns, and no CAS can suffer from ABA.
 *
 * There are three hosts: module/host/ in the kernel, tools/native/ for the benchmarks,
 * and the schedule explorer. A new service must be written for each.
 */
#ifndef CONSET_SERVICES_H
#define CONSET_SERVICES_H

#include <linux/errno.h>
#include <linux/llist.h>
#include <linux/types.h>

#define CONSET_MAX_FRESH_NODES	3
#define CONSET_NR_SECRETS	3

/* The first member of every node of an algorithm that sets .nodes_have_links. */
struct conset_node {
	struct llist_node retired;
};

/* The handle through which one add, remove, init, upkeep or destroy reaches its host. */
struct conset_update {
	void *fresh[CONSET_MAX_FRESH_NODES];
};

/*
 * Reserves room for one key, and puts @nr_nodes uninitialized nodes in update->fresh.
 * Returns 0, -ENOSPC or -ENOMEM. It never sleeps, and a retry may call it again.
 *
 * If the add succeeds, the algorithm keeps the nodes of its last reservation. If the add
 * fails, the host takes the room and the nodes back; after -ENOMEM it may then sleep and
 * repeat the add.
 */
int conset_reserve(struct conset_update *update, unsigned int nr_nodes);

/* Reserves nodes but no room, for an optional step of a removal. Returns 0 or -ENOMEM. */
int conset_reserve_nodes(struct conset_update *update, unsigned int nr_nodes);

/* Takes one reserved node. The algorithm keeps it even if the add or remove then fails. */
void *conset_take_node(struct conset_update *update);

/* Frees @node after a grace period. Exactly one thread calls this, once @node is unlinked. */
void conset_retire(struct conset_update *update, void *node);

/*
 * Gives back the room of an expired key that a sweep is about to erase, under the lock that keeps
 * a refresh out. No caller can wait for a sweep, so a remove that finds the key erased must find
 * it uncounted too.
 */
void conset_release_room(struct conset_update *update);

/* Asks the host to run the algorithm's upkeep soon. Cheap if a run is already pending. */
void conset_request_upkeep(struct conset_update *update);

/* Returns the set's capacity, which may rise at any time. */
u32 conset_most_keys(struct conset_update *update);

/* Estimates how many keys the bulk adds in progress have yet to add. */
u32 conset_expected_keys(struct conset_update *update);

/* The rest is only for init, upkeep and destroy, which may sleep. */

/* Uninitialized memory of any size. */
struct conset_array {
	void *data;
};

/*
 * An allocation may return NULL. Free only memory that no other thread can reach, and
 * retire the rest.
 */
void *conset_alloc_node(struct conset_update *update);
void conset_free_node(struct conset_update *update, void *node);
struct conset_array *conset_array_alloc(struct conset_update *update, size_t bytes);
void conset_array_free(struct conset_update *update, struct conset_array *array);
void conset_array_retire(struct conset_update *update, struct conset_array *array);

/* The flags for any other allocation that init makes. */
gfp_t conset_gfp(const struct conset_update *update);

/* Returns a random word for init. A set made like another gets that set's words by default. */
u64 conset_secret(struct conset_update *update, unsigned int index);

/* Lets other tasks run. Returns 0, or -EINTR if upkeep must return at once. */
int conset_yield(struct conset_update *update);

#endif /* CONSET_SERVICES_H */
