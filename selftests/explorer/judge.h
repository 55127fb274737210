/* SPDX-License-Identifier: GPL-2.0 */
/* Checks the record of an execution against the set's guarantees. */
#ifndef EXPLORER_JUDGE_H
#define EXPLORER_JUDGE_H

#include "host.h"

/* Fails unless the calls are linearizable, the scans are right, and the set ends as @contents. */
void judge(const struct conset_algo *algo, const struct dump *contents);

#endif
