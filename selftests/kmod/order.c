// SPDX-License-Identifier: GPL-2.0
/* The calls on ranges, and the size, against a model, while a set or map fills and drains. */
#include <linux/bitmap.h>
#include <linux/sched.h>

#include "subject.h"
#include "test.h"

#define MOST_KEYS	500
#define LIST_KEYS	40
#define MOST_ROOM	70	/* spans several leaves of a tree */
#define UNTOUCHED	12345	/* no key */

/* Its keys are spread evenly from 0 to U64_MAX, and go by their index. */
struct model {
	struct subject subject;
	DECLARE_BITMAP(present, MOST_KEYS);
	unsigned int nr_keys;
	u32 seed;
};

static u64 key_at(const struct model *model, unsigned int index)
{
	return index == model->nr_keys - 1 ? U64_MAX : index * (U64_MAX / model->nr_keys);
}

/* A key, or a number next to it. One in four is at an end. */
static u64 random_bound(struct model *model)
{
	const bool is_at_end = !next_random(&model->seed, 4);
	const u32 index = is_at_end ? 0 : next_random(&model->seed, model->nr_keys);

	return key_at(model, index) + next_random(&model->seed, 3) - 1;
}

/* Returns the first index from @index on whose key is present and in the range, or -1. */
static int first_between(const struct model *model, unsigned int index, u64 from, u64 to)
{
	for_each_set_bit_from(index, model->present, model->nr_keys)
		if (key_at(model, index) >= from)
			return key_at(model, index) <= to ? index : -1;
	return -1;
}

static int last_up_to(const struct model *model, u64 to)
{
	int index = model->nr_keys - 1;

	while (index >= 0 && (key_at(model, index) > to || !test_bit(index, model->present)))
		index--;
	return index;
}

/* Judges a call that needs @feature and is to find the key at @index. Resets @key. */
static bool gives(const struct model *model, u32 feature, int index, int err, u64 *key)
{
	const u64 found = *key;

	*key = UNTOUCHED;
	if (!(model->subject.features & feature))
		return err == -EOPNOTSUPP && found == UNTOUCHED;
	if (index < 0)
		return err == -ENOENT && found == UNTOUCHED;
	return !err && found == key_at(model, index);
}

static void check_scan(struct model *model, u64 from, u64 to)
{
	static struct conset_pair pairs[MOST_ROOM + 1];
	const unsigned int room = next_random(&model->seed, MOST_ROOM + 1);
	int index = -1, count, wanted;

	pairs[room].key = UNTOUCHED;
	count = subject_scan_range(&model->subject, from, to, pairs, room);
	EXPECT(pairs[room].key == UNTOUCHED);
	if (!(model->subject.features & CONSET_FEATURE_NEXT)) {
		EXPECT(count == -EOPNOTSUPP);
		return;
	}
	for (wanted = 0; wanted < room; wanted++) {
		index = first_between(model, index + 1, from, to);
		if (index < 0)
			break;
		EXPECT(wanted < count && pairs[wanted].key == key_at(model, index));
	}
	EXPECT(count == wanted);
}

/* Half of the ranges have their ends the wrong way round, and so are empty. */
static void check_range(struct model *model, bool may_remove)
{
	const u64 from = random_bound(model), to = random_bound(model);
	const int first = first_between(model, 0, from, to);
	const int next = first_between(model, 0, from, U64_MAX);
	const struct subject *subject = &model->subject;
	u64 key = UNTOUCHED;
	int err;

	check_scan(model, from, to);
	err = subject_next(subject, from, &key);
	EXPECT(gives(model, CONSET_FEATURE_NEXT, next, err, &key));
	err = subject_prev(subject, to, &key);
	EXPECT(gives(model, CONSET_FEATURE_PREV, last_up_to(model, to), err, &key));
	if (may_remove) {
		err = subject_remove_between(subject, from, to, &key);
		if (EXPECT(gives(model, CONSET_FEATURE_REMOVE_GE, first, err, &key)) && !err)
			__clear_bit(first, model->present);
	}
	EXPECT(subject_size(subject) == bitmap_weight(model->present, model->nr_keys));
}

static void check_order(const char *algo, enum subject_type type)
{
	struct model model = { .seed = 1 };

	if (!subject_create(&model.subject, &(struct conset_params){ algo }, type))
		return;
	model.nr_keys = model.subject.features & CONSET_FEATURE_SCALES ? MOST_KEYS : LIST_KEYS;

	/* Each lap comes by every key once. Even laps add, and odd laps remove. */
	for (unsigned int turn = 0; turn < 2 * model.nr_keys + 4 * LIST_KEYS; turn++) {
		const unsigned int index = turn * 37 % model.nr_keys;
		const u64 key = key_at(&model, index);

		check_range(&model, turn % 5 == 0);
		if (turn / model.nr_keys % 2)
			EXPECT(subject_remove(&model.subject, key) ==
			       __test_and_clear_bit(index, model.present));
		else
			EXPECT(subject_add(&model.subject, key, GFP_KERNEL) ==
			       (__test_and_set_bit(index, model.present) ? -EEXIST : 0));
		cond_resched();
	}
	subject_put(&model.subject);
}

void test_order(struct conset *set, const char *algo)
{
	check_order(algo, SUBJECT_SET);
}

void test_map_order(struct conset *set, const char *algo)
{
	check_order(algo, SUBJECT_MAP);
}
