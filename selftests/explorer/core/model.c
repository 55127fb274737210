// SPDX-License-Identifier: GPL-2.0
/*
 * The histories are so short that the search simply tries every order that their times allow.
 * A replace is two steps: the first empties the source, and the second fills the set.
 *
 * An add may get ENOSPC if the keys, together with the updates that overlap it, fill the set.
 * An update that sleeps in the allocator meanwhile does not count. The key must be absent
 * after the add's last try for a ticket, or else the answer is EEXIST, or a store overwrites.
 */
#include <errno.h>
#include <string.h>

#include "model.h"
#include "report.h"

/* The rules that a second search drops, to tell which one the history breaks. */
enum leniency { STRICT, ANY_ENOSPC, ANY_SIZE };

struct state {
	struct contents keys;
	struct keys in_transit[MAIN_THREAD + 1];	/* what each thread's replace has taken */
	u64 done, half_done;			/* a bit for each call */
	bool is_hung_up;
};

static const struct scenario *scenario;
static const struct call_record *calls;
static unsigned int nr_calls;
static const struct contents *final;
static enum leniency leniency;

static bool may_hold_ticket(enum op op)
{
	return op_adds(op) || op_removes(op);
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

static bool has_key(const struct keys *keys, u64 key)
{
	return keys->bits & BIT_ULL(key);
}

/* Checks the result of a call on @key, which should be @succeeds, and makes the call's change. */
static bool settle(const struct call_record *call, struct keys *keys, u64 key, bool succeeds)
{
	const bool map = is_map(scenario->algo);

	if (call->result != (succeeds ? RESULT_TRUE : RESULT_FALSE) ||
	    call->has_value != (map && has_key(keys, key)) || call->value != keys->values[key])
		return false;
	if (succeeds && op_stores(call->action.op)) {
		keys->bits |= BIT_ULL(key);
		keys->values[key] = map ? call->action.value : 0;
	} else if (succeeds && op_removes(call->action.op)) {
		keys->bits &= ~BIT_ULL(key);
		keys->values[key] = 0;
	}
	return true;
}

static bool apply_add(const struct call_record *call, struct keys *keys, u64 capacity)
{
	const unsigned int size = __builtin_popcountll(keys->bits);
	const bool was_present = has_key(keys, call->action.key);

	if (call->error == ENOMEM)
		return call->action.op == OP_ADD_ATOMIC &&
		       (scenario->failing || scenario->backlog || scenario->algo->upkeep);
	if (call->error == ENOSPC)
		return leniency == ANY_ENOSPC ||
		       (!was_present && size + count_overlapping(call) >= capacity);
	return settle(call, keys, call->action.key, !was_present || call->action.op == OP_STORE) &&
	       (was_present || size < capacity || leniency == ANY_SIZE);
}

/* The bits of the keys up to @last. */
static u64 bits_to(u64 last)
{
	return last >= 63 ? U64_MAX : BIT_ULL(last + 1) - 1;
}

static bool apply_seek(const struct call_record *call, struct state *state)
{
	const struct action action = call->action;
	const u64 range = action.op == OP_PREV ? bits_to(action.key) :
						 -BIT_ULL(action.key) & bits_to(action.to);
	const u64 candidates = state->keys.set.bits & range;
	u64 key;

	if (call->error)
		return call->error == EINTR ||
		       (call->error == EIDRM && state->is_hung_up && !candidates);
	if (!candidates)
		return call->result == RESULT_FALSE;
	key = action.op == OP_PREV ? __fls(candidates) : __ffs(candidates);
	return call->found == key && settle(call, &state->keys.set, key, true);
}

static bool apply_replace(const struct call_record *call, struct state *state)
{
	const u64 call_bit = BIT_ULL(call - calls);

	if (state->half_done & call_bit) {
		state->keys.set = state->in_transit[call->thread];
	} else {
		state->in_transit[call->thread] = state->keys.source;
		state->keys.source = (struct keys){ 0 };
		state->half_done |= call_bit;
		state->done &= ~call_bit;
	}
	return call->result == RESULT_TRUE;
}

/* Runs @call on the model, and returns whether the model gives the recorded result. */
static bool apply(const struct call_record *call, struct state *state)
{
	const u64 capacity = scenario->capacity ?: scenario->algo->default_capacity;
	const u64 key = call->action.key;
	struct keys *const set = &state->keys.set;

	state->done |= BIT_ULL(call - calls);
	if (op_is_ordered(call->action.op))
		return apply_seek(call, state);
	switch (call->action.op) {
	case OP_ADD:
	case OP_STORE:
	case OP_ADD_ATOMIC:
	case OP_ADD_NOFAIL:
		return apply_add(call, set, capacity);
	case OP_STAGE:
		return apply_add(call, &state->keys.source, scenario->staging ?: capacity);
	case OP_REMOVE:
	case OP_CONTAINS:
		return settle(call, set, key, has_key(set, key));
	case OP_CMPXCHG:
	case OP_ERASE_IF_EQUAL:
		return settle(call, set, key,
			      has_key(set, key) && set->values[key] == call->action.expected);
	case OP_POLL:
	case OP_POLL_READ_ONLY:
		return call->error ? apply_seek(call, state) : set->bits != 0;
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
		return !memcmp(&state->keys, final, sizeof(*final));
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

static void print_keys(const char *name, const struct keys *keys)
{
	printf("# In the end the %s holds:", name);
	for (u64 rest = keys->bits; rest; rest &= rest - 1) {
		printf(" %lu", __ffs(rest));
		if (is_map(scenario->algo))
			printf("=%u", keys->values[__ffs(rest)]);
	}
	printf("\n");
}

void model_judge(const struct scenario *new_scenario, const struct contents *contents)
{
	scenario = new_scenario;
	calls = record_entries(&nr_calls);
	final = contents;
	if (holds(STRICT))
		return;

	print_keys("set", &final->set);
	print_keys("source", &final->source);
	if (holds(ANY_ENOSPC))
		fail("false ENOSPC: the set had room, or had the key");
	if (holds(ANY_SIZE))
		fail("capacity exceeded: an add succeeds on a full set");
	fail("not linearizable: no order of the calls gives these results and these keys");
}
