/* SPDX-License-Identifier: GPL-2.0 */
/* Holds the record of an execution against the set's promises. */
#ifndef EXPLORER_JUDGE_H
#define EXPLORER_JUDGE_H

#include "host.h"

/* Fails unless the calls are linearizable, the scans right, and @contents what is left. */
void judge(const struct conset_algo *algo, const struct dump *contents);

#endif
