/* SPDX-License-Identifier: GPL-2.0 */
/* Sets built on the public API of the two object lists, ordered by a hash with many collisions. */
#ifndef EXPLORER_COLLIDING_H
#define EXPLORER_COLLIDING_H

#include "algo/algo.h"

#define NR_COLLIDING_ALGOS 2

/* At NULL if colliding.c did not compile. */
extern const struct conset_algo colliding_algos[NR_COLLIDING_ALGOS] __weak;

#endif
