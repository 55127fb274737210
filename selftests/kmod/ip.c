// SPDX-License-Identifier: GPL-2.0
/* <linux/conset_ip.h>, from one thread. The device's ip_test checks the ranges in depth. */
#include <linux/conset_ip.h>
#include <linux/conset_map.h>
#include <linux/in6.h>
#include <linux/inet.h>
#include <linux/string.h>

#include "test.h"

#define NAME "selftest.ip"
#define HOUR (3600ULL * NSEC_PER_SEC)
#define V6_TOP "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff"

/* An IPv4 address comes out mapped. */
static struct in6_addr parsed(const char *text)
{
	struct in6_addr address = { .s6_addr32[2] = htonl(0xffff) };

	EXPECT(strchr(text, ':') ? in6_pton(text, -1, address.s6_addr, -1, NULL) :
				   in4_pton(text, -1, &address.s6_addr[12], -1, NULL));
	return address;
}

static struct conset_range range_of(const char *first, const char *last)
{
	const struct in6_addr ends[] = { parsed(first), parsed(last) };
	struct conset_range range;

	memcpy(&range, ends, sizeof(range));
	return range;
}

static bool is_range(struct conset_range range, const char *first, const char *last)
{
	const struct conset_range wanted = range_of(first, last);

	return !memcmp(&range, &wanted, sizeof(range));
}

static int add(struct conset_ip *set, const char *first, const char *last, u64 ttl_ns)
{
	const struct conset_range range = range_of(first, last);

	return conset_ip_add(set, &range, ttl_ns);
}

static int on_range(int (*call)(struct conset_ip *set, const struct conset_range *range),
		    struct conset_ip *set, const char *first, const char *last)
{
	const struct conset_range range = range_of(first, last);

	return call(set, &range);
}

/* Every kind of lookup must agree. */
static bool has(struct conset_ip *set, const char *text)
{
	const struct in6_addr address = parsed(text);
	const bool found = conset_ip_contains_v6(set, &address);

	EXPECT(strchr(text, ':') || conset_ip_contains_v4(set, address.s6_addr32[3]) == found);
	EXPECT(on_range(conset_ip_contains, set, text, text) == found);
	return found;
}

void test_ip_creation(struct conset *unused, const char *algo)
{
	struct conset_ip *set;

	EXPECT(conset_ip_create(&(struct conset_params){ "none" }, 0) == ERR_PTR(-ENOENT));
	EXPECT(conset_ip_create(&(struct conset_params){ "hash" }, 0) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_ip_create(&(struct conset_params){ algo, U64_MAX }, 0) == ERR_PTR(-ERANGE));
	EXPECT(conset_ip_create(NULL, CONSET_TTL_MAX + 1) == ERR_PTR(-EOVERFLOW));
	conset_ip_put(ERR_PTR(-ENOENT));
	conset_ip_put(NULL);

	set = conset_ip_create(&(struct conset_params){ algo, 1 }, 0);
	if (!EXPECT(!IS_ERR(set)))
		return;
	EXPECT(add(set, "::1", "::9", HOUR) == -EOPNOTSUPP);
	EXPECT(add(set, "::1", "::9", CONSET_FOREVER) == 1);
	EXPECT(add(set, "10.0.0.1", "10.0.0.1", 0) == -ENOSPC);
	EXPECT(on_range(conset_ip_remove, set, "::5", "::5") == -ENOSPC);
	EXPECT(has(set, "::5") && conset_ip_size(set) == 1);
	conset_ip_put(set);
}

void test_ip_blocks(struct conset *unused, const char *algo)
{
	static const struct {
		const char *address;
		unsigned int prefix_len;
		const char *first, *last;
	} blocks[] = {
		{ "192.0.2.77", 0, "0.0.0.0", "255.255.255.255" },
		{ "192.0.2.77", 1, "128.0.0.0", "255.255.255.255" },
		{ "192.0.2.77", 27, "192.0.2.64", "192.0.2.95" },
		{ "192.0.2.77", 32, "192.0.2.77", "192.0.2.77" },
		{ "192.0.2.77", UINT_MAX, "192.0.2.77", "192.0.2.77" },
		{ "2001:db8::7", 0, "::", V6_TOP },
		{ "2001:db8:0:3::7", 63, "2001:db8:0:2::", "2001:db8:0:3:ffff:ffff:ffff:ffff" },
		{ "2001:db8:0:3::7", 65, "2001:db8:0:3::", "2001:db8:0:3:7fff:ffff:ffff:ffff" },
		{ "2001:db8::7", 127, "2001:db8::6", "2001:db8::7" },
		{ "2001:db8::7", 128, "2001:db8::7", "2001:db8::7" },
		{ "2001:db8::7", UINT_MAX, "2001:db8::7", "2001:db8::7" },
	};

	for (int i = 0; i < ARRAY_SIZE(blocks); i++) {
		const struct in6_addr address = parsed(blocks[i].address);
		const unsigned int prefix_len = blocks[i].prefix_len;

		EXPECT(is_range(strchr(blocks[i].address, ':') ?
				conset_block_v6(&address, prefix_len) :
				conset_block_v4(address.s6_addr32[3], prefix_len),
				blocks[i].first, blocks[i].last));
	}
}

static void check_calls(u64 ttl_ns)
{
	struct conset_ip *set = conset_ip_create(NULL, ttl_ns);

	if (!EXPECT(!IS_ERR(set)))
		return;
	EXPECT(add(set, "::", V6_TOP, 0) == 1);
	EXPECT(has(set, "::") && has(set, V6_TOP));
	EXPECT(has(set, "::fffe:ffff:ffff") && has(set, "::1:0:0:0"));
	EXPECT(!has(set, "0.0.0.0") && !has(set, "255.255.255.255"));
	EXPECT(on_range(conset_ip_remove, set, "0.0.0.0", "255.255.255.255") == 0);

	EXPECT(add(set, "10.0.0.0", "255.255.255.255", 0) == 1);
	EXPECT(add(set, "10.0.0.0", "10.0.0.9", 0) == 0);
	EXPECT(on_range(conset_ip_remove, set, "10.0.1.0", "10.0.1.255") == 1);
	EXPECT(!has(set, "9.255.255.255") && has(set, "10.0.0.0") && has(set, "255.255.255.255"));
	EXPECT(has(set, "10.0.0.255") && !has(set, "10.0.1.0"));
	EXPECT(!has(set, "10.0.1.255") && has(set, "10.0.2.0"));
	EXPECT(on_range(conset_ip_contains, set, "10.0.0.0", "10.0.0.255") == 1);
	EXPECT(on_range(conset_ip_contains, set, "10.0.0.0", "10.0.2.0") == 0);

	EXPECT(add(set, "::2", "::1", 0) == -EINVAL);
	EXPECT(on_range(conset_ip_remove, set, "::2", "::1") == -EINVAL);
	EXPECT(on_range(conset_ip_contains, set, "::2", "::1") == -EINVAL);
	EXPECT(add(set, "10.0.1.0", "10.0.1.0", CONSET_TTL_MAX + 1) == -EOVERFLOW);
	EXPECT(add(set, "10.0.0.0", "10.0.2.0", 1) == (ttl_ns ? 1 : -EOPNOTSUPP));
	EXPECT(has(set, "10.0.0.255") && !has(set, "10.0.1.0"));
	conset_ip_put(set);
}

void test_ip_calls(struct conset *unused, const char *algo)
{
	check_calls(0);
	check_calls(HOUR);
}

void test_ip_scan(struct conset *unused, const char *algo)
{
	struct conset_ip *set = conset_ip_create(NULL, HOUR);
	struct conset_range_cursor cursor = {};
	struct conset_timed_range page[3] = {};

	if (!EXPECT(!IS_ERR(set)))
		return;
	EXPECT(add(set, "::1", "::2", 0) == 1 && add(set, "ff00::", V6_TOP, CONSET_FOREVER) == 1);
	EXPECT(add(set, "10.0.0.0", "10.0.0.9", 2 * HOUR) == 1 && add(set, "::7", "::7", 1) == 1);

	EXPECT(conset_ip_scan(set, &cursor, page, 0) == 0);
	EXPECT(conset_ip_scan(set, &cursor, page, 2) == 2 && !page[2].ttl_ns);
	EXPECT(is_range(page[0].range, "10.0.0.0", "10.0.0.9") && page[0].ttl_ns > HOUR);
	EXPECT(is_range(page[1].range, "::1", "::2") && page[1].ttl_ns <= HOUR);
	EXPECT(conset_ip_scan(set, &cursor, page, 2) == 1);
	EXPECT(is_range(page[0].range, "ff00::", V6_TOP) && page[0].ttl_ns == CONSET_FOREVER);
	EXPECT(conset_ip_scan(set, &cursor, page, 2) == 0);

	memset(&cursor, 0xff, sizeof(cursor));
	EXPECT(conset_ip_scan(set, &cursor, page, 2) == -EINVAL);
	conset_ip_put(set);
}

/* context_table.c opens a set by the right name, and replaces its contents. */
void test_ip_names(struct conset *plain, const char *algo)
{
	struct conset_ip *set = conset_ip_create(NULL, 0), *unlike = conset_ip_create(NULL, 0);

	if (EXPECT(!IS_ERR(set) && !IS_ERR(unlike))) {
		EXPECT(conset_ip_replace(set, unlike) == -EINVAL);
		EXPECT(conset_ip_open(NAME, GLOBAL_ROOT_UID) == ERR_PTR(-ENOENT));
		EXPECT(!conset_publish(plain, NAME, 0600));
		EXPECT(conset_ip_open(NAME, GLOBAL_ROOT_UID) == ERR_PTR(-EOPNOTSUPP));
		EXPECT(conset_ip_publish(set, NAME, 0600) == -EEXIST);
		EXPECT(!conset_unpublish(plain, NAME));

		EXPECT(!conset_ip_publish(set, NAME, 0666));
		EXPECT(conset_open(NAME) == ERR_PTR(-EOPNOTSUPP));
		EXPECT(conset_map_open(NAME, GLOBAL_ROOT_UID, 0) == ERR_PTR(-EOPNOTSUPP));
		EXPECT(conset_ip_open(NAME, KUIDT_INIT(1)) == ERR_PTR(-EPERM));
		EXPECT(conset_ip_unpublish(unlike, NAME) == -ENOENT);
		EXPECT(!conset_ip_unpublish(set, NAME));
	}
	conset_ip_put(set);
	conset_ip_put(unlike);
}
