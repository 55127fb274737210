// SPDX-License-Identifier: GPL-2.0
/* The host that algo/services.h describes, on liburcu. */
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/random.h>

#include <linux/percpu_counter.h>
#include <linux/random.h>
#include <linux/sched.h>

#include "algo/order.h"
#include "algo/registry.h"
#include "common/fatal.h"
#include "common/random.h"
#include "heap.h"
#include "host/quota.h"
#include "set.h"

struct host_array {
	struct conset_array base;
	struct host_array *next_retired;
};

struct native_set {
	const struct conset_algo *algo;
	void *root;
	pthread_t upkeep_thread;
	sem_t upkeep_requests;
	bool is_upkeep_due, is_upkeep_running, is_ending;
	struct host_array *retired_arrays;
	struct conset_quota quota;
	struct heap heaps[NATIVE_MAX_THREADS];
};

struct host_update {
	struct conset_update base;
	struct native_set *set;
	struct heap *heap;
	unsigned int nr_wanted, nr_fresh;
	bool has_quota;
};

__thread unsigned int native_thread_index, native_cpu;
static bool is_index_taken[NATIVE_MAX_THREADS];

void native_thread_enter(void)
{
	native_thread_index = 0;
	while (__atomic_test_and_set(&is_index_taken[native_thread_index], __ATOMIC_ACQUIRE))
		if (++native_thread_index == NATIVE_MAX_THREADS)
			die("more than %d threads", NATIVE_MAX_THREADS);
	native_cpu = native_thread_index % num_possible_cpus();
	urcu_qsbr_register_thread();
}

void native_thread_leave(void)
{
	urcu_qsbr_unregister_thread();
	__atomic_clear(&is_index_taken[native_thread_index], __ATOMIC_RELEASE);
}

static struct host_update *update_of(struct conset_update *base)
{
	return container_of(base, struct host_update, base);
}

int conset_reserve_nodes(struct conset_update *base, unsigned int nr_nodes)
{
	struct host_update *update = update_of(base);

	update->nr_wanted = nr_nodes;
	while (update->nr_fresh < nr_nodes)
		base->fresh[update->nr_fresh++] = conset_alloc_node(base);
	return 0;
}

int conset_reserve(struct conset_update *base, unsigned int nr_nodes)
{
	struct host_update *update = update_of(base);

	conset_reserve_nodes(base, nr_nodes);
	if (!update->has_quota)
		update->has_quota = conset_quota_take(&update->set->quota);
	return update->has_quota ? 0 : -ENOSPC;
}

void conset_release_room(struct conset_update *base)
{
	conset_quota_give(&update_of(base)->set->quota);
}

void *conset_take_node(struct conset_update *base)
{
	struct host_update *update = update_of(base);

	update->nr_wanted = 0;
	return base->fresh[--update->nr_fresh];
}

void *conset_alloc_node(struct conset_update *base)
{
	return heap_alloc(update_of(base)->heap, update_of(base)->set->algo->node_size);
}

void conset_free_node(struct conset_update *base, void *node)
{
	push_node(&update_of(base)->heap->free, node);
}

void conset_retire(struct conset_update *base, void *node)
{
	heap_retire(update_of(base)->heap, node);
}

struct conset_array *conset_array_alloc(struct conset_update *base, size_t bytes)
{
	struct host_array *array = xcalloc(1, sizeof(*array));

	array->base.data = aligned_alloc(SMP_CACHE_BYTES, bytes);
	if (!array->base.data)
		die("out of memory");
	return &array->base;
}

void conset_array_free(struct conset_update *base, struct conset_array *array)
{
	free(array->data);
	free(container_of(array, struct host_array, base));
}

void conset_array_retire(struct conset_update *base, struct conset_array *retired)
{
	struct host_array *array = container_of(retired, struct host_array, base);
	struct native_set *set = update_of(base)->set;

	array->next_retired = set->retired_arrays;
	set->retired_arrays = array;
}

int conset_yield(struct conset_update *base)
{
	cond_resched();
	return 0;
}

u32 conset_most_keys(struct conset_update *base)
{
	return update_of(base)->set->quota.capacity;
}

u32 conset_expected_keys(struct conset_update *base)
{
	return 0;
}

gfp_t conset_gfp(const struct conset_update *base)
{
	return 0;
}

/* Seeded once a thread: a skip list draws in every add, and a system call would dominate. */
u64 get_random_u64(void)
{
	static __thread u64 state;

	if (!state && getentropy(&state, sizeof(state)))
		die("cannot get random numbers");
	return random_next(&state);
}

u64 conset_secret(struct conset_update *base, unsigned int index)
{
	return get_random_u64();
}

void conset_request_upkeep(struct conset_update *base)
{
	struct native_set *set = update_of(base)->set;

	if (!READ_ONCE(set->is_upkeep_due)) {
		WRITE_ONCE(set->is_upkeep_due, true);
		sem_post(&set->upkeep_requests);
	}
}

static struct host_update start_update(struct native_set *set)
{
	return (struct host_update){ .set = set, .heap = &set->heaps[native_thread_index] };
}

static void free_retired(struct host_update *update)
{
	struct native_set *set = update->set;

	heap_reclaim(update->heap);
	while (set->retired_arrays) {
		struct host_array *array = set->retired_arrays;

		set->retired_arrays = array->next_retired;
		conset_array_free(&update->base, &array->base);
	}
}

static void *run_upkeep(void *arg)
{
	struct native_set *set = arg;

	while (!READ_ONCE(set->is_ending)) {
		struct host_update update;

		if (sem_wait(&set->upkeep_requests) || !READ_ONCE(set->is_upkeep_due))
			continue;
		WRITE_ONCE(set->is_upkeep_running, true);
		smp_store_release(&set->is_upkeep_due, false);	/* pairs with native_settle() */
		native_thread_enter();
		update = start_update(set);
		while (set->algo->upkeep(set->root, &update.base) == -EAGAIN)
			;
		free_retired(&update);
		native_thread_leave();
		WRITE_ONCE(set->is_upkeep_running, false);
	}
	return NULL;
}

void native_settle(struct native_set *set)
{
	urcu_qsbr_thread_offline();
	/* Pairs with run_upkeep(). */
	while (smp_load_acquire(&set->is_upkeep_due) || READ_ONCE(set->is_upkeep_running))
		sched_yield();
	urcu_qsbr_thread_online();
}

struct native_set *native_create(const char *algo)
{
	const int index = conset_find_algo(algo);
	struct native_set *set;
	struct host_update update;

	if (index < 0)
		return NULL;
	set = xcalloc(1, sizeof(*set));
	set->algo = conset_algos[index];
	set->root = xcalloc(1, set->algo->root_size);
	update = start_update(set);
	if ((set->algo->init && set->algo->init(set->root, &update.base)) ||
	    conset_quota_init(&set->quota, (int)set->algo->default_capacity, 0) ||
	    sem_init(&set->upkeep_requests, 0, 0) ||
	    pthread_create(&set->upkeep_thread, NULL, run_upkeep, set))
		die("cannot create a set");
	return set;
}

void native_destroy(struct native_set *set)
{
	struct host_update update = start_update(set);
	long nr_lost = 0;

	WRITE_ONCE(set->is_ending, true);
	sem_post(&set->upkeep_requests);
	urcu_qsbr_thread_offline();
	pthread_join(set->upkeep_thread, NULL);
	urcu_qsbr_thread_online();

	set->algo->destroy(set->root, &update.base);
	free_retired(&update);
	for (int i = 0; i < NATIVE_MAX_THREADS; i++)
		nr_lost += heap_nodes_in_use(&set->heaps[i]);
	if (nr_lost)
		die("%ld nodes were never freed", nr_lost);
	if (conset_quota_used(&set->quota))
		die("the quota counts %u keys in an empty set", conset_quota_used(&set->quota));
	conset_quota_destroy(&set->quota);
	for (int i = 0; i < NATIVE_MAX_THREADS; i++)
		heap_destroy(&set->heaps[i]);
	sem_destroy(&set->upkeep_requests);
	free(set->root);
	free(set);
}

/* The barriers are those of module/core/ops.c, which tells why. */
static __always_inline void finish_update(struct host_update *update, unsigned int nr_used,
					  bool has_added, bool has_quota)
{
	while (update->nr_fresh > nr_used)
		push_node(&update->heap->free, update->base.fresh[--update->nr_fresh]);
	if (has_added)
		smp_mb();	/* pairs with the end of every other call */
	else if (has_quota)
		conset_quota_give(&update->set->quota);
	else
		conset_order_loads();
	if (unlikely(update->heap->nr_retired >= HEAP_RECLAIM_BATCH))
		heap_reclaim(update->heap);
	urcu_qsbr_quiescent_state();
}

bool native_add(struct native_set *set, u64 key)
{
	struct host_update update = start_update(set);
	int err;

	if (unlikely(conset_quota_is_spent(&set->quota)))
		die("the set is full");
	while (unlikely((err = set->algo->add(set->root, key, &update.base)) == -EAGAIN)) {
		urcu_qsbr_quiescent_state();
		sched_yield();	/* let the upkeep thread run */
	}
	finish_update(&update, err ? 0 : update.nr_wanted, !err, update.has_quota);
	return !err;
}

bool native_remove(struct native_set *set, u64 key)
{
	struct host_update update = start_update(set);
	const bool removed = set->algo->remove(set->root, key, &update.base);

	finish_update(&update, 0, false, removed);
	return removed;
}

bool native_contains(struct native_set *set, u64 key)
{
	const bool found = set->algo->contains(set->root, key);

	conset_order_loads();
	return found;
}

void native_warm(struct native_set *set, const u64 *keys, unsigned int count)
{
	set->algo->warm(set->root, keys, count);
}

u32 native_contains_many(struct native_set *set, const u64 *keys, unsigned int count)
{
	return set->algo->contains_many(set->root, keys, count, NULL);
}
