/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_TEST_H
#define CONSET_TEST_H

#include <linux/conset.h>
#include <linux/printk.h>

/* Fails the running test unless @condition holds. Safe in any context. */
#define EXPECT(condition) test_expect(condition, __FILE__ ":" __stringify(__LINE__) ": " #condition)

bool test_expect(bool holds, const char *what);

/* Each test gets an empty set, and the name of its algorithm. */
void test_basics(struct conset *set, const char *algo);
void test_many(struct conset *set, const char *algo);
void test_names(struct conset *set, const char *algo);
void test_publish(struct conset *set, const char *algo);
void test_replace(struct conset *set, const char *algo);
void test_backlog(struct conset *set, const char *algo);
void test_stall(struct conset *set, const char *algo);
void test_object_calls(struct conset *set, const char *algo);
void test_object_threads(struct conset *set, const char *algo);
void test_threads(struct conset *set, const char *algo);
void test_hardirq(struct conset *set, const char *algo);
void test_nmi(struct conset *set, const char *algo);
void test_full(struct conset *set, const char *algo);
void test_chains(struct conset *set, const char *algo);
void test_empty_table(struct conset *set, const char *algo);
void test_new_payer(struct conset *set, const char *algo);
void test_fill_named(struct conset *set, const char *algo);
void test_features(struct conset *set, const char *algo);
void test_hang_up(struct conset *set, const char *algo);

/* A fixed sequence for each seed. */
static inline u32 next_random(u32 *seed, u32 bound)
{
	*seed = *seed * 1664525 + 1013904223;
	return (*seed >> 8) % bound;
}

#endif
