/* SPDX-License-Identifier: GPL-2.0 */
/* A hash for recognizing histories and heaps that have already been checked. */
#ifndef EXPLORER_DIGEST_H
#define EXPLORER_DIGEST_H

#include <stdint.h>

static inline uint64_t digest_add(uint64_t digest, uint64_t word)
{
	digest = (digest ^ word) * 0x9e3779b97f4a7c15;
	return (digest ^ digest >> 32) + 1;
}

#endif
