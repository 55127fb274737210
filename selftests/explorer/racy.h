/* SPDX-License-Identifier: GPL-2.0 */
/* A set that is wrong on purpose, for the tests of the explorer itself. */
#ifndef EXPLORER_RACY_H
#define EXPLORER_RACY_H

#include "algo/algo.h"

extern const struct conset_algo racy_algo;

#endif
