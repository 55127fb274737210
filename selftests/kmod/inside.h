/* SPDX-License-Identifier: GPL-2.0 */
/* For the tests that look into a set or a map. */
#ifndef CONSET_TEST_INSIDE_H
#define CONSET_TEST_INSIDE_H

#include "core/set.h"

/* @set is a set, a map or a map of objects. No replace may run. */
static inline struct conset_contents *contents_in(void *set)
{
	return rcu_dereference_protected(((struct conset *)set)->contents, true);
}

#endif
