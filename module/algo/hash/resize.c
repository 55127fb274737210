// SPDX-License-Identifier: GPL-2.0
/*
 * The hash set's tables: making, resizing and freeing them.
 *
 * One worker resizes. It copies a bucket's keys to the future table, where no call
 * looks for them yet, and then marks the bucket moved. Marking first would make
 * lookups miss. With no memory it stops where it is, and is called again later.
 */
#include <linux/cpumask.h>
#include <linux/log2.h>
#include <linux/sched.h>

#include "bucket.h"

/* So that the error in the size, which grows with the CPUs, is a few keys a bucket. */
#ifndef HASH_MIN_BUCKETS
#define HASH_MIN_BUCKETS	roundup_pow_of_two(16 * num_possible_cpus())
#endif
/* kvmalloc() stops at 2 GB. */
#define HASH_MAX_BUCKETS	(1UL << 24)

static size_t nr_buckets(const struct hash_table *table)
{
	return 1UL << (64 - table->shift);
}

/* A third to two thirds full, well inside the limits that new_table() sets. */
static size_t buckets_for(size_t nr_keys)
{
	return roundup_pow_of_two(clamp_t(size_t, nr_keys * 3 / (2 * HASH_SLOTS), HASH_MIN_BUCKETS,
					  HASH_MAX_BUCKETS));
}

static struct hash_table *new_table(size_t count, struct conset_update *update)
{
	struct hash_table *table = conset_take_node(update);

	if (!table)
		return NULL;
	*table = (struct hash_table){
		.array = conset_array_alloc(update, count * sizeof(struct hash_node)),
		.shift = 64 - ilog2(count),
		.fewest = count > HASH_MIN_BUCKETS ? count * HASH_SLOTS / 5 : 0,
		.most = count < HASH_MAX_BUCKETS ? count * HASH_SLOTS * 3 / 4 : U32_MAX,
	};
	if (!table->array) {
		conset_retire(update, &table->base);
		return NULL;
	}

	table->buckets = table->array->data;
	for (size_t i = 0; i < count; i++) {
		table->buckets[i] = (struct hash_node){ .state = 0 };
		spin_lock_init(&table->buckets[i].lock);
		if (i % 1024 == 0)
			cond_resched();
	}
	return table;
}

/* Its chains must be empty. */
static void retire_table(struct hash_table *table, struct conset_update *update)
{
	conset_array_retire(update, table->array);
	conset_retire(update, &table->base);
}

/* Nodes for the chains that a move may extend, since it cannot fail halfway. */
struct spares {
	struct hash_node *first;
	size_t count;
};

static bool add_spare(struct spares *spares, struct conset_update *update)
{
	struct hash_node *node = conset_take_node(update);

	if (!node)
		return false;
	RCU_INIT_POINTER(node->next, spares->first);
	spares->first = node;
	spares->count++;
	return true;
}

static struct hash_node *pop_spare(struct spares *spares)
{
	struct hash_node *node = spares->first;

	spares->first = rcu_dereference_protected(node->next, true);
	spares->count--;
	return node;
}

/* Tries only the first two nodes, so that moving a long chain is not quadratic. */
static void copy_key(struct hash_node *bucket, u64 key, struct spares *spares)
{
	struct hash_node *node;

	spin_lock_nested(&bucket->lock, SINGLE_DEPTH_NESTING);
	node = is_full(bucket) ? node_after(bucket) : bucket;
	if (!node || is_full(node))
		append_node(bucket, pop_spare(spares), key);
	else
		put_key(node, key);
	spin_unlock(&bucket->lock);
}

static void move_chain(const struct hash_set *set, struct hash_node *bucket,
		       const struct hash_table *future, struct spares *spares,
		       struct conset_update *update)
{
	struct hash_node *node;

	for (node = bucket; node; node = node_after(node)) {
		for (u32 rest = node->state & OCCUPIED; rest; rest &= rest - 1) {
			const u64 key = node->keys[__ffs(rest)];

			copy_key(bucket_of(future, hash_of(set, key)), key, spares);
		}
	}

	store_state(bucket, MOVED);
	node = node_after(bucket);
	smp_wmb();	/* whoever finds the chain gone sees why; pairs with has_moved() */
	RCU_INIT_POINTER(bucket->next, NULL);
	for (; node; node = node_after(node)) {
		store_state(node, 0);
		conset_retire(update, &node->base);
	}
}

/* Returns 0 if it moved the bucket, or else how many spares that may take. */
static size_t try_move(const struct hash_set *set, struct hash_node *bucket,
		       const struct hash_table *future, struct spares *spares,
		       struct conset_update *update)
{
	size_t nr_keys = 0;
	bool enough;

	rcu_read_lock();
	spin_lock_bh(&bucket->lock);
	for (const struct hash_node *node = bucket; node; node = node_after(node))
		nr_keys += hweight32(node->state & OCCUPIED);
	enough = nr_keys <= spares->count;
	if (enough)
		move_chain(set, bucket, future, spares, update);
	spin_unlock_bh(&bucket->lock);
	rcu_read_unlock();
	return enough ? 0 : nr_keys;
}

static int move_buckets(struct hash_set *set, const struct hash_table *table,
			const struct hash_table *future, struct conset_update *update)
{
	struct spares spares = { 0 };
	int err = 0;

	while (!err && set->nr_moved < nr_buckets(table)) {
		const size_t wanted = try_move(set, &table->buckets[set->nr_moved], future, &spares,
					       update);

		set->nr_moved += !wanted;
		while (!err && spares.count < wanted)
			err = add_spare(&spares, update) ? 0 : -ENOMEM;
		cond_resched();
	}
	while (spares.count)
		conset_retire(update, &pop_spare(&spares)->base);
	return err;
}

int conset_hash_resize(void *root, struct conset_update *update)
{
	struct hash_set *set = root;

	for (;;) {
		struct hash_table *table = rcu_dereference_protected(set->table, true);
		struct hash_table *future = rcu_dereference_protected(table->future, true);
		const s64 size = rough_size(set) + conset_expected_keys(update);

		if (!future) {
			if (size >= table->fewest && size <= table->most)
				return 0;
			future = new_table(buckets_for(size), update);
			if (!future)
				return -ENOMEM;
			set->nr_moved = 0;
			rcu_assign_pointer(table->future, future);	/* pairs with lookup() */
		}
		if (move_buckets(set, table, future, update))
			return -ENOMEM;
		rcu_assign_pointer(set->table, future);	/* pairs with lookup() */
		retire_table(table, update);
	}
}

int conset_hash_init(void *root, struct conset_update *update)
{
	struct hash_set *set = root;
	struct hash_table *table;

	static_assert(HASH_NR_MULTIPLIERS <= CONSET_NR_SECRETS, "too few secrets");
	for (int i = 0; i < HASH_NR_MULTIPLIERS; i++)
		set->multipliers[i] = conset_secret(update, i) | 1;
	if (percpu_counter_init(&set->size, 0, conset_gfp(update)))
		return -ENOMEM;
	table = new_table(HASH_MIN_BUCKETS, update);
	if (!table) {
		percpu_counter_destroy(&set->size);
		return -ENOMEM;
	}
	RCU_INIT_POINTER(set->table, table);
	return 0;
}

void conset_hash_destroy(void *root, struct conset_update *update)
{
	struct hash_set *set = root;
	struct hash_table *table = rcu_dereference_protected(set->table, true);
	struct hash_table *future = rcu_dereference_protected(table->future, true);

	if (future)
		retire_table(future, update);
	retire_table(table, update);
	percpu_counter_destroy(&set->size);
}
