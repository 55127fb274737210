/* SPDX-License-Identifier: GPL-2.0 */
/* Random scenarios, with more threads, calls and keys than can be explored in full. */
#ifndef EXPLORER_GENERATE_H
#define EXPLORER_GENERATE_H

#include "scenario.h"

void generate_scenario(struct scenario *scenario, const struct conset_algo *algo, bool failing,
		       u64 *random);

#endif
