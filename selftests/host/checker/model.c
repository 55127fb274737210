// SPDX-License-Identifier: GPL-2.0
/* apply() says what a call does, independently of call_saw() and call_left(). */
#include <string.h>
#include <sys/param.h>

#include "common/random.h"
#include "model.h"

#define MAX_THREADS 16

static bool has(const struct model *model, uint64_t key)
{
	return key < MODEL_KEYS && (model->keys >> key & 1);
}

static void put(struct model *model, uint64_t key, bool present, uint64_t value)
{
	model->keys = (model->keys & ~(1ULL << key)) | (uint64_t)present << key;
	model->values[key] = present ? value : 0;
}

/* The key that the call is about, which may be absent. */
static uint64_t seek(const struct model *model, const struct call *call)
{
	uint64_t key = call->key;

	while (call_is_ordered(call) && key < MODEL_KEYS && !has(model, key))
		key += call->op == CALL_PREV ? -1 : 1;
	return call->op == CALL_REMOVE_BETWEEN && key > call->to ? MODEL_KEYS : key;
}

/* Runs the call, and fills in its result. */
static void apply(struct model *model, struct call *call)
{
	const uint64_t key = seek(model, call);
	const bool found = has(model, key), equal = found && model->values[key] == call->expected;
	const unsigned int op = 1U << call->op;
	const unsigned int storing = OP(STORE) | (found ? 0 : OP(ADD) | OP(INSERT)) |
				     (equal ? OP(CMPXCHG) : 0);
	const unsigned int removing = OP(REMOVE) | OP(REMOVE_GE) | OP(REMOVE_BETWEEN) | OP(ERASE) |
				      (equal ? OP(ERASE_IF_EQUAL) : 0);

	call->result = found != (call->op == CALL_ADD);
	call->found = found && call_is_ordered(call) ? key : 0;
	call->found_value = found ? model->values[key] : 0;
	if (op & storing)
		put(model, key, true, call->value);
	else if (found && (op & removing))
		put(model, key, false, 0);
}

static bool same_result(const struct call *a, const struct call *b)
{
	return a->result == b->result &&
	       (!a->result || (a->found == b->found && a->found_value == b->found_value));
}

/* A state from which no order works, cached so that it is seldom tried twice. */
struct dead_end {
	uint64_t round;
	uint32_t done;
	struct model model;
};

struct brute_force {
	const struct calls *calls;
	const struct model *final;
	struct dead_end dead_ends[4093];
	uint64_t round;
};

static bool same_model(const struct model *a, const struct model *b)
{
	return !memcmp(a, b, sizeof(*a));
}

static bool can_finish(struct brute_force *brute, uint32_t done, const struct model *model)
{
	struct dead_end *const dead_end = &brute->dead_ends[done % ARRAY_SIZE(brute->dead_ends)];
	const struct calls *const calls = brute->calls;
	uint64_t first_end = UINT64_MAX;

	if (dead_end->round == brute->round && dead_end->done == done &&
	    same_model(&dead_end->model, model))
		return false;
	for (size_t i = 0; i < calls->count; i++)
		if (!(done >> i & 1))
			first_end = MIN(first_end, calls->at[i].end);
	if (first_end == UINT64_MAX && (!brute->final || same_model(model, brute->final)))
		return true;
	for (size_t i = 0; i < calls->count; i++) {
		const struct call *call = &calls->at[i];
		struct model after;
		struct call ideal;

		if (done >> i & 1 || call->start > first_end ||
		    (call->chained && !(done << 1 >> i & 1)))
			continue;
		after = *model;
		ideal = *call;
		apply(&after, &ideal);
		if ((call->pending || call->unknown || same_result(&ideal, call)) &&
		    can_finish(brute, done | 1U << i, &after))
			return true;
	}
	*dead_end = (struct dead_end){ brute->round, done, *model };
	return false;
}

bool can_linearize(const struct calls *calls, const struct model *final)
{
	static struct brute_force brute;

	brute.calls = calls;
	brute.final = final;
	brute.round++;
	return can_finish(&brute, 0, &(struct model){ 0 });
}

struct simulation {
	const struct workload *workload;
	uint64_t *random;
	struct calls calls;
	struct model model;
};

/* A thread of a simulation, and its batch: calls.at[first] up to [end]. */
struct runner {
	size_t first, next, end;
};

/* A unique value is the index of the call that stores it, so values near @index are likely. */
static uint64_t likely_value(const struct workload *workload, size_t index, uint64_t *random)
{
	if (workload->values)
		return random_below(random, workload->values);
	return index + 2 - random_below(random, MIN(index + 3, 4 * workload->range + 4));
}

static void begin_batch(struct simulation *sim, struct runner *runner, struct call call)
{
	const struct workload *workload = sim->workload;
	uint64_t *const random = sim->random;

	runner->first = sim->calls.count;
	runner->next = sim->calls.count;
	call.map = workload->ops & MAP_OPS;
	call.end = UINT64_MAX;
	call.pending = true;
	call.result = true;
	for (uint64_t n = 1 + random_below(random, workload->batch); n--; call.chained = true) {
		do
			call.op = random_below(random, NR_CALL_OPS);
		while (!(workload->ops >> call.op & 1));
		call.key = random_below(random, workload->range);
		if (call.map)
			call.value = workload->values ? random_below(random, workload->values) :
							sim->calls.count;
		if (call.op == CALL_REMOVE_BETWEEN)
			call.to = random_below(random, workload->range + 1);
		else
			call.expected = likely_value(workload, sim->calls.count, random);
		calls_add(&sim->calls, &call);
	}
	runner->end = sim->calls.count;
}

static void run_call(struct simulation *sim, struct call *call)
{
	/* Let most comparisons succeed. */
	if (call_has_expected(call) && random_below(sim->random, 2))
		call->expected = sim->model.values[call->key];
	apply(&sim->model, call);
}

static void end_batch(struct simulation *sim, struct runner *runner, uint64_t end)
{
	for (struct call *call = sim->calls.at + runner->first; call < sim->calls.at + runner->end;
	     call++) {
		call->end = end;
		call->pending = end == UINT64_MAX;
		if (sim->workload->unknown && !call->pending && call->op != CALL_CONTAINS)
			call->unknown = random_below(sim->random, 100) < sim->workload->unknown;
		call->result |= call->pending || call->unknown;
	}
	*runner = (struct runner){ 0 };
}

struct calls simulate(const struct workload *workload, uint64_t *random, struct model *final)
{
	struct simulation sim = { workload, random };
	struct runner runners[MAX_THREADS] = { 0 };
	unsigned int busy = 0;
	uint64_t now = 0;

	while (sim.calls.count < workload->calls || busy) {
		const uint32_t thread = random_below(random, workload->threads);
		struct runner *runner = &runners[thread];
		const bool dies = random_below(random, 200) < workload->pending;

		now += random_below(random, 4) != 0;
		if (runner->first == runner->end && sim.calls.count < workload->calls) {
			begin_batch(&sim, runner, (struct call){ .start = now, .thread = thread });
			busy++;
		} else if (runner->next < runner->end && !dies) {
			run_call(&sim, &sim.calls.at[runner->next++]);
		} else if (runner->first < runner->end) {
			end_batch(&sim, runner, dies ? UINT64_MAX : now);
			busy--;
		}
	}
	if (final)
		*final = sim.model;
	return sim.calls;
}

void falsify(struct calls *calls, size_t first, const struct workload *workload, uint64_t *random)
{
	const size_t index = first + random_below(random, calls->count - first);
	struct call *const call = &calls->at[index];

	if (call->pending)
		return;
	if (call->unknown) {
		call->op = call->op == CALL_ADD ? CALL_REMOVE : CALL_ADD;
		return;
	}
	call->result = call->map || call_is_ordered(call) ? random_below(random, 4) != 0 :
							    !call->result;
	call->found_value = call->map ? likely_value(workload, index, random) : 0;

	/* Only now and then a key out of bounds, which is too plainly wrong. */
	for (int tries = 0; call_is_ordered(call) && tries < 4; tries++) {
		call->found = random_below(random, workload->range);
		if (call_covers(call, call->found))
			break;
	}
}

void falsify_model(struct model *model, const struct workload *workload, uint64_t *random)
{
	const uint64_t key = random_below(random, workload->range);
	const bool map = workload->ops & MAP_OPS;

	put(model, key, !has(model, key) || (map && random_below(random, 2)),
	    map ? likely_value(workload, workload->calls, random) : 0);
}
