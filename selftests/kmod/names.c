// SPDX-License-Identifier: GPL-2.0
/* Names, references and replacing, from kernel code. */
#include <linux/conset_ip.h>
#include <linux/conset_map.h>
#include <linux/string.h>

#include "test.h"

#define NAME "selftest.kernel"

static bool name_gives(const struct conset *wanted)
{
	struct conset *opened = conset_open(NAME);
	const bool same = opened == wanted;

	conset_put(opened);
	return same;
}

void test_names(struct conset *set, const char *algo)
{
	struct conset *other = conset_create_like(set);
	char too_long[65] = "";

	if (!EXPECT(!IS_ERR(other)))
		return;
	memset(too_long, 'x', sizeof(too_long) - 1);
	EXPECT(conset_publish(set, too_long, 0600) == -ENAMETOOLONG);
	EXPECT(conset_publish(set, "a b", 0600) == -EILSEQ);
	EXPECT(conset_publish(set, NAME, 04600) == -EINVAL);
	EXPECT(conset_open("") == ERR_PTR(-ENOENT));
	EXPECT(name_gives(ERR_PTR(-ENOENT)));

	EXPECT(conset_publish(other, NAME, 0) == 0);
	EXPECT(conset_publish(set, NAME, 0600) == -EEXIST);
	EXPECT(conset_unpublish(set, NAME) == -ENOENT);
	EXPECT(conset_add(other, 7, GFP_KERNEL) == 0);
	EXPECT(name_gives(other));

	/* First only the name keeps the set alive, and then only the new reference does. */
	conset_put(other);
	other = conset_open(NAME);
	if (!EXPECT(!IS_ERR(other)))
		return;
	EXPECT(conset_unpublish(other, NAME) == 0);
	EXPECT(conset_unpublish(other, NAME) == -ENOENT);
	EXPECT(name_gives(ERR_PTR(-ENOENT)));
	EXPECT(conset_contains(other, 7));
	conset_put(other);
}

void test_pins(struct conset *set, const char *algo)
{
	EXPECT(conset_pin(NAME, GLOBAL_ROOT_UID, 0) == ERR_PTR(-ENOENT));
	if (!EXPECT(conset_publish(set, NAME, 0600) == 0))
		return;
	EXPECT(conset_pin(NAME, KUIDT_INIT(1), 0) == ERR_PTR(-EPERM));
	EXPECT(conset_pin(NAME, GLOBAL_ROOT_UID, U32_MAX) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_ip_pin(NAME, GLOBAL_ROOT_UID) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_map_pin(NAME, GLOBAL_ROOT_UID, 0) == ERR_PTR(-EOPNOTSUPP));

	for (int i = 0; i < 2; i++)
		EXPECT(conset_pin(NAME, GLOBAL_ROOT_UID, conset_features(set)) == set);
	for (int i = 0; i < 2; i++) {
		EXPECT(conset_unpublish(set, NAME) == -EBUSY);
		conset_unpin(NAME);
	}
	EXPECT(conset_unpublish(set, NAME) == 0);
}

void test_replace(struct conset *set, const char *algo)
{
	struct conset *unlike = conset_create(&(struct conset_params){ .algo = algo });
	struct conset *source = conset_create_like(set);

	if (EXPECT(!IS_ERR(unlike) && !IS_ERR(source))) {
		EXPECT(!conset_add(set, 1, GFP_KERNEL) && !conset_add(source, 2, GFP_KERNEL));
		EXPECT(conset_replace(set, set) == -EINVAL);
		EXPECT(conset_replace(set, unlike) == -EINVAL);
		EXPECT(conset_contains(set, 1));

		EXPECT(conset_get(source) == source);
		conset_put(source);
		EXPECT(conset_replace(set, source) == 0);
		EXPECT(!conset_contains(set, 1) && conset_contains(set, 2));
		EXPECT(!conset_contains(source, 1) && !conset_contains(source, 2));
	}
	conset_put(source);
	conset_put(unlike);
}

/* Leaves a name for userspace to find, with the key 7. */
void test_publish(struct conset *set, const char *algo)
{
	EXPECT(conset_add(set, 7, GFP_KERNEL) == 0);
	EXPECT(conset_publish(set, NAME, 0640) == 0);
}
