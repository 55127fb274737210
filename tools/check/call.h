/* SPDX-License-Identifier: GPL-2.0 */
/* One call on a set, as its caller saw it. A history is a list of these. */
#ifndef CONSET_CALL_H
#define CONSET_CALL_H

#include <stdbool.h>
#include <stdint.h>

enum call_op {
	CALL_ADD,
	CALL_REMOVE,
	CALL_CONTAINS,
	CALL_NEXT,
	CALL_REMOVE_GE,
};

/* Call A precedes call B if A's end is below B's start. */
struct call {
	uint64_t start;
	uint64_t end;		/* unused if pending */
	uint64_t key;		/* for next and remove_ge, the lower bound */
	uint64_t found;		/* what a successful next or remove_ge returned */
	uint32_t thread;
	uint8_t op;		/* enum call_op */
	bool result;		/* true, or a key was found; unused if pending */
	bool pending;		/* never returned: it took effect or did not */
	bool chained;		/* ran after its thread's previous call, in one batch */
};

#endif
