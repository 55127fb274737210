// SPDX-License-Identifier: GPL-2.0
/* <linux/conset_objects.h>: what each call returns, alone and in races. */
#include <linux/conset_objects.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "test.h"

struct thing {
	u64 key;
	bool is_alive;
	struct rcu_head rcu;
};

static DECLARE_CONSET_OBJECTS(things, struct thing);

static struct thing *thing_at(u64 key)
{
	struct thing *thing;

	rcu_read_lock();
	thing = conset_objects_lookup(&things, key);
	rcu_read_unlock();
	return thing;
}

/* Takes an absent key, for which there is room. */
static void check_life_of_object(u64 key, struct thing *a, struct thing *b)
{
	EXPECT(!thing_at(key) && !conset_objects_erase(&things, key));
	EXPECT(!conset_objects_erase_if_equal(&things, key, a));
	EXPECT(!conset_objects_erase_if_equal(&things, key, NULL));

	EXPECT(conset_objects_insert(&things, key, a, GFP_KERNEL) == 0);
	EXPECT(conset_objects_insert(&things, key, b, GFP_KERNEL) == -EEXIST);
	EXPECT(conset_objects_insert(&things, key, a, GFP_KERNEL) == -EEXIST);
	EXPECT(conset_objects_get_or_insert(&things, key, b, GFP_KERNEL) == a);
	EXPECT(!conset_objects_erase_if_equal(&things, key, b) && thing_at(key) == a);
	EXPECT(conset_objects_store(&things, key, b, GFP_KERNEL) == a && thing_at(key) == b);
	EXPECT(conset_objects_erase_if_equal(&things, key, b) && !thing_at(key));

	EXPECT(conset_objects_get_or_insert(&things, key, b, GFP_ATOMIC) == b);
	EXPECT(conset_objects_erase(&things, key) == b);
	EXPECT(!conset_objects_store(&things, key, a, GFP_ATOMIC));
	EXPECT(conset_objects_erase(&things, key) == a && !thing_at(key));
}

static void check_refusal(u64 key, struct thing *thing, int err)
{
	const struct thing *before = thing_at(key);

	EXPECT(conset_objects_insert(&things, key, thing, GFP_KERNEL) == err);
	EXPECT(conset_objects_get_or_insert(&things, key, thing, GFP_KERNEL) == ERR_PTR(err));
	EXPECT(conset_objects_store(&things, key, thing, GFP_KERNEL) == ERR_PTR(err));
	EXPECT(thing_at(key) == before);
}

/* The map has @a under 10, and @b under 20. */
static void check_object_order(const struct thing *a, const struct thing *b)
{
	u64 key = 9;

	rcu_read_lock();
	EXPECT(!conset_objects_prev(&things, &key) && key == 9);
	EXPECT(conset_objects_next(&things, &key) == a && key == 10);
	EXPECT(conset_objects_prev(&things, &key) == a && key == 10);
	key = 21;
	EXPECT(!conset_objects_next(&things, &key) && key == 21);
	EXPECT(conset_objects_prev(&things, &key) == b && key == 20);
	EXPECT(conset_objects_next(&things, &key) == b && key == 20);
	rcu_read_unlock();

	key = 0;
	EXPECT(!conset_objects_remove_between(&things, &key, 9) && key == 0);
	EXPECT(conset_objects_remove_between(&things, &key, 20) == a && key == 10);
	EXPECT(!conset_objects_remove_between(&things, &key, 19) && key == 10);
	EXPECT(conset_objects_remove_between(&things, &key, 20) == b && key == 20);
	EXPECT(conset_objects_size(&things) == 0);
}

static void check_single_evaluation(struct thing *thing)
{
	typeof(things) *map = &things;
	struct thing *object = thing;
	u64 key = 1;

	EXPECT(conset_objects_get_or_insert(map++, key++, object++, GFP_KERNEL) == thing);
	EXPECT(map == &things + 1 && key == 2 && object == thing + 1);
	EXPECT(conset_objects_erase_if_equal(--map, --key, --object));
	EXPECT(map == &things && key == 1 && object == thing);
}

void test_object_map(struct conset *set, const char *algo)
{
	const struct conset_params params = { algo, 2 };
	struct thing a, b;

	EXPECT(conset_objects_init(&things, &(struct conset_params){ "lazy" }) == -EOPNOTSUPP);
	conset_objects_destroy(&things, NULL, NULL);
	if (!EXPECT(!conset_objects_init(&things, &params)))
		return;
	check_single_evaluation(&a);
	check_life_of_object(0, &a, &b);
	EXPECT(!conset_objects_insert(&things, 10, &a, GFP_KERNEL));
	check_life_of_object(U64_MAX, &a, &b);
	for (u64 key = 10; key <= 11; key++) {
		check_refusal(key, NULL, -EINVAL);
		check_refusal(key, ERR_PTR(-EEXIST), -EINVAL);
	}

	EXPECT(!conset_objects_insert(&things, 20, &b, GFP_KERNEL));
	check_refusal(30, &a, -ENOSPC);
	EXPECT(conset_objects_size(&things) == 2);
	if (conset_features(set) & CONSET_FEATURE_NEXT)
		check_object_order(&a, &b);
	conset_objects_destroy(&things, NULL, NULL);
}

#define MIN_RACED_KEYS	5000
#define MIN_LOSSES	20

struct race {
	unsigned long deadline;
	atomic_t key, nr_wins, nr_losses;
};

/* Both threads try the same key, until either of them moves on. Each tries a key at most once. */
static void race_to_insert(void *arg)
{
	struct race *race = arg;
	struct thing *own = (void *)current;	/* never followed */
	int key;

	while ((key = atomic_read(&race->key)) < MIN_RACED_KEYS ||
	       atomic_read(&race->nr_losses) < MIN_LOSSES) {
		struct thing *got = conset_objects_get_or_insert(&things, key, own, GFP_KERNEL);

		atomic_inc(got == own ? &race->nr_wins : &race->nr_losses);
		atomic_cmpxchg(&race->key, key, key + 1);
		if (!EXPECT(got == thing_at(key)) || !may_go_on(race->deadline))
			break;
	}
}

void test_object_race(struct conset *set, const char *algo)
{
	struct race race = { .deadline = jiffies + PATIENCE };

	if (!EXPECT(!conset_objects_init(&things, &(struct conset_params){ algo })))
		return;
	run_pair(race_to_insert, race_to_insert, &race);
	EXPECT(atomic_read(&race.nr_wins) == atomic_read(&race.key));
	EXPECT(conset_objects_size(&things) == atomic_read(&race.key));
	conset_objects_destroy(&things, NULL, NULL);
}

#define NR_CHURNED_KEYS		400
#define MIN_FREED		4000
#define MIN_HELD_AFTER_ERASE	20

static atomic_t nr_made, nr_freed, nr_held_after_erase;

static void free_thing(void *object, void *unused)
{
	struct thing *thing = object;

	EXPECT(thing->is_alive);
	WRITE_ONCE(thing->is_alive, false);
	kfree(thing);
	atomic_inc(&nr_freed);
}

static void free_thing_rcu(struct rcu_head *rcu)
{
	free_thing(container_of(rcu, struct thing, rcu), NULL);
}

static bool churn_goes_on(const unsigned long *deadline)
{
	return (atomic_read(&nr_freed) < MIN_FREED ||
		atomic_read(&nr_held_after_erase) < MIN_HELD_AFTER_ERASE) && may_go_on(*deadline);
}

/* Returns the object that has left the map, or NULL. */
static struct thing *store_new(u64 key)
{
	struct thing *thing = kmalloc(sizeof(*thing), GFP_KERNEL | __GFP_NOFAIL);

	*thing = (struct thing){ .key = key, .is_alive = true };
	atomic_inc(&nr_made);
	thing = conset_objects_store(&things, key, thing, GFP_KERNEL);
	return EXPECT(!IS_ERR(thing)) ? thing : NULL;
}

/* One lap of the keys fills the map, the next overwrites, and the third drains. */
static void churn(void *deadline)
{
	for (u32 turn = 0; churn_goes_on(deadline); turn++) {
		const u32 key = turn * 37ULL % NR_CHURNED_KEYS, lap = turn / NR_CHURNED_KEYS % 3;
		struct thing *old = lap < 2 ? store_new(key) : conset_objects_erase(&things, key);

		if (EXPECT(!old == !lap) && old)
			call_rcu(&old->rcu, free_thing_rcu);
	}
}

/* Holds each object for a while, in which it may leave the map. */
static void read_things(void *deadline)
{
	for (u32 seed = 1; churn_goes_on(deadline);) {
		const u64 key = next_random(&seed, NR_CHURNED_KEYS);
		const struct thing *thing;

		rcu_read_lock();
		thing = conset_objects_lookup(&things, key);
		for (int i = 0; thing && i < 50; i++) {
			const bool has_left = conset_objects_lookup(&things, key) != thing;

			EXPECT(thing->key == key && READ_ONCE(thing->is_alive));
			if (has_left) {
				atomic_inc(&nr_held_after_erase);
				break;
			}
		}
		rcu_read_unlock();
	}
}

void test_object_readers(struct conset *set, const char *algo)
{
	unsigned long deadline = jiffies + PATIENCE;

	if (!EXPECT(!conset_objects_init(&things, &(struct conset_params){ algo })))
		return;
	atomic_set(&nr_held_after_erase, 0);
	run_pair(churn, read_things, &deadline);
	conset_objects_destroy(&things, free_thing, NULL);
	rcu_barrier();
	EXPECT(atomic_xchg(&nr_freed, 0) == atomic_xchg(&nr_made, 0));
}
