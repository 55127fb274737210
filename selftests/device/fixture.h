/* SPDX-License-Identifier: GPL-2.0 */
/*
 * TEST_F(set, ...) runs once for each algorithm in all_algos.h, with a new set in self->fd.
 * In a program that defines WITH_MAPS or ONLY_MAPS, it runs on each map too, or instead.
 */
#ifndef CONSET_FIXTURE_H
#define CONSET_FIXTURE_H

#include "helpers.h"
#include "kselftest_harness.h"

/* The timeout is long because a debug kernel in an emulator is slow. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 180

FIXTURE(set) {
	int fd;
	enum conset_type type;
	struct conset_algo_info algo;
	bool has_next;
	bool has_remove_ge;
};

FIXTURE_VARIANT(set) {
	const char *id;
	enum conset_type type;
};

#ifndef ONLY_MAPS
#define CONSET_ALGO(algo) FIXTURE_VARIANT_ADD(set, algo) { .id = #algo };
#include "algo/all_algos.h"
#endif

#if defined(WITH_MAPS) || defined(ONLY_MAPS)
FIXTURE_VARIANT_ADD(set, hash_map) { "hash", CONSET_TYPE_MAP };
FIXTURE_VARIANT_ADD(set, tree_map) { "tree", CONSET_TYPE_MAP };
#endif

/* Newer harnesses make these two static, and some programs have no TEST_F(set, ...). */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"

FIXTURE_SETUP(set)
{
	const int err = find_algo(variant->id, &self->algo);

	SKIP_WITHOUT_DEVICE(err);
	ASSERT_EQ(0, err);
	self->has_next = self->algo.features & CONSET_FEATURE_NEXT;
	self->has_remove_ge = self->algo.features & CONSET_FEATURE_REMOVE_GE;
	self->type = variant->type;
	self->fd = any_create(self->type, self->algo.name, 0);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(set)
{
	close(self->fd);
}

/* For a test of the backlog. A counted list has none, so for those it shows that instead. */
#define NEED_RETIRED_NODES() do {			\
	if (is_counted(&self->algo)) {			\
		EXPECT_TRUE(reuses_nodes(self->fd));	\
		return;					\
	}						\
} while (0)

#pragma GCC diagnostic pop

#endif
