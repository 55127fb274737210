/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Checks each key of a map separately. Every call must return, and no value may be stored
 * twice at one key. Without ordered calls, that is a complete check.
 */
#ifndef CONSET_BY_VALUE_H
#define CONSET_BY_VALUE_H

#include "call.h"

struct by_value;

struct by_value *by_value_new(void);
void by_value_free(struct by_value *check);

/* Like by_key_open() and by_key_close(). */
void by_value_open(struct by_value *check, const struct call *call);
bool by_value_close(struct by_value *check, uint64_t time);

/* After a violation: the key and the end of the call that could not close. */
uint64_t by_value_failed_key(const struct by_value *check);
uint64_t by_value_failed_time(const struct by_value *check);

#endif
