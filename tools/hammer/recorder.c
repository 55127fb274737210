// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check/history.h"
#include "common/fatal.h"
#include "recorder.h"
#include "ring.h"
#include "splitter.h"

/* The size of all the rings together: enough to keep every worker busy for a time slice. */
#define BUFFERED_CALLS (1U << 19)
#define POLL_US 500

struct recorder {
	struct checker *checker;
	FILE *history;
	struct splitter *splitter;	/* for an ip set */
	struct ring *rings;
	unsigned int threads;
	bool is_map;
	atomic_bool violation;
	pthread_t merger;

	/*
	 * A counter stands in for time, since the clocks of different CPUs may disagree and
	 * reading a clock is no barrier. With a counter, A's end below B's start proves
	 * that A preceded B.
	 */
	_Alignas(64) atomic_uint_least64_t clock;
};

static uint64_t next_timestamp(struct recorder *recorder)
{
	return atomic_fetch_add(&recorder->clock, 1);
}

/* Takes a call that has not run: running overwrites its value, and an ordered call's bound. */
static struct call call_of(const struct recorder *recorder, struct conset_call asked)
{
	static const uint8_t call_ops[NR_OP_CODES] = {
		[CONSET_OP_ADD] = CALL_ADD,
		[CONSET_OP_REMOVE] = CALL_REMOVE,
		[CONSET_OP_CONTAINS] = CALL_CONTAINS,
		[CONSET_OP_NEXT] = CALL_NEXT,
		[CONSET_OP_REMOVE_GE] = CALL_REMOVE_GE,
		[CONSET_OP_REMOVE_BETWEEN] = CALL_REMOVE_BETWEEN,
		[CONSET_OP_PREV] = CALL_PREV,
		[CONSET_OP_LOOKUP] = CALL_LOOKUP,
		[CONSET_OP_INSERT] = CALL_INSERT,
		[CONSET_OP_STORE] = CALL_STORE,
		[CONSET_OP_CMPXCHG] = CALL_CMPXCHG,
		[CONSET_OP_ERASE] = CALL_ERASE,
		[CONSET_OP_ERASE_IF_EQUAL] = CALL_ERASE_IF_EQUAL,
	};

	return (struct call){
		.op = call_ops[asked.code],
		.key = asked.key,
		.value = asked.value,
		.expected = asked.expected,
		.map = recorder->is_map,
	};
}

/* A history implies CONSET_CHANGED instead of recording it, so only here can it be checked. */
static void add_result(const struct recorder *recorder, struct call *call, struct conset_call ran)
{
	const bool found = ran.result & CONSET_FOUND, changed = ran.result & CONSET_CHANGED;
	char text[DESCRIPTION_SIZE];

	if (recorder->splitter)
		splitter_set_result(call, ran.result);
	else
		call->result = found != (call->op == CALL_ADD);
	call->found = ran.key;
	call->found_value = ran.value;
	if (changed == call_changes(call))
		return;
	history_describe(text, call);
	die("a result contradicts itself: '%s' came %s CONSET_CHANGED", text,
	    changed ? "with" : "without");
}

static void emit_call(void *arg, const struct call *call)
{
	struct recorder *const recorder = arg;

	if (recorder->history) {
		history_write(recorder->history, call);
		fputc('\n', recorder->history);
	}
	if (recorder->checker && !checker_feed(recorder->checker, call))
		atomic_store(&recorder->violation, true);
}

static void take_call(struct recorder *recorder, const struct call *call)
{
	if (recorder->splitter)
		splitter_feed(recorder->splitter, call);
	else
		emit_call(recorder, call);
}

void recorder_prefill(struct recorder *recorder, struct batch asked, struct batch ran,
		      size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct call call = call_of(recorder, batch_get(asked, i));

		add_result(recorder, &call, batch_get(ran, i));
		call.thread = recorder->threads;
		call.start = next_timestamp(recorder);
		call.end = next_timestamp(recorder);
		take_call(recorder, &call);
	}
}

void recorder_begin(struct recorder *recorder, unsigned int thread, struct batch ops, size_t count)
{
	struct ring *const ring = &recorder->rings[thread];

	while (!ring_has_room(ring, count))
		usleep(POLL_US);
	for (size_t i = 0; i < count; i++)
		*ring_slot(ring, i) = call_of(recorder, batch_get(ops, i));
	ring_slot(ring, 0)->start = next_timestamp(recorder);
}

void recorder_end(struct recorder *recorder, unsigned int thread, struct batch ops, size_t count)
{
	struct ring *const ring = &recorder->rings[thread];
	const uint64_t start = ring_slot(ring, 0)->start, end = next_timestamp(recorder);

	for (size_t i = 0; i < count; i++) {
		struct call *const call = ring_slot(ring, i);

		call->thread = thread;
		call->start = start;
		call->end = end;
		call->chained = i > 0;
		add_result(recorder, call, batch_get(ops, i));
	}
	ring_push(ring, count);
}

void recorder_close(struct recorder *recorder, unsigned int thread)
{
	/* Pairs with await_call(). */
	atomic_store(&recorder->rings[thread].closed, true);
}

/* Returns the ring's oldest call, or NULL once its worker has no more. */
static const struct call *await_call(struct ring *ring)
{
	while (!ring_peek(ring) && !atomic_load(&ring->closed))
		usleep(POLL_US);
	return ring_peek(ring);
}

/*
 * Returns the ring whose oldest call starts first, or NULL once all the rings are finished.
 * *runner_up gets the earliest start in any other ring.
 */
static struct ring *earliest_ring(struct recorder *recorder, uint64_t *runner_up)
{
	uint64_t first = UINT64_MAX;
	struct ring *earliest = NULL;

	*runner_up = UINT64_MAX;
	for (unsigned int i = 0; i < recorder->threads; i++) {
		const struct call *call = await_call(&recorder->rings[i]);

		if (call && call->start < first) {
			*runner_up = first;
			first = call->start;
			earliest = &recorder->rings[i];
		} else if (call && call->start < *runner_up) {
			*runner_up = call->start;
		}
	}
	return earliest;
}

static void *merge_rings(void *arg)
{
	struct recorder *const recorder = arg;
	const struct call *call;
	struct ring *ring;
	uint64_t limit;

	while ((ring = earliest_ring(recorder, &limit))) {
		while ((call = ring_peek(ring)) && call->start < limit) {
			take_call(recorder, call);
			ring_pop(ring);
		}
	}
	return NULL;
}

struct recorder *recorder_start(const struct workload *load, struct checker *checker,
				FILE *history)
{
	struct recorder *const recorder = xcalloc(1, sizeof(*recorder));
	const unsigned int threads = load->threads;
	size_t size = 1;
	int err;

	while (size < load->batch || size < BUFFERED_CALLS / threads)
		size *= 2;

	recorder->checker = checker;
	recorder->threads = threads;
	recorder->is_map = workload_is_map(load);
	recorder->history = history;
	if (workload_is_ip(load))
		recorder->splitter = splitter_new(load->range, emit_call, recorder);
	recorder->rings = xcalloc(threads, sizeof(*recorder->rings));
	for (unsigned int i = 0; i < threads; i++) {
		recorder->rings[i].size = size;
		/* Not zeroed, so that a short run does not fault in pages that it never uses. */
		recorder->rings[i].slots = xallocarray(size, sizeof(struct call));
	}

	err = pthread_create(&recorder->merger, NULL, merge_rings, recorder);
	if (err)
		die("cannot start a thread: %s", strerror(err));
	return recorder;
}

bool recorder_saw_violation(const struct recorder *recorder)
{
	return atomic_load(&recorder->violation);
}

/* Frees the recorder too. */
void recorder_join(struct recorder *recorder)
{
	pthread_join(recorder->merger, NULL);
	if (recorder->splitter)
		splitter_finish(recorder->splitter);
	for (unsigned int i = 0; i < recorder->threads; i++)
		free(recorder->rings[i].slots);
	free(recorder->rings);
	free(recorder);
}
