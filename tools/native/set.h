/* SPDX-License-Identifier: GPL-2.0 */
/*
 * module/algo/ in a process, for benchmarks. The calls have the same barriers and the same
 * quota as in the kernel. A full set or a lack of memory ends the program.
 */
#ifndef NATIVE_SET_H
#define NATIVE_SET_H

#include <linux/types.h>

struct native_set;

/*
 * A thread makes its set calls between these two. Blocking there would stall grace periods.
 * So would a long run of lookups without cond_resched().
 */
void native_thread_enter(void);
void native_thread_leave(void);

/* Returns NULL if there is no such algorithm. */
struct native_set *native_create(const char *algo);
/* The set must be empty, and no other thread may be using it. */
void native_destroy(struct native_set *set);
/* Waits until no upkeep is due or running. No update may run meanwhile. */
void native_settle(struct native_set *set);

bool native_add(struct native_set *set, u64 key);
bool native_remove(struct native_set *set, u64 key);
bool native_contains(struct native_set *set, u64 key);

/* These take CONSET_BATCH_KEYS at most. */
void native_warm(struct native_set *set, const u64 *keys, unsigned int count);
u32 native_contains_many(struct native_set *set, const u64 *keys, unsigned int count);

#endif
