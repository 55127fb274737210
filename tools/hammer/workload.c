// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "common/fatal.h"
#include "workload.h"

static uint8_t *fill_slots(uint8_t *slot, enum conset_op_code code, unsigned int count)
{
	memset(slot, code, count);
	return slot + count;
}

void op_source_init(struct op_source *source, const struct workload *load, uint32_t features,
		    unsigned int thread)
{
	const uint8_t peek = features & CONSET_FEATURE_NEXT ? CONSET_OP_NEXT : CONSET_OP_CONTAINS;
	const uint8_t pop = features & CONSET_FEATURE_REMOVE_GE ? CONSET_OP_REMOVE_GE : peek;

	source->load = load;
	source->random = random_stream(load->seed, thread + 1);
	memset(source->codes, CONSET_OP_CONTAINS, sizeof(source->codes));
	for (enum wave_phase phase = 0; phase < NR_WAVE_PHASES; phase++) {
		const bool adds = phase != WAVE_DRAIN, removes = phase != WAVE_GROW;
		uint8_t *slot = source->codes[phase];

		slot = fill_slots(slot, adds ? CONSET_OP_ADD : CONSET_OP_REMOVE, load->updates);
		slot = fill_slots(slot, removes ? CONSET_OP_REMOVE : CONSET_OP_ADD, load->updates);
		slot = fill_slots(slot, peek, load->ordered);
		fill_slots(slot, removes ? pop : peek, load->ordered);
	}
}

/*
 * Two threads share each CPU, so that calls are also preempted halfway. There are no batches,
 * because the checker would take a batch's calls as concurrent and so miss stale results.
 */
struct workload workload_contended(const struct workload *load)
{
	return (struct workload){
		.range = 8,
		.initial = 4,
		.seed = load->seed,
		.seconds = MIN(load->seconds / 2, 1),
		.threads = MIN(MAX(2 * load->threads, 4), MAX_THREADS),
		.updates = 90,
		.batch = 1,
	};
}

/*
 * Cuts the range into equal parts and draws one key from each, which takes no
 * longer for a huge range. The keys descend, so that a list adds each at its head.
 */
struct conset_op *workload_prefill(const struct workload *load)
{
	struct conset_op *const ops = xcalloc(load->initial, sizeof(*ops));
	uint64_t random = random_stream(load->seed, 0);
	uint64_t top = load->range, excess = 0;

	for (uint64_t i = 0; i < load->initial; i++) {
		uint64_t width = load->range / load->initial;

		excess += load->range % load->initial;
		if (excess >= load->initial) {
			excess -= load->initial;
			width++;
		}
		top -= width;
		ops[i].code = CONSET_OP_ADD;
		ops[i].key = workload_key(load, top + random_below(&random, width));
	}
	return ops;
}
