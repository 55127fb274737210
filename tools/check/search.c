// SPDX-License-Identifier: GPL-2.0
/*
 * Wing and Gong's search with Lowe's memoization, in his just-in-time form: a call takes
 * effect only when it is about to end, or when a call that depends on it is.
 *
 * The search is breadth first. The frontier holds every state that the calls so far can
 * have led to, so the search never backtracks, and a closed call can be forgotten.
 */
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "lanes.h"
#include "search.h"
#include "states.h"

/* The time spent on a state grows with its lanes, so count lanes between readings of the clock. */
#define LANES_PER_CLOCK_CHECK 256

struct search {
	struct lanes lanes;
	struct states frontier;
	struct states seen;	/* the states visited by close_lane(); also its work queue */
	uint32_t *scratch;	/* one state */
	size_t scratch_room;
	struct budget budget;
	size_t lanes_visited;
	struct call stopped_at;
};

struct search *search_new(struct budget budget)
{
	struct search *const search = xcalloc(1, sizeof(*search));

	search->budget = budget;
	states_reset(&search->frontier, 0);
	states_add(&search->frontier, &(uint32_t){ 0 });
	return search;
}

void search_free(struct search *search)
{
	lanes_free(&search->lanes);
	states_free(&search->frontier);
	states_free(&search->seen);
	free(search->scratch);
	free(search);
}

/* Copies state @i into search->scratch. Lanes that are newer than the state get position 0. */
static void load_state(struct search *search, const struct states *states, size_t i)
{
	const size_t width = search->lanes.count;

	search->scratch = grow(search->scratch, &search->scratch_room, width, sizeof(uint32_t));
	memset(search->scratch, 0, width * sizeof(uint32_t));
	memcpy(search->scratch, states_at(states, i), states->width * sizeof(uint32_t));
}

static void remember_position(struct search *search)
{
	lanes_settle(&search->lanes);
	states_add(&search->seen, search->lanes.positions);
}

static void expand_scratch(struct search *search, size_t goal)
{
	struct lanes *const lanes = &search->lanes;
	size_t chosen;

	lanes_move_to(lanes, search->scratch);
	chosen = lanes_choose(lanes, goal);
	for (size_t n = 0; n < chosen; n++) {
		lanes_move_to(lanes, search->scratch);
		if (lanes_step(lanes, lanes->choice[n]))
			remember_position(search);
	}
}

static enum search_status check_budget(struct search *search)
{
	if (states_bytes(&search->seen) + states_bytes(&search->frontier) > search->budget.bytes)
		return SEARCH_OUT_OF_MEMORY;
	search->lanes_visited += search->lanes.count;
	if (search->lanes_visited < LANES_PER_CLOCK_CHECK)
		return SEARCH_OK;
	search->lanes_visited = 0;
	return now_ns() > search->budget.deadline_ns ? SEARCH_OUT_OF_TIME : SEARCH_OK;
}

enum search_status search_open(struct search *search, const struct call *call)
{
	lanes_open(&search->lanes, call);
	search->stopped_at = *call;
	return check_budget(search);
}

/* Replaces the frontier with its successor states in which lane @goal has just finished. */
static enum search_status close_lane(struct search *search, size_t goal)
{
	struct lanes *const lanes = &search->lanes;
	const size_t length = lanes->each[goal].calls.count;
	enum search_status status = SEARCH_OK;

	search->stopped_at = lanes->each[goal].calls.at[0];
	states_reset(&search->seen, lanes->count);
	for (size_t i = 0; i < search->frontier.count && !status; i++) {
		load_state(search, &search->frontier, i);
		lanes_move_to(lanes, search->scratch);
		remember_position(search);
		status = check_budget(search);
	}

	states_reset(&search->frontier, lanes->count);
	for (size_t i = 0; i < search->seen.count && !status; i++) {
		load_state(search, &search->seen, i);
		if (search->scratch[goal] < length) {
			expand_scratch(search, goal);
		} else {
			search->scratch[goal] = 0;
			states_add(&search->frontier, search->scratch);
		}
		status = check_budget(search);
	}
	if (status || !search->frontier.count)
		return status ? status : SEARCH_VIOLATION;

	load_state(search, &search->frontier, 0);
	search->scratch[goal] = length;
	lanes_move_to(lanes, search->scratch);
	lanes_release(lanes, goal);
	return SEARCH_OK;
}

/* Finds the lane that ends first. Returns false if no lane ends by @time. */
static bool find_due(const struct lanes *lanes, uint64_t time, size_t *due)
{
	bool found = false;

	for (size_t i = lanes->count; i--;) {
		const struct calls *const calls = &lanes->each[i].calls;

		if (calls->count && !calls->at->pending && calls->at->end <= time) {
			time = calls->at->end;
			*due = i;
			found = true;
		}
	}
	return found;
}

enum search_status search_close(struct search *search, uint64_t time)
{
	enum search_status status = SEARCH_OK;
	size_t due;

	while (!status && find_due(&search->lanes, time, &due))
		status = close_lane(search, due);
	return status;
}

const struct call *search_stopped_at(const struct search *search)
{
	return &search->stopped_at;
}
