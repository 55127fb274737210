// SPDX-License-Identifier: GPL-2.0
/* The lists for a caller's own objects. The algorithm's name selects the list; no set is used. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/lazy_list.h>
#include <linux/lockfree_list.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/timer.h>

#include "test.h"

#define NR_IDS		16
#define IDS_PER_HASH	4
#define STRIDE		5	/* every fifth id stays while the others come and go */
#define NR_THREADS	3
#define NR_ROUNDS	20
#define MIN_UPDATES	50000

struct item {
	u32 id;
	struct lazy_node lazy;
	struct lockfree_node lockfree;
	atomic_t owners;
	struct rcu_head rcu;
};

static DEFINE_LAZY_LIST(lazy_items);
static DEFINE_LOCKFREE_LIST(lockfree_items);
static bool is_lazy;

/* Makes a call on the list under test. */
#define CALL(call, key, cmp) (is_lazy ?								\
	lazy_list_entry(lazy_list_##call(&lazy_items, key, lazy_##cmp), struct item, lazy) :	\
	lockfree_list_entry(lockfree_list_##call(&lockfree_items, key, lockfree_##cmp),		\
			    struct item, lockfree))

#define DEFINE_COMPARISONS(cmp)								\
static int lazy_##cmp(const void *key, const struct lazy_node *node)			\
{											\
	return cmp(key, container_of(node, struct item, lazy));				\
}											\
static int lockfree_##cmp(const void *key, const struct lockfree_node *node)		\
{											\
	return cmp(key, container_of(node, struct item, lockfree));			\
}

static int hash(u32 id)
{
	return id / IDS_PER_HASH;
}

static int by_hash(const u32 *id, const struct item *item)
{
	return hash(*id) - hash(item->id);
}

/* Ids with one hash have no order. */
static int by_id(const u32 *id, const struct item *item)
{
	return by_hash(id, item) ?: *id != item->id;
}

static int by_address(const struct item *wanted, const struct item *item)
{
	return by_hash(&wanted->id, item) ?: wanted != item;
}

/* A comparison that walks every linked node, marked or not, and fails on meeting @removed. */
static int never_meets(const struct item *removed, const struct item *node)
{
	EXPECT(node != removed);
	return 1;
}

DEFINE_COMPARISONS(by_hash)
DEFINE_COMPARISONS(by_id)
DEFINE_COMPARISONS(by_address)
DEFINE_COMPARISONS(never_meets)

static int add(struct item *item)
{
	if (is_lazy)
		return lazy_list_add(&lazy_items, &item->lazy, &item->id, lazy_by_id);
	return lockfree_list_add(&lockfree_items, &item->lockfree, &item->id, lockfree_by_id);
}

static struct item *find(u32 id)
{
	return CALL(find, &id, by_id);
}

static struct item *find_ge(u32 id)
{
	return CALL(find_ge, &id, by_hash);
}

static struct item *remove(u32 id)
{
	return CALL(remove, &id, by_id);
}

static struct item *remove_ge(u32 id)
{
	return lazy_list_entry(lazy_list_remove_ge(&lazy_items, &id, lazy_by_hash),
			       struct item, lazy);
}

/* Visits the items from @item on, or all. */
static void for_each(struct item *item, void (*visit)(struct item *item, void *arg), void *arg)
{
	if (is_lazy && item)
		lazy_list_for_each_entry_from(item, lazy)
			visit(item, arg);
	else if (is_lazy)
		lazy_list_for_each_entry(item, &lazy_items, lazy)
			visit(item, arg);
	else if (item)
		lockfree_list_for_each_entry_from(item, lockfree)
			visit(item, arg);
	else
		lockfree_list_for_each_entry(item, &lockfree_items, lockfree)
			visit(item, arg);
}

static void append_digit(struct item *item, void *digits)
{
	*(u64 *)digits = *(u64 *)digits << 4 | item->id;
}

/* Returns the ids from @item on, as one hexadecimal digit each. */
static u64 ids_from(struct item *item)
{
	u64 digits = 0;

	for_each(item, append_digit, &digits);
	return digits;
}

static void remove_visited(struct item *item, void *unused)
{
	EXPECT(CALL(remove, item, by_address) == item);
}

static void test_calls(void)
{
	static const u32 ids[] = { 6, 13, 4, 1, 7 };
	static struct item items[NR_IDS];
	struct item twin = { .id = 4 };

	memset(items, 0xa5, sizeof(items));
	rcu_read_lock();
	EXPECT(!ids_from(NULL) && !find(4) && !find_ge(0) && !remove(4));
	for (int i = 0; i < ARRAY_SIZE(ids); i++) {
		items[ids[i]].id = ids[i];
		EXPECT(add(&items[ids[i]]) == 0);
	}
	EXPECT(add(&twin) == -EEXIST && add(&items[4]) == -EEXIST);
	EXPECT(ids_from(NULL) == 0x1647d && ids_from(find(4)) == 0x47d);
	EXPECT(find(7) == &items[7] && !find(5) && !remove(5));
	EXPECT(find_ge(5) == &items[6] && find_ge(8) == &items[13] && !find_ge(NR_IDS));
	EXPECT(!CALL(remove, &twin, by_address));
	EXPECT(remove(4) == &items[4] && !remove(4) && !find(4) && find(7));
	EXPECT(ids_from(&items[4]) == 0x47d);
	rcu_read_unlock();

	synchronize_rcu();
	items[4].id = 5;
	EXPECT(add(&items[4]) == 0);
	if (is_lazy)
		EXPECT(remove_ge(8) == &items[13] && !remove_ge(8));
	else
		EXPECT(remove(13) == &items[13]);

	rcu_read_lock();
	EXPECT(ids_from(NULL) == 0x1675);
	for_each(NULL, remove_visited, NULL);
	EXPECT(!ids_from(NULL));
	rcu_read_unlock();
}

void test_object_calls(struct conset *set, const char *algo)
{
	is_lazy = !strcmp(algo, "lazy");
	test_calls();

	memset(&lazy_items, 0xa5, sizeof(lazy_items));
	memset(&lockfree_items, 0xa5, sizeof(lockfree_items));
	lazy_list_init(&lazy_items);
	lockfree_list_init(&lockfree_items);
	test_calls();
}

static atomic_t balance[NR_IDS];	/* adds less removes */
static atomic_t nr_updates, nr_added_again, nr_ticks, nr_interrupts;
static struct timer_list timer;

static bool add_or_free(struct item *item)
{
	const u32 id = item->id;

	atomic_set(&item->owners, 0);
	if (add(item)) {
		kfree(item);
		return false;
	}
	atomic_inc(&balance[id]);
	return true;
}

static void add_new(u32 id, gfp_t gfp)
{
	struct item *item = kmalloc(sizeof(*item), gfp | __GFP_NOWARN);

	if (item) {
		item->id = id;
		add_or_free(item);
	}
}

static void add_again(struct rcu_head *rcu)
{
	struct item *item = container_of(rcu, struct item, rcu);

	item->id = (item->id + STRIDE) % (NR_IDS - 1);
	if (add_or_free(item))
		atomic_inc(&nr_added_again);
}

static void remove_and_dispose(u32 id, bool again)
{
	struct item *item = remove(id);

	if (!item || !EXPECT(atomic_inc_return(&item->owners) == 1))
		return;
	EXPECT(item->id == id);
	atomic_dec(&balance[id]);
	rcu_read_lock();
	CALL(find, item, never_meets);
	rcu_read_unlock();

	if (again)
		call_rcu(&item->rcu, add_again);
	else
		kfree_rcu(item, rcu);
}

static u32 transient_id(u32 *seed)
{
	return STRIDE * next_random(seed, NR_IDS / STRIDE) + 1 + next_random(seed, STRIDE - 1);
}

static void update(u32 *seed, gfp_t gfp)
{
	add_new(transient_id(seed), gfp);
	remove_and_dispose(transient_id(seed), !next_random(seed, 4));
	atomic_inc(&nr_updates);
}

struct visits {
	int last_hash;
	u8 count[NR_IDS];
};

static void count_visit(struct item *item, void *arg)
{
	struct visits *visits = arg;

	EXPECT(hash(item->id) >= visits->last_hash);
	visits->last_hash = hash(item->id);
	visits->count[item->id]++;
}

static void look_up(u32 id)
{
	struct visits visits = {};
	struct item *item;

	rcu_read_lock();
	item = find(id);
	EXPECT(item ? item->id == id : id % STRIDE);
	/* Each hash has one permanent id, which was added first and so is found first. */
	item = find_ge(id);
	EXPECT(item && item->id == STRIDE * hash(id));
	for_each(NULL, count_visit, &visits);
	rcu_read_unlock();

	for (id = 0; id < NR_IDS; id += STRIDE)
		EXPECT(visits.count[id] == 1);
}

static int thread_main(void *number)
{
	u32 seed = (unsigned long)number;

	while (!kthread_should_stop()) {
		for (int i = 0; i < 4; i++)
			update(&seed, GFP_KERNEL);
		look_up(next_random(&seed, NR_IDS));
		cond_resched();
	}
	return 0;
}

static void tick(struct timer_list *unused)
{
	u32 seed = atomic_inc_return(&nr_ticks);

	EXPECT(in_serving_softirq());
	for (int i = 0; i < 10; i++)
		update(&seed, GFP_ATOMIC);
	mod_timer(&timer, jiffies + 1);
}

static void interrupt(void *unused)
{
	u32 seed;

	/* The idle task or the migration thread may run the call before the interrupt does. */
	if (!in_hardirq())
		return;
	seed = atomic_inc_return(&nr_interrupts);
	look_up(next_random(&seed, NR_IDS));
	if (!is_lazy)
		remove_and_dispose(transient_id(&seed), true);
}

/* Waits for any progress, however slow. The limit only ends a test whose updaters are stuck. */
static bool updates_go_on(void)
{
	const unsigned long limit = jiffies + 30 * HZ;
	const int before = atomic_read(&nr_updates);

	while (atomic_read(&nr_updates) == before && time_before(jiffies, limit))
		usleep_range(200, 400);
	return atomic_read(&nr_updates) != before;
}

static void interrupt_threads(void)
{
	for (int round = 0; round < NR_ROUNDS || atomic_read(&nr_updates) < MIN_UPDATES; round++) {
		if (!EXPECT(updates_go_on()))
			return;
		for (int i = 0; i < 20; i++) {
			smp_call_function(interrupt, NULL, true);
			usleep_range(200, 400);
		}
		/* Even lazy RCU callbacks then run beside the threads. */
		rcu_barrier();
	}
}

void test_object_threads(struct conset *set, const char *algo)
{
	struct task_struct *threads[NR_THREADS];

	is_lazy = !strcmp(algo, "lazy");
	atomic_set(&nr_updates, 0);
	atomic_set(&nr_added_again, 0);
	atomic_set(&nr_ticks, 0);
	atomic_set(&nr_interrupts, 0);
	for (u32 id = 0; id < NR_IDS; id += STRIDE)
		add_new(id, GFP_KERNEL);

	for (long i = 0; i < NR_THREADS; i++)
		threads[i] = kthread_run_on_cpu(thread_main, (void *)i,
						cpumask_local_spread(i, NUMA_NO_NODE),
						"conset_test/%u");
	timer_setup(&timer, tick, 0);
	mod_timer(&timer, jiffies + 1);
	interrupt_threads();
	timer_delete_sync(&timer);
	for (int i = 0; i < NR_THREADS; i++)
		if (EXPECT(!IS_ERR(threads[i])))
			kthread_stop(threads[i]);
	rcu_barrier();

	EXPECT(atomic_read(&nr_added_again));
	EXPECT(atomic_read(&nr_ticks));
	EXPECT(atomic_read(&nr_interrupts));
	for (u32 id = 0; id < NR_IDS; id++) {
		remove_and_dispose(id, false);
		EXPECT(atomic_xchg(&balance[id], 0) == 0);
	}
	rcu_read_lock();
	EXPECT(!find_ge(0));
	rcu_read_unlock();
}
