/* SPDX-License-Identifier: GPL-2.0 */
/* Three ways to choose the schedules of a scenario. */
#ifndef EXPLORER_EXPLORE_H
#define EXPLORER_EXPLORE_H

#include "scenario.h"

/* Runs every schedule that has at most @max_preemptions. */
void explore_all(const struct scenario *scenario, unsigned int max_preemptions);

void explore_randomly(const struct scenario *scenario, unsigned int nr_schedules, u64 *random);

/* Replays a schedule that a failure printed, then runs to the end without preemptions. */
void explore_one(const struct scenario *scenario, const char *text);

#endif
