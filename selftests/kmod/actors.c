// SPDX-License-Identifier: GPL-2.0
#include "actors.h"
#include "test.h"

#define LIST_SLOTS 32

static u64 key_of(enum role role, unsigned int slot)
{
	return slot * KEYS_PER_SLOT + 1 + role;
}

/* The permanent keys around a slot's own. */
static u64 floor_key(unsigned int slot)
{
	return round_down(slot, STRIDE) * KEYS_PER_SLOT;
}

static u64 ceiling_key(unsigned int slot)
{
	return floor_key(slot + STRIDE);
}

static u64 shared_key(const struct cast *cast)
{
	return floor_key(cast->nr_slots) + 1;
}

static u64 counter_key(const struct cast *cast)
{
	return shared_key(cast) + 1;
}

bool cast_create(struct cast *cast, const char *algo, enum subject_type type, bool scales)
{
	struct subject *subject = &cast->subject;

	memset(cast, 0, sizeof(*cast));
	cast->nr_slots = scales ? MOST_SLOTS : LIST_SLOTS;
	/* Just enough for every key, and for an update in progress by each actor. */
	cast->capacity = cast->nr_slots * NR_ACTORS + cast->nr_slots / STRIDE + 3 + NR_ACTORS;
	if (!subject_create(subject, &(struct conset_params){ algo, cast->capacity }, type))
		return false;

	for (enum role role = 0; role < NR_ACTORS; role++) {
		cast->actors[role].cast = cast;
		cast->actors[role].role = role;
		cast->actors[role].seed = role;
		cast->actors[role].gfp = GFP_KERNEL;
	}
	for (unsigned int slot = 0; slot <= cast->nr_slots; slot += STRIDE)
		EXPECT(!subject_add(subject, floor_key(slot), GFP_KERNEL));
	if (subject->map)
		EXPECT(!conset_map_insert(subject->map, counter_key(cast), 0, NULL, GFP_KERNEL));
	return true;
}

void cast_check_and_destroy(struct cast *cast)
{
	const struct subject *subject = &cast->subject;
	u64 size = cast->nr_slots / STRIDE + 1, nr_raises = 0, counter;
	const unsigned long deadline = jiffies + PATIENCE;
	long shared_balance = 0;

	for (const struct actor *actor = cast->actors; actor < cast->actors + NR_ACTORS; actor++) {
		for (unsigned int slot = 0; slot < cast->nr_slots; slot++)
			EXPECT(subject_contains(subject, key_of(actor->role, slot)) ==
			       test_bit(slot, actor->present));
		size += bitmap_weight(actor->present, cast->nr_slots);
		shared_balance += actor->shared_balance;
		nr_raises += actor->nr_raises;
	}
	EXPECT(subject_contains(subject, shared_key(cast)) == shared_balance);
	if (subject->map)
		EXPECT(conset_map_erase(subject->map, counter_key(cast), &counter) &&
		       counter == nr_raises);
	/* An ip set counts merged ranges, and an expiring set also what is yet to be swept. */
	size += shared_balance;
	while (subject_size(subject) > size && may_go_on(deadline))
		;
	EXPECT(subject->ip || subject_size(subject) == size);
	subject_put(subject);
}

/* An add that cannot sleep may find no memory, and must then change nothing. */
static bool has_added(struct actor *actor, int err)
{
	EXPECT(!err || (err == -ENOMEM && actor->gfp == GFP_ATOMIC));
	actor->nr_adds += !err;
	actor->nr_failed_adds += !!err;
	return !err;
}

static bool add_absent(struct actor *actor, u64 key)
{
	const struct subject *subject = &actor->cast->subject;

	subject_add_expired(subject, key, actor->gfp);
	if (subject->map && next_random(&actor->seed, 2))
		return has_added(actor, conset_map_store(subject->map, key, value_of(key), NULL,
							 actor->gfp));
	return has_added(actor, subject_add(subject, key, actor->gfp));
}

static void remove_present(struct actor *actor, u64 key)
{
	const struct subject *subject = &actor->cast->subject;
	const u32 way = next_random(&actor->seed, 4);
	u64 found = key;

	if (way == 0 && subject->features & CONSET_FEATURE_REMOVE_GE) {
		EXPECT(subject_remove_between(subject, key, key, &found) == 0 && found == key);
		EXPECT(subject_remove_between(subject, key, key, &found) == -ENOENT);
	} else if (way == 1 && subject->map) {
		EXPECT(conset_map_erase_if_equal(subject->map, key, &found) == -EAGAIN);
		EXPECT(conset_map_store(subject->map, key, found, &found, actor->gfp) == 1);
		EXPECT(conset_map_erase_if_equal(subject->map, key, &found) == 0);
		EXPECT(found == value_of(key));
	} else {
		EXPECT(subject_add(subject, key, actor->gfp) == -EEXIST);
		EXPECT(subject_remove(subject, key));
	}
}

static void flip(struct actor *actor, unsigned int slot)
{
	const u64 key = key_of(actor->role, slot);

	if (__test_and_clear_bit(slot, actor->present))
		remove_present(actor, key);
	else if (add_absent(actor, key))
		__set_bit(slot, actor->present);
}

/* Changes the actor's key of @slot at least once, and leaves it present if @is_growing. */
void actor_update(struct actor *actor, unsigned int slot, bool is_growing)
{
	flip(actor, slot);
	if (test_bit(slot, actor->present) != is_growing)
		flip(actor, slot);
}

/* All actors meet at these keys, and so at one lock. */
void actor_update_shared(struct actor *actor)
{
	const struct cast *cast = actor->cast;
	const struct subject *subject = &cast->subject;
	u64 count = 0, tried;
	int err;

	if (subject_remove(subject, shared_key(cast))) {
		actor->shared_balance--;
	} else {
		err = subject_add(subject, shared_key(cast), actor->gfp);
		actor->shared_balance += err != -EEXIST && has_added(actor, err);
	}
	if (!subject->map)
		return;
	do {
		tried = count;
		err = conset_map_cmpxchg(subject->map, counter_key(cast), &count, count + 1);
	} while (err == -EAGAIN && EXPECT(count > tried));
	EXPECT(!err && count >= actor->nr_raises++);
}

/* Whether all of the actor's keys from @from to @to are absent. */
static bool owns_none_between(const struct actor *actor, u64 from, u64 to)
{
	for (u64 key = from; key <= to; key++)
		if (key == key_of(actor->role, key / KEYS_PER_SLOT) &&
		    test_bit(key / KEYS_PER_SLOT, actor->present))
			return false;
	return true;
}

/* Whether, for all that the actor knows, @key may be present. */
static bool may_be_present(const struct actor *actor, u64 key)
{
	const unsigned int slot = key / KEYS_PER_SLOT;

	if (key % KEYS_PER_SLOT == 0)
		return key == floor_key(slot);
	return key != key_of(actor->role, slot) || test_bit(slot, actor->present);
}

static void check_scan(struct actor *actor, u64 from, u64 to)
{
	const struct conset_pair *pairs = actor->pairs;
	const int count = subject_scan_range(&actor->cast->subject, from, to, actor->pairs,
					     SCAN_ROOM);

	if (!EXPECT(count >= 2 && pairs[0].key == from && pairs[count - 1].key == to))
		return;
	for (int i = 1; i < count; i++)
		EXPECT(pairs[i].key > pairs[i - 1].key && pairs[i].key <= to &&
		       may_be_present(actor, pairs[i].key) &&
		       owns_none_between(actor, pairs[i - 1].key + 1, pairs[i].key - 1));
}

void actor_look_up(struct actor *actor, unsigned int slot)
{
	const u64 own = key_of(actor->role, slot), floor = floor_key(slot);
	const u64 ceiling = ceiling_key(slot), never = floor + KEYS_PER_SLOT;
	const u64 keys[] = { own, floor, never, ceiling };
	const struct subject *subject = &actor->cast->subject;
	const bool is_present = test_bit(slot, actor->present);
	u64 key;

	EXPECT(subject_contains(subject, own) == is_present);
	EXPECT(subject_contains(subject, floor) && subject_contains(subject, ceiling));
	EXPECT(!subject_contains(subject, never));
	EXPECT(subject_contains_many(subject, keys, ARRAY_SIZE(keys)) == (0b1010 | is_present));
	if (subject->features & CONSET_FEATURE_NEXT) {
		EXPECT(!subject_next(subject, own, &key) && key >= own && key <= ceiling &&
		       may_be_present(actor, key) && owns_none_between(actor, own, key - 1));
		check_scan(actor, floor, ceiling);
	}
	if (subject->features & CONSET_FEATURE_PREV)
		EXPECT(!subject_prev(subject, own, &key) && key <= own && key >= floor &&
		       may_be_present(actor, key) && owns_none_between(actor, key + 1, own));
}

/*
 * The victim stands still in an update of its key of @slot. That key can change once more at
 * most, if the peer helps the update. Otherwise all kinds of lookup must agree on it.
 */
void actor_look_at_stopped_victim(struct actor *actor, unsigned int slot)
{
	const struct subject *subject = &actor->cast->subject;
	const u64 key = key_of(VICTIM, slot);
	const bool is_present = subject_contains(subject, key);
	const u64 twice[] = { key, key };
	bool all_agree;
	u64 found;

	all_agree = subject_contains_many(subject, twice, 2) == (is_present ? 0b11 : 0);
	if (!subject_next(subject, key, &found))
		all_agree &= (found == key) == is_present;
	if (!subject_prev(subject, key, &found))
		all_agree &= (found == key) == is_present;
	EXPECT(all_agree || subject_contains(subject, key) != is_present);
}
