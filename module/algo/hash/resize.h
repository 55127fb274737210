/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The hash set's tables: making, resizing and freeing them.
 *
 * One task resizes at a time. It copies a bucket's keys to the future table, where no
 * call looks for them yet, and then marks the bucket moved. Marking first would make
 * lookups miss. A resize that runs out of memory stops, and later goes on from there.
 */
#ifndef CONSET_HASH_RESIZE_H
#define CONSET_HASH_RESIZE_H

#include <linux/random.h>
#include <linux/sched.h>

#include "geometry.h"

static struct hash_table *new_table(struct hash_geometry geometry, struct conset_update *update)
{
	struct hash_table *table = conset_alloc_node(update);
	const size_t count = geometry.nr_buckets;

	if (!table)
		return NULL;
	*table = (struct hash_table){
		.array = conset_array_alloc(update, count * sizeof(struct hash_node)),
		.salt = geometry.shift < unfolded(count).shift ? get_random_u64() | 1 : 0,
		.mask = count - 1,
		.fewest = count > HASH_MIN_BUCKETS ? count * HASH_SLOTS / 5 : 0,
		.most = count < HASH_MAX_BUCKETS ? count * HASH_SLOTS * 3 / 4 : U32_MAX,
		.shift = geometry.shift,
		.tolerated_chain = HASH_LONG_CHAIN,
	};
	if (!table->array) {
		conset_free_node(update, table);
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

/* A bucket's move cannot fail halfway, so the nodes that it may need are allocated first. */
struct hash_spares {
	struct hash_node *first;
	size_t count;
};

static bool add_spare(struct hash_spares *spares, struct conset_update *update)
{
	struct hash_node *node = conset_alloc_node(update);

	if (!node)
		return false;
	RCU_INIT_POINTER(node->next, spares->first);
	spares->first = node;
	spares->count++;
	return true;
}

static struct hash_node *pop_spare(struct hash_spares *spares)
{
	struct hash_node *node = spares->first;

	spares->first = rcu_dereference_protected(node->next, true);
	spares->count--;
	return node;
}

/* Tries only the first two nodes, so that moving a long chain is not quadratic. */
static void copy_element(const struct hash_table *future, union element element, u64 hash,
			 struct hash_spares *spares)
{
	struct hash_node *bucket = bucket_of(future, hash), *node = bucket;

	spin_lock_nested(&bucket->lock, SINGLE_DEPTH_NESTING);
	if (is_full(bucket)) {
		set_hint(bucket, hash);
		node = node_after(bucket);
	}
	if (!node || is_full(node))
		append_node(bucket, pop_spare(spares), element);
	else
		put_element(node, element);
	spin_unlock(&bucket->lock);
}

static void move_chain(const struct hash_set *set, struct hash_node *bucket,
		       const struct hash_table *future, struct hash_spares *spares,
		       struct conset_update *update)
{
	struct hash_node *node;

	for (node = bucket; node; node = node_after(node)) {
		for (u32 rest = node->state & HASH_OCCUPIED; rest; rest &= rest - 1) {
			const union element element = node->elements[__ffs(rest)];

			copy_element(future, element, hash_of(set, element.key), spares);
		}
	}

	store_state(bucket, HASH_MOVED);
	node = node_after(bucket);
	/* A reader that finds the chain gone also sees HASH_MOVED. */
	smp_wmb();	/* pairs with has_moved(); hash-moved.litmus */
	RCU_INIT_POINTER(bucket->next, NULL);
	for (; node; node = node_after(node)) {
		store_state(node, 0);
		conset_retire(update, node);
	}
}

/* Moves the bucket and returns 0; or, with too few spares, returns how many it needs. */
static size_t try_move(const struct hash_set *set, struct hash_node *bucket,
		       const struct hash_table *future, struct hash_spares *spares,
		       struct conset_update *update)
{
	unsigned long flags;
	size_t nr_keys = 0;
	bool enough;

	rcu_read_lock();
	spin_lock_irqsave(&bucket->lock, flags);
	for (const struct hash_node *node = bucket; node; node = node_after(node))
		nr_keys += hweight32(node->state & HASH_OCCUPIED);
	enough = nr_keys <= spares->count;
	if (enough)
		move_chain(set, bucket, future, spares, update);
	spin_unlock_irqrestore(&bucket->lock, flags);
	rcu_read_unlock();
	return enough ? 0 : nr_keys;
}

static int move_buckets(struct hash_set *set, const struct hash_table *table,
			const struct hash_table *future, struct conset_update *update)
{
	struct hash_spares spares = { 0 };
	int err = 0;

	while (!err && set->nr_moved < nr_buckets(table)) {
		const size_t wanted =
			try_move(set, &table->buckets[set->nr_moved], future, &spares, update);

		set->nr_moved += !wanted;
		while (!err && spares.count < wanted)
			err = add_spare(&spares, update) ? 0 : -ENOMEM;
		err = err ?: conset_yield(update);
	}
	while (spares.count)
		conset_free_node(update, pop_spare(&spares));
	return err;
}

static int hash_resize(void *root, struct conset_update *update)
{
	struct hash_set *set = root;
	struct hash_table *table = rcu_dereference_protected(set->table, true);
	struct hash_table *future = rcu_dereference_protected(table->future, true);
	int err;

	if (!future) {
		struct hash_geometry geometry;

		err = choose_geometry(set, table, &geometry, update);
		if (err || !geometry.nr_buckets)
			return err;
		future = new_table(geometry, update);
		if (!future) {
			/* The survey cleared this, but the next try needs its result again. */
			set->wants_survey = true;
			return -ENOMEM;
		}
		set->nr_moved = 0;
		rcu_assign_pointer(table->future, future);	/* pairs with lookup() */
	}
	err = move_buckets(set, table, future, update);
	if (err)
		return err;

	/* A long chain may be just as long in the new table, and no add may report it again. */
	if (READ_ONCE(table->longest_chain))
		set->wants_survey = true;
	rcu_assign_pointer(set->table, future);	/* pairs with lookup(); publish.litmus */
	conset_array_retire(update, table->array);
	conset_retire(update, table);
	return -EAGAIN;	/* the new table may be outgrown already */
}

static int hash_init(void *root, struct conset_update *update)
{
	struct hash_set *set = root;
	struct hash_table *table;

	static_assert(HASH_NR_MULTIPLIERS <= CONSET_NR_SECRETS, "too few secrets");
	for (int i = 0; i < HASH_NR_MULTIPLIERS; i++)
		set->multipliers[i] = conset_secret(update, i) | 1;
	if (percpu_counter_init(&set->size, 0, conset_gfp(update)))
		return -ENOMEM;
	table = new_table(unfolded(HASH_MIN_BUCKETS), update);
	if (!table) {
		percpu_counter_destroy(&set->size);
		return -ENOMEM;
	}
	RCU_INIT_POINTER(set->table, table);
	return 0;
}

static void free_table(struct hash_table *table, struct conset_update *update)
{
	for (size_t i = 0; i < nr_buckets(table); i++) {
		struct hash_node *node = rcu_dereference_protected(table->buckets[i].next, true);

		for (struct hash_node *next; node; node = next) {
			next = rcu_dereference_protected(node->next, true);
			conset_free_node(update, node);
		}
		if (i % 1024 == 0)
			cond_resched();
	}
	conset_array_free(update, table->array);
	conset_free_node(update, table);
}

static void hash_destroy(void *root, struct conset_update *update)
{
	struct hash_set *set = root;
	struct hash_table *table = rcu_dereference_protected(set->table, true);
	struct hash_table *future = rcu_dereference_protected(table->future, true);

	if (future)
		free_table(future, update);
	free_table(table, update);
	percpu_counter_destroy(&set->size);
}

#endif /* CONSET_HASH_RESIZE_H */
