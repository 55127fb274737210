// SPDX-License-Identifier: GPL-2.0
/* Every operation of struct conset_call, on every set and map, against a sequential reference. */
#define WITH_MAPS
#include "fixture.h"

#define NR_CODES CONSET_OP_ERASE_IF_EQUAL
#define JUNK 7	/* in a result, which the call must overwrite */

struct reference {
	bool is_map;
	uint32_t features;
	uint64_t random;
	bool present[NR_EDGE_KEYS];
	uint64_t values[NR_EDGE_KEYS];	/* 0 for an absent key, and in a set */
};

/* One call, as it goes in, and as it must come out. */
struct step {
	struct conset_call asked, answer;
	int ret;
};

#define NEW_REFERENCE(seed) { self->type == CONSET_TYPE_MAP, self->algo.features, seed }

static bool is_pop(uint32_t code)
{
	return code == CONSET_OP_REMOVE_GE || code == CONSET_OP_REMOVE_BETWEEN;
}

static bool is_supported(const struct reference *ref, uint32_t code)
{
	if (is_pop(code))
		return ref->features & CONSET_FEATURE_REMOVE_GE;
	if (code == CONSET_OP_NEXT)
		return ref->features & CONSET_FEATURE_NEXT;
	if (code == CONSET_OP_PREV)
		return ref->features & CONSET_FEATURE_PREV;
	return ref->is_map == (code >= CONSET_OP_LOOKUP);
}

/* So few that conditions often hold, and some differ in only one of their halves. */
static uint64_t draw_value(struct reference *ref)
{
	static const uint64_t values[] = { 0, 1, 1ULL << 32, UINT32_MAX, UINT64_MAX };

	return values[random_below(&ref->random, ARRAY_SIZE(values))];
}

/* Returns the number of the key that the call acts on, or -1 if an ordered call finds none. */
static int target_of(const struct reference *ref, const struct conset_call *call, int from)
{
	const int direction = call->code == CONSET_OP_PREV ? -1 : 1;

	if (call->code < CONSET_OP_NEXT || call->code > CONSET_OP_PREV)
		return from;
	for (int i = from; i >= 0 && i < NR_EDGE_KEYS; i += direction) {
		if (call->code == CONSET_OP_REMOVE_BETWEEN && edge_key(i) > call->to)
			break;
		if (ref->present[i])
			return i;
	}
	return -1;
}

/* Runs @call on key number @at of the reference. */
static void apply(struct reference *ref, struct conset_call *call, int at)
{
	const bool found = ref->present[at], equal = found && ref->values[at] == call->expected;
	const uint32_t code = call->code;
	const bool stores = code == CONSET_OP_STORE || (code == CONSET_OP_CMPXCHG && equal) ||
			    ((code == CONSET_OP_ADD || code == CONSET_OP_INSERT) && !found);
	const bool erases = code == CONSET_OP_ERASE_IF_EQUAL ? equal :
		found && (code == CONSET_OP_REMOVE || code == CONSET_OP_ERASE || is_pop(code));
	const uint64_t old = ref->values[at];

	if (stores || erases) {
		ref->present[at] = stores;
		ref->values[at] = stores ? call->value : 0;
	}
	call->key = edge_key(at);
	call->value = old;
	call->result = (found ? CONSET_FOUND : 0) | (stores || erases ? CONSET_CHANGED : 0);
}

static struct step draw_step(struct reference *ref, uint32_t code)
{
	const int from = random_below(&ref->random, NR_EDGE_KEYS);
	struct conset_call call = { .key = edge_key(from), .code = code, .result = JUNK };
	struct step step;
	int at;

	if (code >= CONSET_OP_INSERT && code <= CONSET_OP_CMPXCHG)
		call.value = draw_value(ref);
	if (code == CONSET_OP_CMPXCHG || code == CONSET_OP_ERASE_IF_EQUAL)
		call.expected = random_below(&ref->random, 2) ? ref->values[from] : draw_value(ref);
	/* From just below the lower bound, which leaves nothing between, to a few keys above. */
	if (code == CONSET_OP_REMOVE_BETWEEN)
		call.to = edge_key((from + NR_EDGE_KEYS - 1 + random_below(&ref->random, 6)) %
				   NR_EDGE_KEYS);

	step = (struct step){ call, call, -EOPNOTSUPP };
	if (!is_supported(ref, code))
		return step;
	at = target_of(ref, &call, from);
	step.answer.result = 0;
	if (at >= 0)
		apply(ref, &step.answer, at);
	step.ret = step.answer.result;
	return step;
}

/* A quarter of the calls add, or the pops would keep the set nearly empty. */
static uint32_t draw_code(struct reference *ref)
{
	if (!random_below(&ref->random, 4))
		return ref->is_map ? CONSET_OP_INSERT : CONSET_OP_ADD;
	return 1 + random_below(&ref->random, NR_CODES);
}

static uint32_t draw_supported_code(struct reference *ref)
{
	uint32_t code;

	do
		code = draw_code(ref);
	while (!is_supported(ref, code));
	return code;
}

static bool holds_reference(int fd, const struct reference *ref)
{
	uint64_t size = 0;

	for (int i = 0; i < NR_EDGE_KEYS; i++) {
		uint64_t value = 0;
		const int found = ref->is_map ? conset_map_lookup(fd, edge_key(i), &value) :
						conset_contains(fd, edge_key(i));

		if (found != ref->present[i] || value != ref->values[i])
			return false;
		size += found;
	}
	return info_of(fd).size == size;
}

/* Includes the calls of the other type, and those that the algorithm lacks. */
TEST_F(set, single_calls_match_a_reference)
{
	struct reference ref = NEW_REFERENCE(1);

	for (int i = 0; i < 4000; i++) {
		struct step step = draw_step(&ref, draw_code(&ref));

		ASSERT_EQ(step.ret, conset_call(self->fd, &step.asked, 0))
			TH_LOG("call %d, code %u", i, step.asked.code);
		ASSERT_EQ(0, memcmp(&step.answer, &step.asked, sizeof(step.asked)))
			TH_LOG("call %d, code %u", i, step.asked.code);
	}
	EXPECT_TRUE(holds_reference(self->fd, &ref));
}

/* Runs of one code are long at times, since the module may treat a run of lookups as one. */
TEST_F(set, batches_match_a_reference)
{
	struct reference ref = NEW_REFERENCE(2);
	struct conset_call calls[150], answers[150];

	for (size_t count = 0; count < ARRAY_SIZE(calls); count++) {
		uint32_t code = 0;
		size_t done;

		for (size_t i = 0; i < count; i++) {
			struct step step;

			if (!i || count % 3 || !random_below(&ref.random, 30))
				code = draw_supported_code(&ref);
			step = draw_step(&ref, code);
			calls[i] = step.asked;
			answers[i] = step.answer;
		}
		ASSERT_EQ(0, conset_calls(self->fd, calls, count, &done));
		ASSERT_EQ(count, done);
		ASSERT_EQ(0, memcmp(answers, calls, count * sizeof(*calls)));
	}
	EXPECT_TRUE(holds_reference(self->fd, &ref));
}

TEST_F(set, a_batch_stops_at_a_call_that_is_not_for_this_set)
{
	struct reference ref = NEW_REFERENCE(3);

	for (uint32_t code = 0; code <= NR_CODES + 1; code++) {
		const bool is_known = code && code <= NR_CODES;
		const struct step first = draw_step(&ref, draw_supported_code(&ref));
		struct conset_call calls[] = {
			first.asked,
			{ .code = code },
			{ .key = 1000, .code = ref.is_map ? CONSET_OP_INSERT : CONSET_OP_ADD },
		};
		const bool stops = !is_known || !is_supported(&ref, code);
		size_t done;

		EXPECT_EQ(!stops ? 0 : is_known ? -EOPNOTSUPP : -EINVAL,
			  conset_calls(self->fd, calls, stops ? 3 : 1, &done));
		EXPECT_EQ(1, done);
		EXPECT_EQ(first.answer.result, calls[0].result);
	}
	EXPECT_TRUE(holds_reference(self->fd, &ref));
}

/* Makes @call through the library's function for it, whose outputs go to *found. */
static int call_wrapper(int fd, bool is_map, const struct conset_call *call,
			struct conset_pair *found)
{
	uint64_t key = found->key, value = found->value;
	int ret;

	switch (call->code) {
	case CONSET_OP_LOOKUP:
		ret = conset_map_lookup(fd, key, &value);
		break;
	case CONSET_OP_INSERT:
		ret = conset_map_insert(fd, key, call->value, &value);
		break;
	case CONSET_OP_STORE:
		ret = conset_map_store(fd, key, call->value, &value);
		break;
	case CONSET_OP_CMPXCHG:
		ret = conset_map_cmpxchg(fd, key, &value, call->value);
		break;
	case CONSET_OP_ERASE:
		ret = conset_map_erase(fd, key, &value);
		break;
	case CONSET_OP_ERASE_IF_EQUAL:
		ret = conset_map_erase_if_equal(fd, key, &value);
		break;
	case CONSET_OP_PREV:
		if (is_map)
			return conset_map_prev(fd, key, found);
		ret = conset_prev(fd, key, &key);
		break;
	case CONSET_OP_REMOVE_BETWEEN:
		if (is_map)
			return conset_map_remove_between(fd, key, call->to, found, 0);
		ret = conset_remove_between(fd, key, call->to, &key, 0);
		break;
	default:
		if (is_map)
			return conset_map_next(fd, key, found);
		ret = conset_next(fd, key, &key);
	}
	*found = (struct conset_pair){ key, value };
	return ret;
}

static int wrapper_result(const struct step *step)
{
	const uint32_t code = step->asked.code;

	if (step->ret < 0)
		return step->ret;
	if (code == CONSET_OP_CMPXCHG || code == CONSET_OP_ERASE_IF_EQUAL)
		return step->ret ? !!(step->ret & CONSET_CHANGED) : -ENOKEY;
	return !!(step->ret & (code == CONSET_OP_INSERT ? CONSET_CHANGED : CONSET_FOUND));
}

TEST_F(set, the_functions_of_the_library_match_a_reference)
{
	struct reference ref = NEW_REFERENCE(4);

	for (int i = 0; i < 3000; i++) {
		const uint32_t code = draw_code(&ref);
		struct step step = draw_step(&ref, code);
		struct conset_pair found = { step.asked.key, JUNK }, wanted;

		/* set_test covers the functions for these. */
		if (code <= CONSET_OP_CONTAINS || code == CONSET_OP_REMOVE_GE) {
			ASSERT_EQ(step.ret, conset_call(self->fd, &step.asked, 0));
			continue;
		}
		if (code == CONSET_OP_CMPXCHG || code == CONSET_OP_ERASE_IF_EQUAL)
			found.value = step.asked.expected;
		/* A call that finds no key leaves its outputs alone. */
		wanted = (struct conset_pair){ step.answer.key, found.value };
		if (ref.is_map && step.ret > 0 && step.ret & CONSET_FOUND)
			wanted.value = step.answer.value;
		ASSERT_EQ(wrapper_result(&step),
			  call_wrapper(self->fd, ref.is_map, &step.asked, &found));
		ASSERT_EQ(0, memcmp(&wanted, &found, sizeof(found)))
			TH_LOG("call %d, code %u", i, code);
	}
	EXPECT_TRUE(holds_reference(self->fd, &ref));
}

TEST_HARNESS_MAIN
