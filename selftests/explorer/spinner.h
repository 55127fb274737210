/* SPDX-License-Identifier: GPL-2.0 */
/* A set whose adds spin, for the tests of the explorer itself. */
#ifndef EXPLORER_SPINNER_H
#define EXPLORER_SPINNER_H

#include "algo/algo.h"

extern const struct conset_algo spinner_algo;

#endif
