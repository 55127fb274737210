/* SPDX-License-Identifier: GPL-2.0 */
/* Every update of a map is a store or an erase, with a condition on what the key holds. */
#ifndef CONSET_CHANGE_H
#define CONSET_CHANGE_H

#include <linux/errno.h>
#include <linux/types.h>

/* What a key holds. The value is 0 in a set, and if the key is absent. */
struct conset_found {
	bool is_present;
	u64 value;
};

enum conset_condition {
	CONSET_IF_ABSENT = 1 << 0,
	CONSET_IF_PRESENT = 1 << 1,
	CONSET_IF_EQUAL = 1 << 2,	/* present, with the expected value */
	CONSET_IF_LESS = 1 << 3,	/* present, with a value below the new one */
	CONSET_ALWAYS = CONSET_IF_ABSENT | CONSET_IF_PRESENT,
};

struct conset_change {
	enum conset_condition condition;
	u64 expected;
	u64 value;	/* what a store writes */
	u64 old;	/* out: the value that the key had */
};

/* Returns 0 if @found meets the condition. The refusals are -ENOENT, and -EEXIST if present. */
static __always_inline int conset_judge(struct conset_change *change, struct conset_found found)
{
	change->old = found.value;
	if (!found.is_present)
		return change->condition & CONSET_IF_ABSENT ? 0 : -ENOENT;
	if (change->condition & CONSET_IF_EQUAL)
		return found.value == change->expected ? 0 : -EEXIST;
	if (change->condition & CONSET_IF_LESS)
		return found.value < change->value ? 0 : -EEXIST;
	return change->condition & CONSET_IF_PRESENT ? 0 : -EEXIST;
}

#endif /* CONSET_CHANGE_H */
