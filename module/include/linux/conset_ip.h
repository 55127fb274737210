/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sets of IPv4 and IPv6 addresses, stored as merged ranges, which may expire.
 *
 * A lookup of one address takes no lock, and runs in any context, NMIs included. A call on a
 * range runs in process context and may sleep, since it may cover any number of stored ranges.
 * It is linearizable for each address: one that it does not change is never seen to change.
 *
 * The memory ordering is that of <linux/conset.h>, and a call with no kernel-doc of its own is
 * like its namesake there. <uapi/linux/conset.h> describes ranges and expiry.
 */
#ifndef _LINUX_CONSET_IP_H
#define _LINUX_CONSET_IP_H

#include <linux/conset.h>

struct conset_ip;
struct in6_addr;

struct conset_ip *conset_ip_create(const struct conset_params *params, u64 ttl_ns);
struct conset_ip *conset_ip_create_like(struct conset_ip *set);
struct conset_ip *conset_ip_get(struct conset_ip *set);
void conset_ip_put(struct conset_ip *set);
int conset_ip_replace(struct conset_ip *set, struct conset_ip *source);

/* Sets of all types share one namespace. */
struct conset_ip *conset_ip_open(const char *name, kuid_t owner);
struct conset_ip *conset_ip_pin(const char *name, kuid_t owner);
int conset_ip_publish(struct conset_ip *set, const char *name, umode_t mode);
int conset_ip_unpublish(struct conset_ip *set, const char *name);

/* Lookups of one address */
bool conset_ip_contains_v4(struct conset_ip *set, __be32 address);
bool conset_ip_contains_v6(struct conset_ip *set, const struct in6_addr *address);

/* Calls on ranges */
struct conset_range conset_block_v4(__be32 address, unsigned int prefix_len);
struct conset_range conset_block_v6(const struct in6_addr *address, unsigned int prefix_len);
int conset_ip_add(struct conset_ip *set, const struct conset_range *range, u64 ttl_ns);
int conset_ip_remove(struct conset_ip *set, const struct conset_range *range);
int conset_ip_contains(struct conset_ip *set, const struct conset_range *range);

/* These two are not snapshots. */
int conset_ip_scan(struct conset_ip *set, struct conset_range_cursor *cursor,
		   struct conset_timed_range *ranges, unsigned int room);
u64 conset_ip_size(struct conset_ip *set);

#endif /* _LINUX_CONSET_IP_H */
