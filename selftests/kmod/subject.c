// SPDX-License-Identifier: GPL-2.0
#include <linux/in6.h>
#include <linux/time64.h>

#include "subject.h"
#include "test.h"

#define TTL (24ULL * 3600 * NSEC_PER_SEC)

static bool exists(const struct subject *subject)
{
	return EXPECT(!IS_ERR(subject_inside(subject)));
}

static bool expires(const struct subject *subject)
{
	return subject->type == SUBJECT_EXPIRING_SET || subject->type == SUBJECT_EXPIRING_IP;
}

bool subject_create(struct subject *subject, const struct conset_params *params,
		    enum subject_type type)
{
	*subject = (struct subject){ .type = type };
	if (type == SUBJECT_SET)
		subject->set = conset_create(params);
	else if (type == SUBJECT_EXPIRING_SET)
		subject->set = conset_create_expiring(params, TTL);
	else if (type == SUBJECT_MAP)
		subject->map = conset_map_create(params);
	else
		subject->ip = conset_ip_create(params, expires(subject) ? TTL : 0);
	if (!exists(subject))
		return false;
	subject->features = conset_features(subject_inside(subject));
	return true;
}

bool subject_create_like(struct subject *subject, const struct subject *model)
{
	*subject = *model;
	if (model->map)
		subject->map = conset_map_create_like(model->map);
	else if (model->ip)
		subject->ip = conset_ip_create_like(model->ip);
	else
		subject->set = conset_create_like(model->set);
	return exists(subject);
}

void subject_get(const struct subject *subject)
{
	EXPECT(subject->map ? conset_map_get(subject->map) == subject->map :
	       subject->ip ? conset_ip_get(subject->ip) == subject->ip :
			     conset_get(subject->set) == subject->set);
}

void subject_put(const struct subject *subject)
{
	conset_map_put(subject->map);
	conset_ip_put(subject->ip);
	conset_put(subject->set);
}

int subject_replace(const struct subject *subject, const struct subject *source)
{
	return subject->map ? conset_map_replace(subject->map, source->map) :
	       subject->ip ? conset_ip_replace(subject->ip, source->ip) :
			     conset_replace(subject->set, source->set);
}

int subject_publish(const struct subject *subject, const char *name)
{
	return subject->map ? conset_map_publish(subject->map, name, 0600) :
	       subject->ip ? conset_ip_publish(subject->ip, name, 0600) :
			     conset_publish(subject->set, name, 0600);
}

int subject_unpublish(const struct subject *subject, const char *name)
{
	return subject->map ? conset_map_unpublish(subject->map, name) :
	       subject->ip ? conset_ip_unpublish(subject->ip, name) :
			     conset_unpublish(subject->set, name);
}

bool subject_is_named(const struct subject *subject, const char *name)
{
	const struct subject opened = {
		.set = subject->set ? conset_open(name) : NULL,
		.map = subject->map ? conset_map_open(name, GLOBAL_ROOT_UID, 0) : NULL,
		.ip = subject->ip ? conset_ip_open(name, GLOBAL_ROOT_UID) : NULL,
	};
	const bool is_same = subject_inside(&opened) == subject_inside(subject);

	subject_put(&opened);
	return is_same;
}

/* The families take turns, every 256 keys. */
static struct in6_addr address_of(u64 key)
{
	return (struct in6_addr){
		.s6_addr32 = { 0, 0, htonl(key & 256 ? 0xffff : 1), htonl(key) },
	};
}

static struct conset_range range_of(u64 key)
{
	const struct in6_addr address = address_of(key);

	return conset_block_v6(&address, 128);
}

static int add_for(const struct subject *subject, u64 key, u64 ttl_ns, gfp_t gfp)
{
	const struct conset_range range = range_of(key);
	int ret;

	if (subject->set)
		return ttl_ns ? conset_add_for(subject->set, key, ttl_ns, gfp) :
				conset_add(subject->set, key, gfp);
	ret = conset_ip_add(subject->ip, &range, ttl_ns);
	return ret < 0 ? ret : ret ? 0 : -EEXIST;
}

/* If the set can expire keys, adds one that no later call may see. This starts sweeps. */
void subject_add_expired(const struct subject *subject, u64 key, gfp_t gfp)
{
	const int err = expires(subject) ? add_for(subject, key, 1, gfp) : 0;

	EXPECT(!err || (err == -ENOMEM && gfp == GFP_ATOMIC));
}

int subject_add(const struct subject *subject, u64 key, gfp_t gfp)
{
	u64 old = key;
	int err;

	if (!subject->map)
		return add_for(subject, key, 0, gfp);
	err = conset_map_insert(subject->map, key, value_of(key), &old, gfp);
	EXPECT(old == (err == -EEXIST ? value_of(key) : key));
	return err;
}

static bool remove_address(struct conset_ip *set, u64 key)
{
	const struct conset_range range = range_of(key);
	const int ret = conset_ip_remove(set, &range);

	return EXPECT(ret >= 0) && ret;
}

static bool has_address(struct conset_ip *set, u64 key)
{
	const struct in6_addr address = address_of(key);

	return key & 256 ? conset_ip_contains_v4(set, address.s6_addr32[3]) :
			   conset_ip_contains_v6(set, &address);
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
	       subject->ip ? remove_address(subject->ip, key) : conset_remove(subject->set, key);
}

bool subject_contains(const struct subject *subject, u64 key)
{
	return subject->map ? checked(conset_map_lookup, subject->map, key) :
	       subject->ip ? has_address(subject->ip, key) : conset_contains(subject->set, key);
}

/* Takes SUBJECT_MOST_KEYS at most, and returns a bit for each key that is present. */
unsigned long subject_contains_many(const struct subject *subject, const u64 *keys,
				    unsigned int count)
{
	u64 values[SUBJECT_MOST_KEYS];
	unsigned long found = 0;

	if (subject->ip) {
		for (unsigned int i = 0; i < count; i++)
			found |= (unsigned long)has_address(subject->ip, keys[i]) << i;
		return found;
	}
	if (subject->set) {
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

	if (subject->ip)
		return -EOPNOTSUPP;
	if (subject->set)
		return conset_next(subject->set, from, key);
	return checked_pair(conset_map_next(subject->map, from, key, &value), key, &value);
}

int subject_prev(const struct subject *subject, u64 from, u64 *key)
{
	u64 value = 0;

	if (subject->ip)
		return -EOPNOTSUPP;
	if (subject->set)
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
	return subject->map ? conset_map_size(subject->map) :
	       subject->ip ? conset_ip_size(subject->ip) : conset_size(subject->set);
}
