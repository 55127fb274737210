// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "workload.h"

/* A remove_between covers 1 to this many keys, so that it often finds none. */
#define MAX_SPAN 4

/* A call on an ip set covers 1 to 2^this many keys, and most often few. */
#define MAX_RUN_BITS 3

/* One lookup in this many is of a range. The others are of one address. */
#define RANGE_LOOKUP_PERIOD 4

/* One condition in this many is made to fail. On cold keys hardly any would otherwise. */
#define WRONG_GUESS_PERIOD 4

enum role { ROLE_ADD, ROLE_REMOVE, ROLE_LOOKUP, ROLE_PEEK, ROLE_POP };

/* The mix keeps a map about half full. Both update roles have cmpxchg, so both waves do. */
static const uint8_t map_codes[][CODES_PER_ROLE] = {
	[ROLE_ADD] = { CONSET_OP_INSERT, CONSET_OP_STORE, CONSET_OP_STORE, CONSET_OP_CMPXCHG },
	[ROLE_REMOVE] = {
		CONSET_OP_ERASE, CONSET_OP_ERASE, CONSET_OP_ERASE_IF_EQUAL, CONSET_OP_CMPXCHG,
	},
	[ROLE_LOOKUP] = { CONSET_OP_LOOKUP, CONSET_OP_LOOKUP, CONSET_OP_LOOKUP, CONSET_OP_LOOKUP },
};

static const uint8_t set_codes[] = {
	[ROLE_ADD] = CONSET_OP_ADD,
	[ROLE_REMOVE] = CONSET_OP_REMOVE,
	[ROLE_LOOKUP] = CONSET_OP_CONTAINS,
};

/* The operation for @role in @slot. If the algorithm lacks it, a simpler one stands in. */
static uint8_t code_for(const struct workload *load, uint32_t features, enum role role,
			unsigned int slot)
{
	const bool bounded = load->bounded && slot % 2;

	if (role == ROLE_POP && features & CONSET_FEATURE_REMOVE_GE)
		return bounded ? CONSET_OP_REMOVE_BETWEEN : CONSET_OP_REMOVE_GE;
	if (role >= ROLE_PEEK && bounded && features & CONSET_FEATURE_PREV)
		return CONSET_OP_PREV;
	if (role >= ROLE_PEEK && features & CONSET_FEATURE_NEXT)
		return CONSET_OP_NEXT;
	role = MIN(role, ROLE_LOOKUP);
	return workload_is_map(load) ? map_codes[role][slot % CODES_PER_ROLE] : set_codes[role];
}

static enum role role_of(const struct workload *load, enum wave_phase phase, unsigned int slot)
{
	const unsigned int half_percents = slot / CODES_PER_ROLE;

	if (half_percents < load->updates)
		return phase == WAVE_DRAIN ? ROLE_REMOVE : ROLE_ADD;
	if (half_percents < 2 * load->updates)
		return phase == WAVE_GROW ? ROLE_ADD : ROLE_REMOVE;
	if (half_percents < 2 * load->updates + load->ordered)
		return ROLE_PEEK;
	if (half_percents < 2 * (load->updates + load->ordered))
		return phase == WAVE_GROW ? ROLE_PEEK : ROLE_POP;
	return ROLE_LOOKUP;
}

void op_source_init(struct op_source *source, const struct workload *load, uint32_t features,
		    unsigned int thread)
{
	*source = (struct op_source){
		.load = load,
		.random = random_stream(load->seed, thread + 1),
		.last_value = load->initial + 1 + thread,
	};
	for (enum wave_phase phase = 0; phase < NR_WAVE_PHASES; phase++)
		for (unsigned int slot = 0; slot < sizeof(source->codes[0]); slot++)
			source->codes[phase][slot] =
				code_for(load, features, role_of(load, phase, slot), slot);
	for (int i = 0; i < NR_RECENT_PAIRS; i++)
		source->recent[i].key = workload_key(load, 0);
	if (workload_is_ip(load))
		source->cells = cells_for(load->range);
}

/*
 * No value is stored twice, so a value that a call finds names the call that stored it. The
 * prefill has 1 to load->initial, and each thread has its own residue above that.
 */
static uint64_t unique_value(struct op_source *source)
{
	return source->last_value += source->load->threads;
}

static void remember(struct op_source *source, uint64_t key, uint64_t value)
{
	source->recent[source->oldest] = (struct conset_pair){ key, value };
	source->oldest = (source->oldest + 1) % NR_RECENT_PAIRS;
}

/* Aims @call at a recent pair, and returns the pair. A wrong guess is off by one. */
static struct conset_pair *add_condition(struct op_source *source, struct conset_call *call)
{
	struct conset_pair *const pair =
		&source->recent[random_below(&source->random, NR_RECENT_PAIRS)];

	call->key = pair->key;
	call->expected = pair->value;
	if (!random_below(&source->random, WRONG_GUESS_PERIOD))
		call->expected--;
	return pair;
}

/* Remembers stores as it draws them, since a batch's results come too late for its own calls. */
struct conset_call op_source_next_wide(struct op_source *source, enum wave_phase phase)
{
	const struct workload *const load = source->load;
	const uint64_t index = workload_draw_index(load, &source->random);
	const uint32_t code = op_source_draw_code(source, phase);
	struct conset_call call = { .key = workload_key(load, index), .code = code };
	struct conset_pair *pair;
	uint64_t span;

	switch (code) {
	case CONSET_OP_REMOVE_BETWEEN:
		span = random_below(&source->random, MAX_SPAN);
		call.to = workload_key(load, index + MIN(span, load->range - 1 - index));
		break;
	case CONSET_OP_INSERT:
		call.value = unique_value(source);
		break;
	case CONSET_OP_STORE:
		call.value = unique_value(source);
		remember(source, call.key, call.value);
		break;
	case CONSET_OP_CMPXCHG:
		call.value = unique_value(source);
		pair = add_condition(source, &call);
		if (call.expected == pair->value)
			pair->value = call.value;
		break;
	case CONSET_OP_ERASE_IF_EQUAL:
		add_condition(source, &call);
		break;
	}
	return call;
}

static void put_range(struct batch batch, size_t i, struct conset_call call,
		      struct address_range range)
{
	batch.calls[i] = call;
	batch.ranges[i] = (struct conset_range_call){ .code = call.code };
	address_range_to(range, &batch.ranges[i].range);
}

/* A lookup of one address takes an edge of its cell, where a wrong bound would show. */
void op_source_put_range(struct op_source *source, enum wave_phase phase, struct batch batch,
			 size_t i)
{
	uint64_t *const random = &source->random;
	const uint64_t key = workload_draw_index(source->load, random);
	const uint32_t code = op_source_draw_code(source, phase);
	const bool is_point = code == CONSET_OP_CONTAINS &&
			      random_below(random, RANGE_LOOKUP_PERIOD);
	const uint64_t run_bits = is_point ? 0 : random_below(random, MAX_RUN_BITS + 1);
	const uint64_t reach = key + random_below(random, 1U << run_bits);
	const uint64_t to = MIN(reach, cells_family(&source->cells, key)->last_key);
	struct address_range range = cells_range(&source->cells, key, to);

	if (is_point && random_below(random, 2))
		range.first = range.last;
	else if (is_point)
		range.last = range.first;
	put_range(batch, i, (struct conset_call){ .key = key, .to = to, .code = code }, range);
}

/* These are mostly other threads' values, so that threads race on the same condition. */
void op_source_observe(struct op_source *source, const struct conset_call *call)
{
	if (call->result == CONSET_FOUND)
		remember(source, call->key, call->value);
}

/*
 * Two threads share each CPU, so that calls are also preempted halfway. There are no batches,
 * because the checker would take a batch's calls as concurrent and so miss stale results.
 */
struct workload workload_contended(const struct workload *load)
{
	return (struct workload){
		.type = load->type,
		.type_name = load->type_name,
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
struct batch workload_prefill(const struct workload *load)
{
	const struct batch batch = batch_new(load->initial, load->type != CONSET_TYPE_SET,
					     workload_is_ip(load));
	const struct cells cells = cells_for(load->range);
	const uint32_t code = code_for(load, 0, ROLE_ADD, 0);
	uint64_t random = random_stream(load->seed, 0);
	uint64_t top = load->range, excess = 0;

	for (uint64_t i = 0; i < load->initial; i++) {
		struct conset_call call = { .value = i + 1, .code = code };
		uint64_t width = load->range / load->initial;

		excess += load->range % load->initial;
		if (excess >= load->initial) {
			excess -= load->initial;
			width++;
		}
		top -= width;
		call.key = workload_key(load, top + random_below(&random, width));
		if (batch.ranges) {
			call.to = call.key;
			put_range(batch, i, call, cells_range(&cells, call.key, call.to));
		} else {
			batch_put(batch, i, call);
		}
	}
	return batch;
}
