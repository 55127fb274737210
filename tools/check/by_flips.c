// SPDX-License-Identifier: GPL-2.0
/*
 * An add with an unknown result may flip its key, and must meet it present. Whether it did flip
 * may show only much later, so by_key.c's single linearization is not enough. This search keeps
 * each state of a key that no other is as good as. It chooses only when the key flips:
 *
 *  - Each flip spends the open update that ends first, of those that may have made it.
 *  - Each flip is credited to the one that ends first, of those that must have made one.
 *
 * The two may differ. If both matchings exist, then so does one that serves both ends (Mendelsohn
 * and Dulmage). A flip is put off until a call ends that needs it, or that it can spend.
 */
#include <stdlib.h>
#include <string.h>

#include "by_flips.h"
#include "common/clock.h"
#include "deadlines.h"
#include "table.h"

/* A key whose states have fewer shares than this is quick to check, and needs no budget. */
#define FEW_SHARES 256

/* The open calls on a key that end together and leave it alike, as many in a batch do. */
struct group {
	uint64_t end;
	bool pending;
	bool leaves;		/* the key is present just after each call */
};

/* What remains of a group in one state. */
struct share {
	uint32_t spare;		/* updates that no flip has spent */
	uint32_t owed;		/* successful updates that no flip is credited to */
	bool unmet;		/* a call has yet to meet the key as it left it */
};

struct state {
	struct state *next;
	bool present;
	struct share shares[];	/* one for each group */
};

/* Exists while the key may be present or a call on it is open. */
struct key {
	struct entry entry;
	struct group *groups;	/* the first to end comes first */
	size_t nr_groups;
	struct state *states;
	size_t nr_states;
	size_t charged;		/* the bytes that count against the budget */
};

/* The end of a group. */
struct ending {
	struct deadline deadline;	/* first, so that its address is the ending's */
	struct key *key;
	struct call call;		/* one of the group */
};

struct by_flips {
	struct table keys;
	struct deadline *endings;
	struct budget budget;
	size_t charged;
	struct call stopped_at;
};

struct by_flips *by_flips_new(struct budget budget)
{
	struct by_flips *const check = xcalloc(1, sizeof(*check));

	table_init(&check->keys);
	check->budget = budget;
	return check;
}

static void free_states(struct state *state)
{
	for (struct state *next; state; state = next) {
		next = state->next;
		free(state);
	}
}

static void free_parts(const struct key *key)
{
	free_states(key->states);
	free(key->groups);
}

void by_flips_free(struct by_flips *check)
{
	const struct entry *entry;

	while (check->endings)
		free(deadlines_pop(&check->endings));
	table_for_each(entry, &check->keys)
		free_parts((const void *)entry);
	table_free(&check->keys);
	free(check);
}

static size_t state_size(size_t nr_groups)
{
	return sizeof(struct state) + nr_groups * sizeof(struct share);
}

static enum search_status check_budget(struct by_flips *check, struct key *key)
{
	const bool is_quick = key->nr_states * key->nr_groups < FEW_SHARES;

	check->charged -= key->charged;
	key->charged = is_quick ? 0 : key->nr_states * state_size(key->nr_groups);
	check->charged += key->charged;
	if (check->charged > check->budget.bytes)
		return SEARCH_OUT_OF_MEMORY;
	return !is_quick && now_ns() > check->budget.deadline_ns ? SEARCH_OUT_OF_TIME : SEARCH_OK;
}

static bool is_surely(const struct key *key, bool present)
{
	if (!key)
		return !present;
	for (const struct state *state = key->states; state; state = state->next)
		if (state->present != present)
			return false;
	return true;
}

static struct key *add_key(struct by_flips *check, uint64_t number)
{
	struct key *const key = table_add(&check->keys, number, 0, sizeof(*key));

	key->states = xcalloc(1, state_size(0));
	key->nr_states = 1;
	return key;
}

static int compare_groups(struct group a, struct group b)
{
	if (a.end != b.end)
		return a.end < b.end ? -1 : 1;
	return a.pending != b.pending ? a.pending - b.pending : a.leaves - b.leaves;
}

static void insert_group(struct key *key, size_t i, struct group group)
{
	const size_t after = key->nr_groups++ - i;

	key->groups = xreallocarray(key->groups, key->nr_groups, sizeof(group));
	memmove(&key->groups[i + 1], &key->groups[i], after * sizeof(group));
	key->groups[i] = group;
	for (struct state **link = &key->states; *link; link = &(*link)->next) {
		struct share *shares;

		*link = xreallocarray(*link, 1, state_size(key->nr_groups));
		shares = (*link)->shares;
		memmove(&shares[i + 1], &shares[i], after * sizeof(*shares));
		shares[i] = (struct share){ 0 };
	}
}

static void remove_first_group(struct key *key)
{
	key->nr_groups--;
	memmove(key->groups, key->groups + 1, key->nr_groups * sizeof(*key->groups));
	for (struct state *state = key->states; state; state = state->next)
		memmove(state->shares, state->shares + 1, key->nr_groups * sizeof(struct share));
}

/* Returns the index of the call's group, which it adds if need be. */
static size_t get_group(struct by_flips *check, struct key *key, const struct call *call)
{
	const struct group group = { call->end, call->pending, call_left(call).present };
	struct ending *ending;
	size_t i = 0;

	while (i < key->nr_groups && compare_groups(key->groups[i], group) < 0)
		i++;
	if (i < key->nr_groups && !compare_groups(key->groups[i], group))
		return i;

	insert_group(key, i, group);
	if (!call->pending) {
		ending = xreallocarray(NULL, 1, sizeof(*ending));
		*ending = (struct ending){ { .time = call->end }, key, *call };
		deadlines_push(&check->endings, &ending->deadline);
	}
	return i;
}

enum search_status by_flips_open(struct by_flips *check, const struct call *call)
{
	const bool update = call_is_update(call), leaves = call_left(call).present;
	struct key *key = table_find(&check->keys, call->key, 0);
	size_t i;

	if (!update && is_surely(key, leaves))
		return SEARCH_OK;
	if (!key)
		key = add_key(check, call->key);
	i = get_group(check, key, call);
	for (struct state *state = key->states; state; state = state->next) {
		state->shares[i].spare += update;
		state->shares[i].owed += update && call_has_result(call);
		state->shares[i].unmet |= !call->pending && state->present != leaves;
	}
	check->stopped_at = *call;
	return check_budget(check, key);
}

/* Returns false, and spoils @state, if no update can flip the key. */
static bool flip(const struct key *key, struct state *state)
{
	bool spent = false, credited = false;

	state->present = !state->present;
	for (size_t i = 0; i < key->nr_groups; i++) {
		struct share *const share = &state->shares[i];

		if (key->groups[i].leaves != state->present)
			continue;
		share->unmet = false;
		if (!spent && share->spare) {
			share->spare--;
			spent = true;
		}
		if (!credited && share->owed) {
			share->owed--;
			credited = true;
		}
	}
	return spent;
}

/* Whether @a can do all that @b can: what it has to spend lasts as long, and so do its debts. */
static bool is_as_good(const struct key *key, const struct state *a, const struct state *b)
{
	int64_t more_spare[2] = { 0 }, more_owed[2] = { 0 };

	if (a->present != b->present)
		return false;
	for (size_t i = 0, j = key->nr_groups - 1; i < key->nr_groups; i++, j--) {
		int64_t *const owed = &more_owed[key->groups[i].leaves];
		int64_t *const spare = &more_spare[key->groups[j].leaves];

		*owed += (int64_t)a->shares[i].owed - b->shares[i].owed;
		*spare += (int64_t)a->shares[j].spare - b->shares[j].spare;
		if (*owed > 0 || *spare < 0 || a->shares[i].unmet > b->shares[i].unmet)
			return false;
	}
	return true;
}

/* Adds a copy of @state, without its first share, unless the key has a state that is as good. */
static void keep_state(struct key *key, const struct state *state)
{
	struct state *const copy = xreallocarray(NULL, 1, state_size(key->nr_groups));
	struct state **link = &key->states;

	memcpy(copy, state, state_size(key->nr_groups));
	copy->next = NULL;
	copy->shares[0] = (struct share){ 0 };
	for (struct state *other; (other = *link);) {
		if (is_as_good(key, other, copy)) {
			free(copy);
			return;
		}
		if (is_as_good(key, copy, other)) {
			*link = other->next;
			key->nr_states--;
			free(other);
		} else {
			link = &other->next;
		}
	}
	*link = copy;
	key->nr_states++;
}

/* Whether the first @count groups need no more flips. */
static bool is_settled(const struct state *state, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (state->shares[i].owed || state->shares[i].unmet)
			return false;
	return true;
}

/* Keeps the states that can follow @state when the first group ends. Spoils @state. */
static enum search_status keep_successors(struct by_flips *check, struct key *key,
					  struct state *state)
{
	enum search_status status;

	while (!is_settled(state, 1))
		if (!flip(key, state))
			return check_budget(check, key);
	for (;;) {
		keep_state(key, state);
		status = check_budget(check, key);
		if (status || !state->shares[0].spare)
			return status;
		if (state->present == key->groups[0].leaves &&
		    (is_settled(state, key->nr_groups) || !flip(key, state)))
			return SEARCH_OK;
		flip(key, state);
	}
}

static enum search_status end_first_group(struct by_flips *check, struct key *key)
{
	struct state *const before = key->states;
	enum search_status status = SEARCH_OK;

	key->states = NULL;
	key->nr_states = 0;
	for (struct state *state = before; state && !status; state = state->next)
		status = keep_successors(check, key, state);
	free_states(before);
	remove_first_group(key);
	if (status || !key->states)
		return status ? status : SEARCH_VIOLATION;
	return check_budget(check, key);
}

enum search_status by_flips_close(struct by_flips *check, uint64_t time)
{
	enum search_status status = SEARCH_OK;

	while (!status && check->endings && check->endings->time <= time) {
		struct ending *const ending = (struct ending *)deadlines_pop(&check->endings);
		struct key *const key = ending->key;

		check->stopped_at = ending->call;
		free(ending);
		status = end_first_group(check, key);
		if (!key->nr_groups && is_surely(key, false)) {
			free_parts(key);
			table_remove(&check->keys, &key->entry);
		}
	}
	return status;
}

const struct call *by_flips_stopped_at(const struct by_flips *check)
{
	return &check->stopped_at;
}

uint64_t *by_flips_contents(const struct by_flips *check, size_t *count)
{
	uint64_t *const keys = xcalloc(check->keys.count, sizeof(*keys));
	const struct entry *entry;

	*count = 0;
	table_for_each(entry, &check->keys)
		keys[(*count)++] = entry->key;
	return keys;
}
