/* SPDX-License-Identifier: GPL-2.0 */
/* Judges a history against a sequential model of a set and the source of its replaces. */
#ifndef EXPLORER_CORE_MODEL_H
#define EXPLORER_CORE_MODEL_H

#include "calls.h"

/* Fails unless some order of the recorded calls gives their results, and ends in @contents. */
void model_judge(const struct scenario *scenario, const struct contents *contents);

#endif
