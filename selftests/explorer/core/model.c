// SPDX-License-Identifier: GPL-2.0
/*
 * The histories are so short that the search simply tries every order that their times allow.
 * A replace is two steps: the first empties the source, and the second fills the set.
 *
 * An add may get ENOSPC if the keys, together with the updates that overlap it, fill the set.
 * An update that sleeps in the allocator meanwhile does not count. The key must be absent
 * after the add's last try for a ticket, or else the answer is EEXIST.
 */
#include <errno.h>

#include "model.h"
#include "report.h"

/* The rules that a second search drops, to tell which one the history breaks. */
enum leniency { STRICT, ANY_ENOSPC, ANY_SIZE };

struct state {
	struct contents keys;
	u64 in_transit[MAIN_THREAD + 1];	/* the keys that each thread's replace has taken */
	u64 done, half_done;			/* a bit for each call */
	bool is_hung_up;
};

static const struct scenario *scenario;
static const struct call_record *calls;
static unsigned int nr_calls;
static struct contents final;
static enum leniency leniency;

static bool may_hold_ticket(enum op op)
{
	return op_is_update(op) || op == OP_ADD_ATOMIC || op == OP_ADD_NOFAIL || op == OP_STAGE ||
	       op == OP_TAKE;
}

static unsigned int start_of(const struct call_record *call)
{
	const unsigned int last_try = quota_notes[call - calls].last_try;

	return call->error == ENOSPC && last_try ? last_try : call->start;
}

static unsigned int count_overlapping(const struct call_record *call)
{
	unsigned int count = 0;

	for (const struct call_record *other = calls; other < calls + nr_calls; other++)
		count += other != call && may_hold_ticket(other->action.op) &&
			 other->start < call->end && other->end > start_of(call) &&
			 !(quota_notes[call - calls].asleep & BIT(other->thread));
	return count;
}

static bool apply_add(const struct call_record *call, u64 *keys, u64 capacity)
{
	const unsigned int size = __builtin_popcountll(*keys);
	const u64 bit = BIT_ULL(call->action.key);
	const bool was_present = *keys & bit;

	if (call->error == ENOMEM)
		return call->action.op == OP_ADD_ATOMIC &&
		       (scenario->failing || scenario->backlog || scenario->algo->upkeep);
	if (call->error == ENOSPC)
		return leniency == ANY_ENOSPC ||
		       (!was_present && size + count_overlapping(call) >= capacity);
	if (call->result != RESULT_TRUE)
		return !call->error && was_present;
	*keys |= bit;
	return !was_present && (size < capacity || leniency == ANY_SIZE);
}

static bool apply_seek(const struct call_record *call, struct state *state)
{
	const u64 candidates = state->keys.set & -BIT_ULL(call->action.key);

	if (call->error)
		return call->error == EINTR ||
		       (call->error == EIDRM && state->is_hung_up && !candidates);
	if (call->result == RESULT_FALSE || !candidates)
		return call->result == RESULT_FALSE && !candidates;
	if (call->action.op != OP_NEXT)
		state->keys.set &= ~BIT_ULL(__ffs(candidates));
	return call->found == __ffs(candidates);
}

static bool apply_replace(const struct call_record *call, struct state *state)
{
	const u64 call_bit = BIT_ULL(call - calls);

	if (state->half_done & call_bit) {
		state->keys.set = state->in_transit[call->thread];
	} else {
		state->in_transit[call->thread] = state->keys.source;
		state->keys.source = 0;
		state->half_done |= call_bit;
		state->done &= ~call_bit;
	}
	return call->result == RESULT_TRUE;
}

/* Runs @call on the model, and returns whether the model gives the recorded result. */
static bool apply(const struct call_record *call, struct state *state)
{
	const u64 capacity = scenario->capacity ?: scenario->algo->default_capacity;
	const bool is_present = state->keys.set & BIT_ULL(call->action.key);

	state->done |= BIT_ULL(call - calls);
	switch (call->action.op) {
	case OP_ADD:
	case OP_ADD_ATOMIC:
	case OP_ADD_NOFAIL:
		return apply_add(call, &state->keys.set, capacity);
	case OP_STAGE:
		return apply_add(call, &state->keys.source, scenario->staging ?: capacity);
	case OP_REMOVE:
		state->keys.set &= ~BIT_ULL(call->action.key);
		return is_present == (call->result == RESULT_TRUE);
	case OP_CONTAINS:
		return is_present == (call->result == RESULT_TRUE);
	case OP_NEXT:
	case OP_REMOVE_GE:
	case OP_TAKE:
		return apply_seek(call, state);
	case OP_POLL:
	case OP_POLL_READ_ONLY:
		return call->error ? apply_seek(call, state) : state->keys.set != 0;
	case OP_REPLACE:
		return apply_replace(call, state);
	default:
		state->is_hung_up |= call->action.op == OP_HANG_UP;
		return true;
	}
}

static bool can_finish(const struct state *state)
{
	const u64 left = (BIT_ULL(nr_calls) - 1) & ~state->done;
	unsigned int first_end = UINT32_MAX;

	if (!left)
		return state->keys.set == final.set && state->keys.source == final.source;
	for (u64 rest = left; rest; rest &= rest - 1)
		first_end = min(first_end, calls[__ffs(rest)].end);

	for (u64 rest = left; rest; rest &= rest - 1) {
		const struct call_record *call = &calls[__ffs(rest)];
		struct state next;

		if (start_of(call) > first_end)
			continue;
		next = *state;
		if (apply(call, &next) && can_finish(&next))
			return true;
	}
	return false;
}

static bool holds(enum leniency rules)
{
	leniency = rules;
	return can_finish(&(struct state){ 0 });
}

static void print_keys(const char *name, u64 keys)
{
	printf("# In the end the %s holds:", name);
	for (; keys; keys &= keys - 1)
		printf(" %lu", __ffs(keys));
	printf("\n");
}

void model_judge(const struct scenario *new_scenario, struct contents contents)
{
	scenario = new_scenario;
	calls = record_entries(&nr_calls);
	final = contents;
	if (holds(STRICT))
		return;

	print_keys("set", final.set);
	print_keys("source", final.source);
	if (holds(ANY_ENOSPC))
		fail("false ENOSPC: the set had room, or had the key");
	if (holds(ANY_SIZE))
		fail("capacity exceeded: an add succeeds on a full set");
	fail("not linearizable: no order of the calls gives these results and these keys");
}
