/* SPDX-License-Identifier: GPL-2.0 */
/* A sequential set or map, a brute-force checker on top of it, and random histories. */
#ifndef CONSET_CHECKER_MODEL_H
#define CONSET_CHECKER_MODEL_H

#include "check/call.h"

#define MODEL_KEYS 16

struct model {
	uint64_t keys;			/* a bit for each */
	uint32_t values[MODEL_KEYS];	/* 0 for an absent key */
};

/* Sets of enum call_op */
#define OP(name) (1U << CALL_##name)
#define SET_OPS (OP(ADD) | OP(REMOVE) | OP(CONTAINS))
#define MAP_OPS \
	(OP(LOOKUP) | OP(INSERT) | OP(STORE) | OP(CMPXCHG) | OP(ERASE) | OP(ERASE_IF_EQUAL))
#define UPWARD_OPS (OP(NEXT) | OP(REMOVE_GE))
#define ORDERED_OPS (UPWARD_OPS | OP(REMOVE_BETWEEN) | OP(PREV))

struct workload {
	unsigned int threads, calls, range;
	unsigned int ops;
	unsigned int pending;	/* percent */
	unsigned int batch;
	unsigned int values;	/* on a map, how many there are; 0 if each is stored only once */
	unsigned int unknown;	/* percent of the adds and removes */
};

/* Returns a linearizable history, sorted by start, in which stamps may be equal. */
struct calls simulate(const struct workload *workload, uint64_t *random, struct model *final);

/* Gives one of the calls from index @first on another result, which may still be possible. */
void falsify(struct calls *calls, size_t first, const struct workload *workload, uint64_t *random);

/* Changes what @model holds for one key. */
void falsify_model(struct model *model, const struct workload *workload, uint64_t *random);

#define BRUTE_FORCE_MAX 31

/* Tries every order, straight from the definition. Unless NULL, @final is how it must end. */
bool can_linearize(const struct calls *calls, const struct model *final);

#endif
