// SPDX-License-Identifier: GPL-2.0
#include "subject.h"
#include "test.h"

static bool exists(const struct subject *subject)
{
	return EXPECT(!IS_ERR(subject->set) && !IS_ERR(subject->map));
}

bool subject_create(struct subject *subject, const struct conset_params *params, bool is_map)
{
	*subject = (struct subject){ .set = conset_create(params) };
	if (!exists(subject))
		return false;
	subject->features = conset_features(subject->set);
	if (is_map) {
		conset_put(subject->set);
		subject->set = NULL;
		subject->map = conset_map_create(params);
	}
	return exists(subject);
}

bool subject_create_like(struct subject *subject, const struct subject *model)
{
	*subject = *model;
	if (model->map)
		subject->map = conset_map_create_like(model->map);
	else
		subject->set = conset_create_like(model->set);
	return exists(subject);
}

void subject_get(const struct subject *subject)
{
	EXPECT(subject->map ? conset_map_get(subject->map) == subject->map :
			      conset_get(subject->set) == subject->set);
}

void subject_put(const struct subject *subject)
{
	conset_map_put(subject->map);
	conset_put(subject->set);
}

int subject_replace(const struct subject *subject, const struct subject *source)
{
	return subject->map ? conset_map_replace(subject->map, source->map) :
			      conset_replace(subject->set, source->set);
}

int subject_publish(const struct subject *subject, const char *name)
{
	return subject->map ? conset_map_publish(subject->map, name, 0600) :
			      conset_publish(subject->set, name, 0600);
}

int subject_unpublish(const struct subject *subject, const char *name)
{
	return subject->map ? conset_map_unpublish(subject->map, name) :
			      conset_unpublish(subject->set, name);
}

bool subject_is_named(const struct subject *subject, const char *name)
{
	const struct subject opened = {
		.set = subject->set ? conset_open(name) : NULL,
		.map = subject->map ? conset_map_open(name, GLOBAL_ROOT_UID, 0) : NULL,
	};
	const bool is_same = opened.set == subject->set && opened.map == subject->map;

	subject_put(&opened);
	return is_same;
}

int subject_add(const struct subject *subject, u64 key, gfp_t gfp)
{
	u64 old = key;
	int err;

	if (!subject->map)
		return conset_add(subject->set, key, gfp);
	err = conset_map_insert(subject->map, key, value_of(key), &old, gfp);
	EXPECT(old == (err == -EEXIST ? value_of(key) : key));
	return err;
}

/* Makes a call that takes a key and gives its value. */
static bool checked(bool (*call)(struct conset_map *map, u64 key, u64 *value),
		    struct conset_map *map, u64 key)
{
	u64 value = key;
	const bool found = call(map, key, &value);

	EXPECT(value == (found ? value_of(key) : key));
	return found;
}

bool subject_remove(const struct subject *subject, u64 key)
{
	return subject->map ? checked(conset_map_erase, subject->map, key) :
			      conset_remove(subject->set, key);
}

bool subject_contains(const struct subject *subject, u64 key)
{
	return subject->map ? checked(conset_map_lookup, subject->map, key) :
			      conset_contains(subject->set, key);
}

/* Takes SUBJECT_MOST_KEYS at most, and returns a bit for each key that is present. */
unsigned long subject_contains_many(const struct subject *subject, const u64 *keys,
				    unsigned int count)
{
	u64 values[SUBJECT_MOST_KEYS];
	unsigned long found = 0;

	if (!subject->map) {
		conset_contains_many(subject->set, keys, count, &found);
		return found;
	}
	conset_map_lookup_many(subject->map, keys, count, &found, values);
	for (unsigned int i = 0; i < count; i++)
		EXPECT(values[i] == (found & BIT(i) ? value_of(keys[i]) : 0));
	return found;
}

/* Checks a call that finds a key, and whose @value was 0 before. */
static int checked_pair(int err, const u64 *key, const u64 *value)
{
	EXPECT(*value == (err ? 0 : value_of(*key)));
	return err;
}

int subject_remove_between(const struct subject *subject, u64 from, u64 to, u64 *key)
{
	u64 value = 0;

	if (!subject->map)
		return conset_remove_between(subject->set, from, to, key);
	return checked_pair(conset_map_remove_between(subject->map, from, to, key, &value), key,
			    &value);
}

int subject_next(const struct subject *subject, u64 from, u64 *key)
{
	u64 value = 0;

	if (!subject->map)
		return conset_next(subject->set, from, key);
	return checked_pair(conset_map_next(subject->map, from, key, &value), key, &value);
}

int subject_prev(const struct subject *subject, u64 from, u64 *key)
{
	u64 value = 0;

	if (!subject->map)
		return conset_prev(subject->set, from, key);
	return checked_pair(conset_map_prev(subject->map, from, key, &value), key, &value);
}

int subject_scan_range(const struct subject *subject, u64 from, u64 to, struct conset_pair *pairs,
		       unsigned int room)
{
	/* A set's keys end where @pairs ends, so that a write past the room shows in both types. */
	u64 *keys = (u64 *)pairs + room;
	int count;

	count = subject->map ? conset_map_scan_range(subject->map, from, to, pairs, room) :
			       conset_scan_range(subject->set, from, to, keys, room);
	for (int i = 0; i < count; i++) {
		if (subject->map)
			EXPECT(pairs[i].value == value_of(pairs[i].key));
		else
			pairs[i].key = keys[i];
	}
	return count;
}

u64 subject_size(const struct subject *subject)
{
	return subject->map ? conset_map_size(subject->map) : conset_size(subject->set);
}
