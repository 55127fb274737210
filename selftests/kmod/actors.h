/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Actors that call one set, of any type, at the same time, and still know what each call must
 * return. The keys come in slots, and each actor owns one key of each slot. So the actors' keys
 * are neighbours, and share nodes.
 *
 *	slot	0         1         ...  8
 *	key	0 1 2 3   . 5 6 7   ...  32 33 34 35
 *	owner	- a b c     a b c        -  a  b  c	("-" is a permanent key)
 *
 * After the slots come a last permanent key, a key that all add and remove, and in a map
 * a counter that all raise.
 */
#ifndef CONSET_TEST_ACTORS_H
#define CONSET_TEST_ACTORS_H

#include <linux/bitmap.h>

#include "subject.h"

enum role { VICTIM, PEER, VISITOR, NR_ACTORS };

#define KEYS_PER_SLOT	(NR_ACTORS + 1)
#define MOST_SLOTS	512
#define STRIDE		8	/* every eighth slot has a permanent key */
#define SCAN_ROOM	(KEYS_PER_SLOT * STRIDE + 1)

struct actor {
	struct cast *cast;
	enum role role;
	gfp_t gfp;
	u32 seed;
	DECLARE_BITMAP(present, MOST_SLOTS);
	unsigned long nr_adds, nr_failed_adds, nr_raises;
	long shared_balance;		/* its adds of the shared key, less its removes */
	struct conset_pair pairs[SCAN_ROOM];
};

struct cast {
	struct subject subject;
	unsigned int nr_slots, capacity;
	struct actor actors[NR_ACTORS];
};

bool cast_create(struct cast *cast, const char *algo, enum subject_type type, bool scales);
void cast_check_and_destroy(struct cast *cast);

void actor_update(struct actor *actor, unsigned int slot, bool is_growing);
void actor_update_shared(struct actor *actor);
void actor_look_up(struct actor *actor, unsigned int slot);
void actor_look_at_stopped_victim(struct actor *actor, unsigned int slot);

#endif
