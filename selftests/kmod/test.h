/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_TEST_H
#define CONSET_TEST_H

#include <linux/conset.h>
#include <linux/jiffies.h>
#include <linux/printk.h>
#include <linux/sched.h>

/* Only ends a test that has failed. */
#define PATIENCE (120 * HZ)

/* Fails the running test unless @condition holds. Safe in any context. */
#define EXPECT(condition) test_expect(condition, __FILE__ ":" __stringify(__LINE__) ": " #condition)

bool test_expect(bool holds, const char *what);
bool test_has_failed(void);

/* For each turn of a loop that waits for a condition. Yields, and fails the test at @deadline. */
#define may_go_on(deadline) \
	(cond_resched(), EXPECT(time_before(jiffies, deadline)) && !test_has_failed())

void run_pair(void (*first)(void *arg), void (*second)(void *arg), void *arg);
bool watch_writes(const void *word, size_t bytes, void (*handler)(void));
void stop_watching(void);

/* Each test gets an empty set, and the name of its algorithm. */
void test_basics(struct conset *set, const char *algo);
void test_many(struct conset *set, const char *algo);
void test_names(struct conset *set, const char *algo);
void test_pins(struct conset *set, const char *algo);
void test_publish(struct conset *set, const char *algo);
void test_replace(struct conset *set, const char *algo);
void test_backlog(struct conset *set, const char *algo);
void test_stall(struct conset *set, const char *algo);
void test_object_calls(struct conset *set, const char *algo);
void test_object_threads(struct conset *set, const char *algo);
void test_threads(struct conset *set, const char *algo);
void test_map_creation(struct conset *set, const char *algo);
void test_map_calls(struct conset *set, const char *algo);
void test_map_many(struct conset *set, const char *algo);
void test_map_names(struct conset *set, const char *algo);
void test_order(struct conset *set, const char *algo);
void test_map_order(struct conset *set, const char *algo);
void test_object_map(struct conset *set, const char *algo);
void test_object_race(struct conset *set, const char *algo);
void test_object_readers(struct conset *set, const char *algo);
void test_destroy(struct conset *set, const char *algo);
void test_destroy_resizing(struct conset *set, const char *algo);
void test_destroy_reader(struct conset *set, const char *algo);
void test_full(struct conset *set, const char *algo);
void test_chains(struct conset *set, const char *algo);
void test_empty_table(struct conset *set, const char *algo);
void test_new_payer(struct conset *set, const char *algo);
void test_fill_named(struct conset *set, const char *algo);
void test_features(struct conset *set, const char *algo);
void test_hang_up(struct conset *set, const char *algo);
void test_ip_creation(struct conset *set, const char *algo);
void test_ip_blocks(struct conset *set, const char *algo);
void test_ip_calls(struct conset *set, const char *algo);
void test_ip_scan(struct conset *set, const char *algo);
void test_ip_names(struct conset *set, const char *algo);
void test_expiring_creation(struct conset *set, const char *algo);
void test_expiring_calls(struct conset *set, const char *algo);
void test_expiring_full(struct conset *set, const char *algo);

struct context;
enum subject_type;
void test_context(const char *algo, enum subject_type type, const struct context *context,
		  const char *forced_row);

/* A fixed sequence for each seed. */
static inline u32 next_random(u32 *seed, u32 bound)
{
	*seed = *seed * 1664525 + 1013904223;
	return (*seed >> 8) % bound;
}

#endif
