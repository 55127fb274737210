// SPDX-License-Identifier: GPL-2.0
/* <linux/conset_map.h>. A struct conset_map is a struct conset, under a type of its own. */
#include <linux/conset_map.h>
#include <linux/export.h>

#include "names.h"
#include "ops.h"

static struct conset *set_of(struct conset_map *map)
{
	return (struct conset *)map;
}

static struct conset_map *map_of(struct conset *set)
{
	return (struct conset_map *)set;
}

/**
 * conset_map_create() - Create an empty map.
 * @params: its algorithm, "hash" or "tree", and its capacity; NULL for the defaults
 *
 * Context: Process context. May sleep.
 * Return: The map, to be released with conset_map_put(); or an ERR_PTR() as from
 * conset_create(), or of -EOPNOTSUPP for an algorithm that makes no maps.
 */
struct conset_map *conset_map_create(const struct conset_params *params)
{
	return map_of(conset_create_type(CONSET_TYPE_MAP, params, 0));
}
EXPORT_SYMBOL_GPL(conset_map_create);

struct conset_map *conset_map_create_like(struct conset_map *map)
{
	return map_of(conset_create_like(set_of(map)));
}
EXPORT_SYMBOL_GPL(conset_map_create_like);

struct conset_map *conset_map_get(struct conset_map *map)
{
	return map_of(conset_get(set_of(map)));
}
EXPORT_SYMBOL_GPL(conset_map_get);

void conset_map_put(struct conset_map *map)
{
	conset_put(set_of(map));
}
EXPORT_SYMBOL_GPL(conset_map_put);

int conset_map_replace(struct conset_map *map, struct conset_map *source)
{
	return conset_replace(set_of(map), set_of(source));
}
EXPORT_SYMBOL_GPL(conset_map_replace);

/**
 * conset_map_open() - Get a map by its name, if it has a certain owner and features.
 * @name: the name
 * @owner: as for conset_open_owned()
 * @features: as for conset_open_checked(), or 0
 *
 * Context: Process context. May sleep.
 * Return: The map, to be released with conset_map_put(), or an ERR_PTR(): -ENOENT, -EPERM for
 * the owner, or -EOPNOTSUPP if the name is not a map's or a feature is missing.
 */
struct conset_map *conset_map_open(const char *name, kuid_t owner, u32 features)
{
	return map_of(conset_open_type(CONSET_TYPE_MAP, name, &owner, features));
}
EXPORT_SYMBOL_GPL(conset_map_open);

struct conset_map *conset_map_pin(const char *name, kuid_t owner, u32 features)
{
	return map_of(conset_pin_type(CONSET_TYPE_MAP, name, owner, features));
}
EXPORT_SYMBOL_GPL(conset_map_pin);

int conset_map_publish(struct conset_map *map, const char *name, umode_t mode)
{
	return conset_publish(set_of(map), name, mode);
}
EXPORT_SYMBOL_GPL(conset_map_publish);

int conset_map_unpublish(struct conset_map *map, const char *name)
{
	return conset_unpublish(set_of(map), name);
}
EXPORT_SYMBOL_GPL(conset_map_unpublish);

/**
 * conset_map_insert() - Add a key with its value, unless the key is present.
 * @map: the map
 * @key: any value
 * @value: any value
 * @old: gets the value of a key that is present
 * @gfp: as for conset_add()
 *
 * Context: As for conset_add().
 * Return: As conset_add().
 */
int conset_map_insert(struct conset_map *map, u64 key, u64 value, u64 *old, gfp_t gfp)
{
	struct conset_change change = { CONSET_IF_ABSENT, .value = value };
	const int err = conset_store(set_of(map), key, &change, gfp);

	if (err == -EEXIST && old)
		*old = change.old;
	return err;
}
EXPORT_SYMBOL_GPL(conset_map_insert);

/**
 * conset_map_store() - Give a key a value, whether or not the key is present.
 * @map: the map
 * @key: any value
 * @value: any value
 * @old: gets the value that is overwritten
 * @gfp: as for conset_add()
 *
 * Overwriting needs neither room nor memory.
 *
 * Context: As for conset_add().
 * Return: 0 if the key is new, 1 if its value was overwritten, -ENOSPC or -ENOMEM.
 */
int conset_map_store(struct conset_map *map, u64 key, u64 value, u64 *old, gfp_t gfp)
{
	struct conset_change change = { CONSET_ALWAYS, .value = value };
	const int ret = conset_store(set_of(map), key, &change, gfp);

	if (ret == 1 && old)
		*old = change.old;
	return ret;
}
EXPORT_SYMBOL_GPL(conset_map_store);

/* Turns the result of a change with CONSET_IF_EQUAL into that of a compare-and-swap. */
static int compared(int ret, const struct conset_change *change, u64 *expected)
{
	if (ret != -EEXIST)
		return min(ret, 0);
	*expected = change->old;
	return -EAGAIN;
}

/**
 * conset_map_cmpxchg() - Overwrite a key's value, if it is the expected one.
 * @map: the map
 * @key: any value
 * @expected: the value that the key must have; gets any other that it has
 * @value: the new value
 *
 * Context: As for conset_remove().
 * Return: 0, -ENOENT if the key is absent, or -EAGAIN if it has another value.
 */
int conset_map_cmpxchg(struct conset_map *map, u64 key, u64 *expected, u64 value)
{
	struct conset_change change = { CONSET_IF_EQUAL, .expected = *expected, .value = value };

	return compared(conset_store(set_of(map), key, &change, GFP_NOWAIT), &change, expected);
}
EXPORT_SYMBOL_GPL(conset_map_cmpxchg);

/**
 * conset_map_erase() - Remove a key.
 * @map: the map
 * @key: any value
 * @old: gets its value
 *
 * Context: As for conset_remove().
 * Return: True if the key was present. The call cannot fail.
 */
bool conset_map_erase(struct conset_map *map, u64 key, u64 *old)
{
	struct conset_change change = { CONSET_IF_PRESENT };
	const bool erased = !conset_erase(set_of(map), key, &change);

	if (erased && old)
		*old = change.old;
	return erased;
}
EXPORT_SYMBOL_GPL(conset_map_erase);

/**
 * conset_map_erase_if_equal() - Remove a key, if it has the expected value.
 * @map: the map
 * @key: any value
 * @expected: the value that the key must have; gets any other that it has
 *
 * Context: As for conset_remove().
 * Return: As conset_map_cmpxchg().
 */
int conset_map_erase_if_equal(struct conset_map *map, u64 key, u64 *expected)
{
	struct conset_change change = { CONSET_IF_EQUAL, .expected = *expected };

	return compared(conset_erase(set_of(map), key, &change), &change, expected);
}
EXPORT_SYMBOL_GPL(conset_map_erase_if_equal);

/**
 * conset_map_lookup() - Find a key's value.
 * @map: the map
 * @key: any value
 * @value: gets the value, if the key is present
 *
 * Context: Any context, NMIs included.
 * Return: True if the key is present.
 */
bool conset_map_lookup(struct conset_map *map, u64 key, u64 *value)
{
	const struct conset_found found = conset_lookup(set_of(map), key);

	if (found.is_present && value)
		*value = found.value;
	return found.is_present;
}
EXPORT_SYMBOL_GPL(conset_map_lookup);

/**
 * conset_map_lookup_many() - Find the values of several keys.
 * @map: the map
 * @keys: as for conset_contains_many()
 * @count: how many there are
 * @found: as for conset_contains_many()
 * @values: gets each key's value, or 0 for a key that is absent. It must not be NULL.
 *
 * Context: As for conset_contains_many().
 */
void conset_map_lookup_many(struct conset_map *map, const u64 *keys, unsigned int count,
			    unsigned long *found, u64 *values)
{
	conset_lookup_many(set_of(map), keys, count, found, values);
}
EXPORT_SYMBOL_GPL(conset_map_lookup_many);

static int unpack(int err, const u64 *element, u64 *key, u64 *value)
{
	if (err)
		return err;
	*key = element[0];
	if (value)
		*value = element[1];
	return 0;
}

int conset_map_next(struct conset_map *map, u64 from, u64 *key, u64 *value)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	return unpack(conset_next(set_of(map), from, element), element, key, value);
}
EXPORT_SYMBOL_GPL(conset_map_next);

int conset_map_prev(struct conset_map *map, u64 from, u64 *key, u64 *value)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	return unpack(conset_prev(set_of(map), from, element), element, key, value);
}
EXPORT_SYMBOL_GPL(conset_map_prev);

int conset_map_remove_between(struct conset_map *map, u64 from, u64 to, u64 *key, u64 *value)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	return unpack(conset_remove_between(set_of(map), from, to, element), element, key, value);
}
EXPORT_SYMBOL_GPL(conset_map_remove_between);

int conset_map_scan_range(struct conset_map *map, u64 from, u64 to, struct conset_pair *pairs,
			  unsigned int room)
{
	return conset_scan_range(set_of(map), from, to, (u64 *)pairs, room);
}
EXPORT_SYMBOL_GPL(conset_map_scan_range);

u64 conset_map_size(struct conset_map *map)
{
	return conset_size(set_of(map));
}
EXPORT_SYMBOL_GPL(conset_map_size);
