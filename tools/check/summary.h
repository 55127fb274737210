/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_SUMMARY_H
#define CONSET_SUMMARY_H

#include "call.h"

/*
 * Shortens each long run of updates that pass one key from value to value, where no other call
 * mentions those values. The run's first and last updates stay, and one store with call.summary
 * set stands for the others. A linearizable history stays linearizable.
 */
void summarize_runs(struct calls *calls);

#endif
