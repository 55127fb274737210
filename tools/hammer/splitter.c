// SPDX-License-Identifier: GPL-2.0
/*
 * Most results hold for every key of the range: an add that found nothing added them all. The
 * others are vague, and only say that some key was present, or absent, or one of each. Each key
 * then gets an update with an unknown result, or for a lookup nothing.
 *
 * A vague result is still wrong if the keys were alike, no other update of them overlapped the
 * call, and it says that one of them was otherwise. That claim is then made of the first key,
 * for the checker to reject. So a call is held back until all that overlap it have arrived.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "splitter.h"

struct key {
	uint64_t quiet_from;	/* all updates so far ended before this time */
	uint64_t watched_until;	/* the end of the last suspect */
	uint64_t disturbed_at;	/* the start of the last update that began by then */
	bool present;		/* as the last update left it */
	bool is_unsure;		/* that update raced with an opposite one */
};

struct held_call {
	struct call call;
	bool is_suspect;	/* its vague result is wrong, unless a later update overlaps it */
	bool were_present;	/* for a suspect: its keys, when it started */
};

struct splitter {
	struct key *keys;
	struct held_call *held;	/* a queue, from "head" up to "tail" */
	size_t head, tail, room;
	void (*emit)(void *arg, const struct call *call);
	void *arg;
};

void splitter_set_result(struct call *call, uint32_t result)
{
	const bool found = result & CONSET_FOUND, changed = result & CONSET_CHANGED;
	const bool is_add = call->op == CALL_ADD;

	call->unknown = call->key < call->to &&
			(is_add ? found && changed : found == (call->op == CALL_REMOVE));
	call->result = is_add ? !found || call->unknown : found;
}

struct splitter *splitter_new(uint64_t nr_keys, void (*emit)(void *arg, const struct call *call),
			      void *arg)
{
	struct splitter *const splitter = xcalloc(1, sizeof(*splitter));

	splitter->keys = xcalloc(nr_keys, sizeof(*splitter->keys));
	splitter->emit = emit;
	splitter->arg = arg;
	return splitter;
}

static bool is_suspect(const struct key *keys, const struct call *call)
{
	const bool present = keys[call->key].present;

	if (!call->unknown || (call->op != CALL_ADD && call_saw(call).present == present))
		return false;
	for (const struct key *key = &keys[call->key]; key <= &keys[call->to]; key++)
		if (key->quiet_from > call->start || key->is_unsure || key->present != present)
			return false;
	return true;
}

static bool was_disturbed(const struct key *keys, const struct call *call)
{
	for (const struct key *key = &keys[call->key]; key <= &keys[call->to]; key++)
		if (key->disturbed_at > call->start)
			return true;
	return false;
}

static void note_update(struct key *key, const struct call *update)
{
	const bool leaves = update->op == CALL_ADD;

	key->is_unsure = update->start < key->quiet_from &&
			 (key->is_unsure || key->present != leaves);
	key->present = leaves;
	key->quiet_from = MAX(key->quiet_from, update->end + 1);
	if (update->start <= key->watched_until)
		key->disturbed_at = update->start;
}

static void split(const struct splitter *splitter, const struct held_call *held)
{
	struct call call = held->call;

	call.chained = false;
	if (held->is_suspect && !was_disturbed(splitter->keys, &call)) {
		struct call claim = call;

		claim.unknown = false;
		claim.result = held->were_present == (call.op == CALL_ADD);
		splitter->emit(splitter->arg, &claim);
		call.key++;
	}
	if (call.unknown && call.op == CALL_CONTAINS)
		return;
	for (; call.key <= call.to; call.key++)
		splitter->emit(splitter->arg, &call);
}

static void release_before(struct splitter *splitter, uint64_t time)
{
	while (splitter->head < splitter->tail && splitter->held[splitter->head].call.end < time)
		split(splitter, &splitter->held[splitter->head++]);
	if (splitter->head > splitter->tail / 2) {
		splitter->tail -= splitter->head;
		memmove(splitter->held, splitter->held + splitter->head,
			splitter->tail * sizeof(*splitter->held));
		splitter->head = 0;
	}
}

void splitter_feed(struct splitter *splitter, const struct call *call)
{
	struct key *const keys = splitter->keys;
	const struct held_call held = { *call, is_suspect(keys, call), keys[call->key].present };

	release_before(splitter, call->start);
	for (struct key *key = &keys[call->key]; key <= &keys[call->to]; key++) {
		if (call->op != CALL_CONTAINS)
			note_update(key, call);
		if (held.is_suspect)
			key->watched_until = MAX(key->watched_until, call->end);
	}
	splitter->held = grow(splitter->held, &splitter->room, splitter->tail + 1, sizeof(held));
	splitter->held[splitter->tail++] = held;
}

void splitter_finish(struct splitter *splitter)
{
	release_before(splitter, UINT64_MAX);
	free(splitter->held);
	free(splitter->keys);
	free(splitter);
}
