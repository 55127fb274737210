/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linearizable concurrent maps from u64 to u64, on "hash" or "tree". Any key and any value is
 * valid. For a map to pointers, use <linux/conset_objects.h>.
 *
 * A map is a set with a value for each key. The contexts and the memory ordering are those of
 * <linux/conset.h>, and a call with no kernel-doc of its own is like its namesake there.
 * Both algorithms allow lookups in NMIs and updates in hard interrupts. A caller that finds a
 * value sees everything that was written before the value was stored.
 *
 * Every "old" may be NULL, and so may "value" where it is a pointer.
 */
#ifndef _LINUX_CONSET_MAP_H
#define _LINUX_CONSET_MAP_H

#include <linux/conset.h>

struct conset_map;

struct conset_map *conset_map_create(const struct conset_params *params);
struct conset_map *conset_map_create_like(struct conset_map *map);
struct conset_map *conset_map_get(struct conset_map *map);
void conset_map_put(struct conset_map *map);
int conset_map_replace(struct conset_map *map, struct conset_map *source);

/* Sets and maps share one namespace. */
struct conset_map *conset_map_open(const char *name, kuid_t owner, u32 features);
struct conset_map *conset_map_pin(const char *name, kuid_t owner, u32 features);
int conset_map_publish(struct conset_map *map, const char *name, umode_t mode);
int conset_map_unpublish(struct conset_map *map, const char *name);

/* Updates */
int conset_map_insert(struct conset_map *map, u64 key, u64 value, u64 *old, gfp_t gfp);
int conset_map_store(struct conset_map *map, u64 key, u64 value, u64 *old, gfp_t gfp);
int conset_map_cmpxchg(struct conset_map *map, u64 key, u64 *expected, u64 value);
bool conset_map_erase(struct conset_map *map, u64 key, u64 *old);
int conset_map_erase_if_equal(struct conset_map *map, u64 key, u64 *expected);

/* Lookups */
bool conset_map_lookup(struct conset_map *map, u64 key, u64 *value);
void conset_map_lookup_many(struct conset_map *map, const u64 *keys, unsigned int count,
			    unsigned long *found, u64 *values);

/* In the order of the keys. On "hash" these give -EOPNOTSUPP. */
int conset_map_next(struct conset_map *map, u64 from, u64 *key, u64 *value);
int conset_map_prev(struct conset_map *map, u64 from, u64 *key, u64 *value);
int conset_map_remove_between(struct conset_map *map, u64 from, u64 to, u64 *key, u64 *value);

/* These two are not snapshots. */
int conset_map_scan_range(struct conset_map *map, u64 from, u64 to, struct conset_pair *pairs,
			  unsigned int room);
u64 conset_map_size(struct conset_map *map);

#endif /* _LINUX_CONSET_MAP_H */
