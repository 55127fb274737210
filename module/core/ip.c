// SPDX-License-Identifier: GPL-2.0
/* <linux/conset_ip.h>. A struct conset_ip is a struct conset, under a type of its own. */
#include <linux/conset_ip.h>
#include <linux/export.h>
#include <linux/in6.h>

#include "addresses.h"
#include "names.h"

static struct conset *set_of(struct conset_ip *set)
{
	return (struct conset *)set;
}

static struct conset_ip *ip_of(struct conset *set)
{
	return (struct conset_ip *)set;
}

/**
 * conset_ip_create() - Create an empty set of addresses.
 * @params: its capacity, in merged ranges; NULL for the default. The algorithm is "tree".
 * @ttl_ns: the default time to live, which may be CONSET_FOREVER; 0 if nothing is to expire
 *
 * Context: Process context. May sleep.
 * Return: The set, to be released with conset_ip_put(), or as conset_create_expiring().
 */
struct conset_ip *conset_ip_create(const struct conset_params *params, u64 ttl_ns)
{
	return ip_of(conset_create_type(CONSET_TYPE_IP, params, ttl_ns));
}
EXPORT_SYMBOL_GPL(conset_ip_create);

struct conset_ip *conset_ip_create_like(struct conset_ip *set)
{
	return ip_of(conset_create_like(set_of(set)));
}
EXPORT_SYMBOL_GPL(conset_ip_create_like);

struct conset_ip *conset_ip_get(struct conset_ip *set)
{
	return ip_of(conset_get(set_of(set)));
}
EXPORT_SYMBOL_GPL(conset_ip_get);

void conset_ip_put(struct conset_ip *set)
{
	conset_put(set_of(set));
}
EXPORT_SYMBOL_GPL(conset_ip_put);

int conset_ip_replace(struct conset_ip *set, struct conset_ip *source)
{
	return conset_replace(set_of(set), set_of(source));
}
EXPORT_SYMBOL_GPL(conset_ip_replace);

/**
 * conset_ip_open() - Get a set of addresses by its name, if it has a certain owner.
 * @name: the name
 * @owner: as for conset_open_owned()
 *
 * Context: Process context. May sleep.
 * Return: The set, to be released with conset_ip_put(), or an ERR_PTR(): -ENOENT, -EPERM for
 * the owner, or -EOPNOTSUPP for a set of another type.
 */
struct conset_ip *conset_ip_open(const char *name, kuid_t owner)
{
	return ip_of(conset_open_type(CONSET_TYPE_IP, name, &owner, 0));
}
EXPORT_SYMBOL_GPL(conset_ip_open);

struct conset_ip *conset_ip_pin(const char *name, kuid_t owner)
{
	return ip_of(conset_pin_type(CONSET_TYPE_IP, name, owner, 0));
}
EXPORT_SYMBOL_GPL(conset_ip_pin);

int conset_ip_publish(struct conset_ip *set, const char *name, umode_t mode)
{
	return conset_publish(set_of(set), name, mode);
}
EXPORT_SYMBOL_GPL(conset_ip_publish);

int conset_ip_unpublish(struct conset_ip *set, const char *name)
{
	return conset_unpublish(set_of(set), name);
}
EXPORT_SYMBOL_GPL(conset_ip_unpublish);

/**
 * conset_ip_contains_v4() - Look an IPv4 address up.
 * @set: the set
 * @address: the address
 *
 * Context: Any context, NMIs included.
 * Return: True if @address is present.
 */
bool conset_ip_contains_v4(struct conset_ip *set, __be32 address)
{
	return conset_has_point(set_of(set), CONSET_IPV4, be32_to_cpu(address));
}
EXPORT_SYMBOL_GPL(conset_ip_contains_v4);

/**
 * conset_ip_contains_v6() - Look an IPv6 address up.
 * @set: the set
 * @address: the address. One in ::ffff:0:0/96 is taken for the IPv4 address that it maps.
 *
 * Context: Any context, NMIs included.
 * Return: True if @address is present.
 */
bool conset_ip_contains_v6(struct conset_ip *set, const struct in6_addr *address)
{
	const conset_point_t point = conset_point_of(address->s6_addr);

	if (unlikely(conset_is_mapped(point)))
		return conset_ip_contains_v4(set, address->s6_addr32[3]);
	return conset_has_point(set_of(set), CONSET_IPV6, point);
}
EXPORT_SYMBOL_GPL(conset_ip_contains_v6);

static struct conset_range block_around(conset_point_t point, unsigned int prefix_len)
{
	const conset_point_t host_bits = prefix_len < 128 ? ~(conset_point_t)0 >> prefix_len : 0;

	return conset_range_of(point & ~host_bits, point | host_bits);
}

/**
 * conset_block_v4() - Make the range of an IPv4 block.
 * @address: any address in the block
 * @prefix_len: 32, or more, for the address alone
 *
 * Context: Any context.
 * Return: The range.
 */
struct conset_range conset_block_v4(__be32 address, unsigned int prefix_len)
{
	return block_around(CONSET_MAPPED_FIRST + be32_to_cpu(address), 96 + min(prefix_len, 32U));
}
EXPORT_SYMBOL_GPL(conset_block_v4);

struct conset_range conset_block_v6(const struct in6_addr *address, unsigned int prefix_len)
{
	return block_around(conset_point_of(address->s6_addr), prefix_len);
}
EXPORT_SYMBOL_GPL(conset_block_v6);

/* Returns whether the result has @bit, or an errno. */
static int run(struct conset_ip *set, u32 code, const struct conset_range *range, u64 ttl_ns,
	       int bit)
{
	const struct conset_range_call call = { *range, ttl_ns, code };
	const int ret = conset_run_range_call(set_of(set), &call, GFP_KERNEL);

	return ret < 0 ? ret : !!(ret & bit);
}

/**
 * conset_ip_add() - Add a range of addresses.
 * @set: the set
 * @range: the addresses
 * @ttl_ns: as for conset_add_for(). Each address keeps the later of its two deadlines.
 *
 * A call that fails may have added a lower part of the range.
 *
 * Context: Process context. May sleep.
 * Return: 1 if any address was new, or else 0; -EINVAL if the range ends before it starts;
 * -ENOSPC; -ENOMEM; -EINTR if the caller is killed; or an error of conset_add_for() for @ttl_ns.
 */
int conset_ip_add(struct conset_ip *set, const struct conset_range *range, u64 ttl_ns)
{
	return run(set, CONSET_OP_ADD, range, ttl_ns, CONSET_CHANGED);
}
EXPORT_SYMBOL_GPL(conset_ip_add);

/**
 * conset_ip_remove() - Remove a range of addresses.
 * @set: the set
 * @range: the addresses
 *
 * To remove a part of a stored range takes memory, and to cut a hole in one also takes room.
 *
 * Context: Process context. May sleep.
 * Return: 1 if any address was present, or else 0; or an error as from conset_ip_add().
 */
int conset_ip_remove(struct conset_ip *set, const struct conset_range *range)
{
	return run(set, CONSET_OP_REMOVE, range, 0, CONSET_CHANGED);
}
EXPORT_SYMBOL_GPL(conset_ip_remove);

/**
 * conset_ip_contains() - Look a range of addresses up.
 * @set: the set
 * @range: the addresses
 *
 * Context: Process context. May sleep.
 * Return: 1 if each was present at some time in the call, or else 0; -EINVAL; or -EINTR.
 */
int conset_ip_contains(struct conset_ip *set, const struct conset_range *range)
{
	return run(set, CONSET_OP_CONTAINS, range, 0, CONSET_FOUND);
}
EXPORT_SYMBOL_GPL(conset_ip_contains);

/**
 * conset_ip_scan() - List the ranges, as struct conset_range_dump describes.
 * @set: the set
 * @cursor: zeroed at first, then what the previous call left there
 * @ranges: gets the next ranges
 * @room: the length of @ranges
 *
 * Context: Process context. May sleep.
 * Return: The number of ranges, which is less than @room only at the end; -EINVAL for the
 * cursor; or -EINTR if the caller is killed.
 */
int conset_ip_scan(struct conset_ip *set, struct conset_range_cursor *cursor,
		   struct conset_timed_range *ranges, unsigned int room)
{
	return conset_scan_ranges(set_of(set), cursor, ranges, room);
}
EXPORT_SYMBOL_GPL(conset_ip_scan);

u64 conset_ip_size(struct conset_ip *set)
{
	return conset_size(set_of(set));
}
EXPORT_SYMBOL_GPL(conset_ip_size);
