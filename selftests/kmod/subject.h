/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A set of any type behind the calls of a set, so that one test serves all. In a map each key
 * has value_of(key), and every call checks the values that it gets. In an ip set neighbouring
 * keys are neighbouring addresses, so updates join and cut ranges.
 */
#ifndef CONSET_TEST_SUBJECT_H
#define CONSET_TEST_SUBJECT_H

#include <linux/conset_ip.h>
#include <linux/conset_map.h>

enum subject_type {
	SUBJECT_SET,
	SUBJECT_MAP,
	SUBJECT_IP,
	SUBJECT_EXPIRING_SET,
	SUBJECT_EXPIRING_IP,
};

/* Only one of the pointers is not NULL. */
struct subject {
	struct conset *set;
	struct conset_map *map;
	struct conset_ip *ip;
	enum subject_type type;
	u32 features;
};

/* For a look inside, where each type is a struct conset. */
static inline struct conset *subject_inside(const struct subject *subject)
{
	return subject->set ?: (struct conset *)subject->map ?: (struct conset *)subject->ip;
}

static inline u64 value_of(u64 key)
{
	return ~key;
}

/* These two fail the test if they return false. */
bool subject_create(struct subject *subject, const struct conset_params *params,
		    enum subject_type type);
bool subject_create_like(struct subject *subject, const struct subject *model);

void subject_get(const struct subject *subject);
void subject_put(const struct subject *subject);
int subject_replace(const struct subject *subject, const struct subject *source);

int subject_publish(const struct subject *subject, const char *name);
int subject_unpublish(const struct subject *subject, const char *name);
bool subject_is_named(const struct subject *subject, const char *name);

void subject_add_expired(const struct subject *subject, u64 key, gfp_t gfp);
int subject_add(const struct subject *subject, u64 key, gfp_t gfp);
bool subject_remove(const struct subject *subject, u64 key);
int subject_remove_between(const struct subject *subject, u64 from, u64 to, u64 *key);

#define SUBJECT_MOST_KEYS 4

bool subject_contains(const struct subject *subject, u64 key);
unsigned long subject_contains_many(const struct subject *subject, const u64 *keys,
				    unsigned int count);
int subject_next(const struct subject *subject, u64 from, u64 *key);
int subject_prev(const struct subject *subject, u64 from, u64 *key);
int subject_scan_range(const struct subject *subject, u64 from, u64 to, struct conset_pair *pairs,
		       unsigned int room);
u64 subject_size(const struct subject *subject);

#endif
