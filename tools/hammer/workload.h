/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the threads do. The same seed gives each thread the same calls, except that a conditional
 * call on a map takes its key and its condition from the thread's earlier results.
 */
#ifndef CONSET_WORKLOAD_H
#define CONSET_WORKLOAD_H

#include "batch.h"
#include "cells.h"
#include "common/random.h"
#include "zipf.h"

#define MAX_THREADS 4096

struct workload {
	enum conset_type type;
	const char *type_name;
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
	bool bounded;		/* the ordered calls include prev and remove_between */
	bool waves;
};

static inline bool workload_is_map(const struct workload *load)
{
	return load->type == CONSET_TYPE_MAP;
}

static inline bool workload_is_ip(const struct workload *load)
{
	return load->type == CONSET_TYPE_IP;
}

/* Whether the calls need more than struct conset_op holds. */
static inline bool workload_is_wide(const struct workload *load)
{
	return load->type != CONSET_TYPE_SET || load->bounded;
}

static inline uint64_t workload_max_capacity(const struct workload *load,
					     const struct conset_algo_info *algo)
{
	return algo->max_capacity / (workload_is_ip(load) ? 4 : workload_is_map(load) ? 2 : 1);
}

/* With --waves, no update removes a key for a while, and then no update adds one. */
enum wave_phase { WAVE_NONE, WAVE_GROW, WAVE_DRAIN, NR_WAVE_PHASES };

/* A call has a role, such as adding a key, which up to this many operations take turns to fill. */
#define CODES_PER_ROLE 4

/* So few that even on hot keys a remembered value is often still current. */
#define NR_RECENT_PAIRS 4

/*
 * Draws operations from a table of op codes. Each CODES_PER_ROLE slots are half a percent, so
 * that any percentage of updates splits evenly into adds and removes.
 */
struct op_source {
	const struct workload *load;
	uint64_t random;
	uint8_t codes[NR_WAVE_PHASES][200 * CODES_PER_ROLE];

	/* For a map */
	uint64_t last_value;
	struct conset_pair recent[NR_RECENT_PAIRS];	/* what the thread saw or stored */
	unsigned int oldest;				/* an index of "recent" */

	struct cells cells;				/* for an ip set */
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

static inline uint32_t op_source_draw_code(struct op_source *source, enum wave_phase phase)
{
	return source->codes[phase][random_below(&source->random, sizeof(source->codes[0]))];
}

static inline struct conset_op op_source_next(struct op_source *source, enum wave_phase phase)
{
	const uint64_t index = workload_draw_index(source->load, &source->random);

	return (struct conset_op){
		.key = workload_key(source->load, index),
		.code = op_source_draw_code(source, phase),
	};
}

/* Like op_source_next(), for a wide workload. */
struct conset_call op_source_next_wide(struct op_source *source, enum wave_phase phase);

/* Draws the @i-th call of a batch for an ip set. */
void op_source_put_range(struct op_source *source, enum wave_phase phase, struct batch batch,
			 size_t i);

/* Separate loops, since a detour through struct conset_call would cost more than the draw. */
static inline void op_source_fill(struct op_source *source, enum wave_phase phase,
				  struct batch batch, size_t count)
{
	if (batch.ranges)
		for (size_t i = 0; i < count; i++)
			op_source_put_range(source, phase, batch, i);
	else if (batch.is_wide)
		for (size_t i = 0; i < count; i++)
			batch.calls[i] = op_source_next_wide(source, phase);
	else
		for (size_t i = 0; i < count; i++)
			batch.ops[i] = op_source_next(source, phase);
}

/* Learns a value from a call that has run on a map, for later conditions. */
void op_source_observe(struct op_source *source, const struct conset_call *call);

/* The workload of the contended phase that follows @load, in which updates collide often. */
struct workload workload_contended(const struct workload *load);

/* Returns load->initial adds or inserts of distinct keys. */
struct batch workload_prefill(const struct workload *load);

#endif
