/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Skewed draws: the n-th hottest of "range" indexes comes in proportion to 1 / n^exponent.
 *
 * A draw is part of the loop that is timed, so it takes a few integer operations. The ranks
 * are grouped in bands, 64 for each power of two. A draw picks a band by its weight, and then
 * any rank in it. The first 127 ranks have a band each, and so their exact share.
 */
#ifndef CONSET_ZIPF_H
#define CONSET_ZIPF_H

#include <stdint.h>

#define ZIPF_MAX_EXPONENT 10

struct zipf;

/* The caller frees the result, whose size does not depend on @range. Threads may share it. */
struct zipf *zipf_new(uint64_t range, double exponent);

/* Returns a rank, where 0 is the hottest. @random is a state for random_next(). */
uint64_t zipf_draw_rank(const struct zipf *zipf, uint64_t *random);

/* Maps the ranks one to one onto 0 to range - 1, with the hot ones far apart. */
uint64_t zipf_index_of(const struct zipf *zipf, uint64_t rank);

#endif
