// SPDX-License-Identifier: GPL-2.0
/*
 * A point is a deadline, and is present while that is ahead of the clock. The search tries every
 * order of the calls on one point, and for each call every time at which it ran.
 *
 * An add's deadline counts from any time since it began. An update that is refused may have
 * changed any of its points.
 */
#include <inttypes.h>

#include "point_model.h"
#include "points.h"
#include "report.h"

/* What a call may have found at a point. */
enum { ABSENT = 1, PRESENT = 2, ANYTHING = ABSENT | PRESENT };

struct step {
	const struct call_record *call;
	struct time_note time;
	unsigned int findings;
	u64 dumped;	/* the deadline that a dump gave the point, or 0 */
};

struct state {
	u64 deadline, clock;
	u64 left;	/* a bit for each step */
};

static struct step steps[MAX_CALLS];
static const struct call_record *calls;
static unsigned int nr_calls;

/* The call's result says that it found each of these at one of its points, at least. */
static unsigned int claims_of(const struct call_record *call)
{
	const bool yes = call->result == RESULT_TRUE;

	if (call->error)
		return 0;
	switch (call->action.op) {
	case OP_ADD:
		return (yes ? ABSENT : 0) | (call->found_some ? PRESENT : 0);
	case OP_REMOVE:
	case OP_CONTAINS:
		return yes ? PRESENT : ABSENT;
	default:
		return 0;
	}
}

static unsigned int findings_of(const struct call_record *call)
{
	const enum op op = call->action.op;

	if (call->error || op == OP_DUMP)
		return ANYTHING;
	/* A remove needs only one present point for a yes, and a lookup one absent for a no. */
	if (op != OP_ADD && call->action.key != last_point_of(call->action) &&
	    call->result == (op == OP_REMOVE ? RESULT_TRUE : RESULT_FALSE))
		return ANYTHING;
	return claims_of(call);
}

static bool can_finish(struct state state);

/*
 * No update can read the clock and store in one step. So if a deadline passes during it, it may
 * report a change either way. But one that reports no change must be right.
 */
static bool can_have_found(const struct step *step, struct state state)
{
	const bool is_exact = step->call->result == RESULT_FALSE;

	return (step->findings & PRESENT &&
		state.deadline > (is_exact ? state.clock : step->time.start)) ||
	       (step->findings & ABSENT &&
		state.deadline <= (is_exact ? state.clock : step->time.end));
}

static bool can_update(const struct step *step, struct state state)
{
	const u64 old = state.deadline, ttl = step->time.ttl;

	if (!can_have_found(step, state))
		return false;
	if (step->call->error && can_finish(state))
		return true;
	for (u64 now = step->time.start; now <= state.clock; now++) {
		if (step->call->action.op == OP_REMOVE)
			state.deadline = 0;
		else
			state.deadline = max(old, ttl == CONSET_FOREVER ? ttl : now + ttl);
		if (can_finish(state))
			return true;
	}
	return false;
}

static bool can_take(const struct step *step, struct state state)
{
	const u64 live = state.deadline > state.clock ? state.deadline : 0;

	if (op_is_update(step->call->action.op))
		return can_update(step, state);
	if (step->call->action.op == OP_DUMP && step->dumped != live)
		return false;
	return step->findings & (live ? PRESENT : ABSENT) && can_finish(state);
}

static bool can_finish(struct state state)
{
	unsigned int first_end = UINT32_MAX;

	for (u64 rest = state.left; rest; rest &= rest - 1) {
		const struct step *step = &steps[__ffs(rest)];
		struct state next = {
			.deadline = state.deadline,
			.clock = max(state.clock, step->time.start),
			.left = state.left & ~BIT_ULL(__ffs(rest)),
		};

		/* The steps are in the order of their starts. */
		if (step->call->start > first_end)
			break;
		first_end = min(first_end, step->call->end);
		for (; next.clock <= step->time.end; next.clock++)
			if (can_take(step, next))
				return true;
	}
	return !state.left;
}

static bool is_on(const struct call_record *call, u64 point)
{
	const struct action action = call->action;

	return action.op != OP_TTL && action.op != OP_TICK && action.key <= point &&
	       point <= last_point_of(action);
}

static u64 deadline_in(const struct dump *dump, u64 point)
{
	for (unsigned int i = 0; i < dump->count; i++)
		if (dump->keys[i] == point)
			return dump->values[i];
	return 0;
}

/* Unless @witness is NULL, that call must have found @finding at the point. */
static bool holds_at(u64 point, const struct call_record *witness, unsigned int finding)
{
	unsigned int count = 0;

	for (const struct call_record *call = calls; call < calls + nr_calls; call++)
		if (is_on(call, point))
			steps[count++] = (struct step){
				.call = call,
				.time = time_notes[call - calls],
				.findings = call == witness ? finding : findings_of(call),
				.dumped = deadline_in(&call->dump, point),
			};
	return can_finish((struct state){ .left = BIT_ULL(count) - 1 });
}

static void check_claim(const struct call_record *call, unsigned int finding)
{
	if (!(claims_of(call) & finding) || findings_of(call) == finding)
		return;
	for (u64 point = call->action.key; point <= last_point_of(call->action); point++)
		if (holds_at(point, call, finding))
			return;
	fail("not linearizable: no point of '%s %s' can have been %s", op_name(call->action.op),
	     action_numbers(call->action), finding == PRESENT ? "present" : "absent");
}

void point_model_judge(void)
{
	calls = record_entries(&nr_calls);
	for (u64 point = 0; point < NR_POINTS; point++)
		if (!holds_at(point, NULL, 0))
			fail("not linearizable: no order of the calls on point %" PRIu64
			     " gives these results", point);
	for (const struct call_record *call = calls; call < calls + nr_calls; call++) {
		check_claim(call, ABSENT);
		check_claim(call, PRESENT);
	}
}
