// SPDX-License-Identifier: GPL-2.0
/* What a stalled call costs a list with reference counts, at a size that no other test reaches. */
#include <stdlib.h>

#include "algo/list/harris_rc.c"	/* NOLINT(bugprone-suspicious-include) */
#undef __printf	/* the harness has its own */
#include "kselftest_harness.h"

#define CAPACITY	1000
#define MOST_NODES	(2 * CAPACITY + (1 << 18))

static struct counted_node *memory;
static int nr_taken, nr_freed;

int conset_reserve(struct conset_update *update, unsigned int nr_nodes)
{
	return 0;
}

u32 conset_most_keys(struct conset_update *update)
{
	return CAPACITY;
}

void *conset_take_node(struct conset_update *update)
{
	return &memory[nr_taken++];
}

void conset_free_node(struct conset_update *update, void *node)
{
	nr_freed++;
}

FIXTURE(list) {
	struct counted_list list;
};

FIXTURE_SETUP(list)
{
	memory = calloc(MOST_NODES, sizeof(*memory));
	ASSERT_NE(NULL, memory);
	ASSERT_EQ(0, counted_init(&self->list, NULL));
	ASSERT_EQ(0, harris_rc_add(&self->list, 0, NULL));
}

FIXTURE_TEARDOWN(list)
{
	counted_destroy(&self->list, NULL);
	EXPECT_EQ(nr_taken, nr_freed);
	free(memory);
}

/* Uses the list as a queue of one key, so that each removed node points to the next. */
static int step(struct counted_list *list, u64 key)
{
	return harris_rc_add(list, key + 1, NULL) ?: !harris_rc_remove(list, key, NULL);
}

TEST_F(list, removed_nodes_are_reused)
{
	for (u64 key = 0; key < 1000; key++)
		ASSERT_EQ(0, step(&self->list, key));
	EXPECT_EQ(2, nr_taken);
}

TEST_F(list, a_stalled_call_stops_adds_at_the_limit_and_then_frees_the_chain)
{
	const struct window stalled = find(&self->list, 0);
	u64 key = 0;

	while (key < MOST_NODES - 1)
		ASSERT_EQ(0, step(&self->list, key++));
	EXPECT_EQ(-ENOSPC, step(&self->list, key));
	EXPECT_TRUE(harris_rc_contains(&self->list, key));

	release(&self->list, stalled);
	EXPECT_EQ(0, step(&self->list, key));
	EXPECT_EQ(MOST_NODES, nr_taken);
}

TEST_HARNESS_MAIN
