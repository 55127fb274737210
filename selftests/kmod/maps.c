// SPDX-License-Identifier: GPL-2.0
/* <linux/conset_map.h> from one thread. order.c has more on the calls that keep order. */
#include <linux/bitmap.h>
#include <linux/conset_map.h>
#include <linux/sched.h>

#include "test.h"

#define NAME		"selftest.map"
#define UNTOUCHED	12345	/* neither a key nor a value */

static u64 out = UNTOUCHED;

/* Returns what the last call left in "out", and resets it. */
static u64 taken(void)
{
	return xchg(&out, UNTOUCHED);
}

static bool has(struct conset_map *map, u64 key, u64 value)
{
	return conset_map_lookup(map, key, &out) && taken() == value;
}

static void check_absent_key(struct conset_map *map, u64 key)
{
	u64 expected = 0;

	EXPECT(!conset_map_lookup(map, key, &out) && taken() == UNTOUCHED);
	EXPECT(!conset_map_erase(map, key, &out) && taken() == UNTOUCHED);
	EXPECT(conset_map_cmpxchg(map, key, &expected, 1) == -ENOENT && expected == 0);
	EXPECT(conset_map_erase_if_equal(map, key, &expected) == -ENOENT && expected == 0);
	EXPECT(!conset_map_lookup(map, key, NULL) && !conset_map_erase(map, key, NULL));
}

/* Takes an absent key, for which there is room, and two different values. */
static void check_life_of_key(struct conset_map *map, u64 key, u64 a, u64 b)
{
	u64 expected = b;

	check_absent_key(map, key);
	EXPECT(conset_map_insert(map, key, a, &out, GFP_KERNEL) == 0 && taken() == UNTOUCHED);
	EXPECT(conset_map_insert(map, key, b, &out, GFP_KERNEL) == -EEXIST && taken() == a);
	EXPECT(conset_map_insert(map, key, b, NULL, GFP_NOWAIT) == -EEXIST);
	EXPECT(has(map, key, a) && conset_map_lookup(map, key, NULL));

	EXPECT(conset_map_cmpxchg(map, key, &expected, b) == -EAGAIN && expected == a);
	EXPECT(has(map, key, a));
	EXPECT(conset_map_cmpxchg(map, key, &expected, b) == 0 && expected == a);
	EXPECT(has(map, key, b));

	EXPECT(conset_map_erase_if_equal(map, key, &expected) == -EAGAIN && expected == b);
	EXPECT(has(map, key, b));
	EXPECT(conset_map_erase_if_equal(map, key, &expected) == 0 && expected == b);
	check_absent_key(map, key);

	EXPECT(conset_map_store(map, key, a, &out, GFP_ATOMIC) == 0 && taken() == UNTOUCHED);
	EXPECT(conset_map_store(map, key, a, &out, GFP_KERNEL) == 1 && taken() == a);
	EXPECT(conset_map_store(map, key, b, &out, GFP_NOWAIT) == 1 && taken() == a);
	EXPECT(conset_map_erase(map, key, &out) && taken() == b);

	EXPECT(conset_map_store(map, key, b, NULL, GFP_KERNEL) == 0);
	EXPECT(conset_map_store(map, key, a, NULL, GFP_KERNEL) == 1 && has(map, key, a));
	EXPECT(conset_map_erase(map, key, NULL));
	check_absent_key(map, key);
}

/* Numbers that could be taken for no value, an error, or a narrower type. */
static void check_extremes(struct conset_map *map)
{
	static const u64 numbers[] = { 0, 1, U32_MAX, BIT_ULL(32), BIT_ULL(63), -EEXIST, U64_MAX };
	const u64 *const end = numbers + ARRAY_SIZE(numbers);

	for (const u64 *key = numbers; key < end; key++)
		for (const u64 *a = numbers; a < end; a++)
			for (const u64 *b = numbers; b < end; b++)
				if (a != b)
					check_life_of_key(map, *key, *a, *b);
}

/* The map has one key less than its capacity, so it is full whenever the key is present. */
static void check_full(struct conset_map *map)
{
	EXPECT(conset_map_insert(map, 2, 20, NULL, GFP_KERNEL) == 0);
	check_extremes(map);

	EXPECT(conset_map_insert(map, 3, 30, NULL, GFP_KERNEL) == 0);
	EXPECT(conset_map_insert(map, 4, 40, &out, GFP_KERNEL) == -ENOSPC && taken() == UNTOUCHED);
	EXPECT(conset_map_store(map, 4, 40, &out, GFP_KERNEL) == -ENOSPC && taken() == UNTOUCHED);
	check_absent_key(map, 4);
	EXPECT(conset_map_size(map) == 2 && has(map, 2, 20) && has(map, 3, 30));
}

/* The map has 2 and 3. */
static void check_order_without_values(struct conset_map *map, bool is_ordered)
{
	const int err = is_ordered ? 0 : -EOPNOTSUPP;

	EXPECT(conset_map_next(map, 0, &out, NULL) == err && taken() == (err ? UNTOUCHED : 2));
	EXPECT(conset_map_prev(map, 9, &out, NULL) == err && taken() == (err ? UNTOUCHED : 3));
	EXPECT(conset_map_scan_range(map, 0, 9, NULL, 0) == err);
	EXPECT(conset_map_remove_between(map, 3, 3, &out, NULL) == err &&
	       taken() == (err ? UNTOUCHED : 3));
	EXPECT(conset_map_lookup(map, 3, NULL) == !is_ordered);
}

/* The map has 2, and a capacity of 2. */
static void check_replace(struct conset_map *map, const struct conset_params *params)
{
	struct conset_map *unlike = conset_map_create(params);
	struct conset_map *source = conset_map_create_like(map);

	if (EXPECT(!IS_ERR(unlike) && !IS_ERR(source))) {
		EXPECT(conset_map_size(source) == 0);
		for (u64 key = 5; key <= 7; key++)
			EXPECT(conset_map_insert(source, key, 10 * key, NULL, GFP_KERNEL) ==
			       (key < 7 ? 0 : -ENOSPC));
		EXPECT(conset_map_replace(map, map) == -EINVAL);
		EXPECT(conset_map_replace(map, unlike) == -EINVAL);
		EXPECT(has(map, 2, 20));

		EXPECT(conset_map_replace(map, source) == 0);
		EXPECT(has(map, 5, 50) && has(map, 6, 60) && conset_map_size(map) == 2);
		EXPECT(!conset_map_lookup(map, 2, NULL) && conset_map_size(source) == 0);
	}
	conset_map_put(source);
	conset_map_put(unlike);
}

void test_map_calls(struct conset *set, const char *algo)
{
	const struct conset_params params = { algo, 2 };
	struct conset_map *map = conset_map_create(&params);

	if (!EXPECT(!IS_ERR(map)))
		return;
	check_extremes(map);
	check_full(map);
	check_order_without_values(map, conset_features(set) & CONSET_FEATURE_NEXT);
	check_replace(map, &params);
	conset_map_put(map);
}

/* For every algorithm: a list is refused. */
void test_map_creation(struct conset *set, const char *algo)
{
	const bool makes_maps = !strcmp(algo, "hash") || !strcmp(algo, "tree");
	struct conset_map *map = conset_map_create(&(struct conset_params){ algo });

	EXPECT(PTR_ERR_OR_ZERO(map) == (makes_maps ? 0 : -EOPNOTSUPP));
	conset_map_put(map);
	conset_map_put(NULL);
	EXPECT(conset_map_create(&(struct conset_params){ algo, U64_MAX }) ==
	       ERR_PTR(makes_maps ? -ERANGE : -EOPNOTSUPP));
	EXPECT(conset_map_create(&(struct conset_params){ "none" }) == ERR_PTR(-ENOENT));

	/* The default keeps order. */
	map = conset_map_create(NULL);
	EXPECT(!IS_ERR(map) && conset_map_prev(map, U64_MAX, &out, NULL) == -ENOENT);
	conset_map_put(map);
}

#define MOST_KEYS (BITS_PER_LONG + 2)

/* Every count. The map has the multiples of 3, and key 0 has the value of an absent key. */
void test_map_many(struct conset *set, const char *algo)
{
	struct conset_map *map = conset_map_create(&(struct conset_params){ algo });
	static u64 keys[MOST_KEYS], values[MOST_KEYS];
	DECLARE_BITMAP(found, MOST_KEYS);
	u32 seed = 1;

	if (!EXPECT(!IS_ERR(map)))
		return;
	for (u64 key = 0; key < 9000; key += 3)
		EXPECT(!conset_map_insert(map, key, -key, NULL, GFP_KERNEL));
	for (unsigned int count = 0; count <= MOST_KEYS; count++) {
		for (unsigned int i = 0; i < MOST_KEYS; i++) {
			keys[i] = i == 5 ? 0 : next_random(&seed, 9000);
			values[i] = UNTOUCHED;
		}
		bitmap_fill(found, MOST_KEYS);
		conset_map_lookup_many(map, keys, count, found, values);
		for (unsigned int i = 0; i < MOST_KEYS; i++) {
			EXPECT(test_bit(i, found) == (i >= count || keys[i] % 3 == 0));
			EXPECT(values[i] == (i >= count ? UNTOUCHED : keys[i] % 3 ? 0 : -keys[i]));
		}
		cond_resched();
	}
	conset_map_put(map);
}

static bool opens(kuid_t owner, u32 features, const struct conset_map *wanted)
{
	struct conset_map *opened = conset_map_open(NAME, owner, features);
	const bool same = opened == wanted;

	conset_map_put(opened);
	return same;
}

static void check_name_of_set(struct conset *set, struct conset_map *map)
{
	EXPECT(conset_publish(set, NAME, 0600) == 0);
	EXPECT(opens(GLOBAL_ROOT_UID, 0, ERR_PTR(-EOPNOTSUPP)));
	EXPECT(conset_map_publish(map, NAME, 0600) == -EEXIST);
	EXPECT(conset_map_unpublish(map, NAME) == -ENOENT);
	EXPECT(conset_unpublish(set, NAME) == 0);
}

static void check_name_of_map(struct conset *set, struct conset_map *map)
{
	const u32 features = conset_features(set) & ~CONSET_FEATURE_IP;

	EXPECT(conset_open(NAME) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_open_owned(NAME, GLOBAL_ROOT_UID) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_open_checked(NAME, GLOBAL_ROOT_UID, 0) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_publish(set, NAME, 0600) == -EEXIST);
	EXPECT(conset_unpublish(set, NAME) == -ENOENT);

	EXPECT(opens(KUIDT_INIT(1), 0, ERR_PTR(-EPERM)));
	for (u32 feature = 1; feature; feature <<= 1)
		EXPECT(opens(GLOBAL_ROOT_UID, feature,
			     feature & features ? map : ERR_PTR(-EOPNOTSUPP)));
}

void test_map_names(struct conset *set, const char *algo)
{
	struct conset_map *map = conset_map_create(&(struct conset_params){ algo });

	if (!EXPECT(!IS_ERR(map)))
		return;
	EXPECT(conset_map_insert(map, 7, 70, NULL, GFP_KERNEL) == 0);
	EXPECT(conset_map_publish(map, "a b", 0600) == -EILSEQ);
	EXPECT(conset_map_publish(map, NAME, 04600) == -EINVAL);
	EXPECT(opens(GLOBAL_ROOT_UID, 0, ERR_PTR(-ENOENT)));
	check_name_of_set(set, map);
	EXPECT(conset_map_publish(map, NAME, 0600) == 0);
	check_name_of_map(set, map);

	/* Only the name keeps the map alive here. */
	conset_map_put(map);
	map = conset_map_open(NAME, GLOBAL_ROOT_UID, 0);
	if (!EXPECT(!IS_ERR(map)))
		return;
	EXPECT(conset_map_unpublish(map, NAME) == 0);
	EXPECT(opens(GLOBAL_ROOT_UID, 0, ERR_PTR(-ENOENT)) && has(map, 7, 70));
	conset_map_put(map);
}
