/* SPDX-License-Identifier: GPL-2.0 */
/* What the threads do. The same seed gives each thread the same calls. */
#ifndef CONSET_WORKLOAD_H
#define CONSET_WORKLOAD_H

#include <conset.h>
#include <stdbool.h>

#include "common/random.h"
#include "zipf.h"

#define NR_OP_CODES (CONSET_OP_REMOVE_GE + 1)
#define MAX_THREADS 4096

struct workload {
	const uint64_t *keys;	/* ascending; NULL for the numbers below "range" */
	uint64_t range;		/* how many keys there are */
	struct zipf *zipf;	/* NULL to draw them evenly */
	double exponent;	/* of "zipf", or 0 */
	uint64_t initial;	/* how many of them the set starts with */
	uint64_t seed;
	double seconds;
	unsigned int threads;
	unsigned int updates;	/* percent */
	unsigned int ordered;	/* percent */
	unsigned int batch;
	bool waves;
};

/* With --waves, every update is an add for a while, and then every update is a remove. */
enum wave_phase { WAVE_NONE, WAVE_GROW, WAVE_DRAIN, NR_WAVE_PHASES };

/*
 * Draws operations from a table of 200 op codes. Each slot is half a percent, so that any
 * percentage of updates splits evenly into adds and removes.
 */
struct op_source {
	const struct workload *load;
	uint64_t random;
	uint8_t codes[NR_WAVE_PHASES][200];
};

/* @features are the algorithm's CONSET_FEATURE_* bits. */
void op_source_init(struct op_source *source, const struct workload *load, uint32_t features,
		    unsigned int thread);

static inline uint64_t workload_key(const struct workload *load, uint64_t index)
{
	return load->keys ? load->keys[index] : index;
}

static inline uint64_t workload_draw_index(const struct workload *load, uint64_t *random)
{
	if (load->zipf)
		return zipf_index_of(load->zipf, zipf_draw_rank(load->zipf, random));
	return random_below(random, load->range);
}

static inline struct conset_op op_source_next(struct op_source *source, enum wave_phase phase)
{
	const uint64_t index = workload_draw_index(source->load, &source->random);
	const uint64_t slot = random_below(&source->random, sizeof(source->codes[0]));

	return (struct conset_op){
		.key = workload_key(source->load, index),
		.code = source->codes[phase][slot],
	};
}

/* The workload of the contended phase that follows @load, in which updates collide often. */
struct workload workload_contended(const struct workload *load);

/* Returns load->initial adds of distinct keys, for the caller to free. */
struct conset_op *workload_prefill(const struct workload *load);

#endif
