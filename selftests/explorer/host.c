// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <linux/random.h>
#include <string.h>

#include "algo/list/counted.h"
#include "common/random.h"
#include "context.h"
#include "heap.h"
#include "host.h"
#include "record.h"
#include "replay/trace.h"
#include "report.h"
#include "scheduler.h"

/* After this many failures the upkeep is not retried, so some executions end in mid-resize. */
#define MAX_UPKEEP_FAILURES	3
#define MAX_INIT_FAILURES	3

struct host_update {
	struct conset_update base;
	unsigned int nr_fresh;
	unsigned int nr_wanted;
	bool has_room;
	bool failure_injected;
	bool wants_upkeep;
	bool must_stop;
	unsigned int yielded_at;	/* a count of read sections */
};

struct host_array {
	struct conset_array base;
};

struct host_state {
	u64 random;
	unsigned int upkeep_failures;
	bool upkeep_due;
	bool may_fail;
};

static const struct scenario *scenario;
static const struct conset_algo *algo;
static struct host_state state, saved_state;
static void *root;

u64 conset_secret(struct conset_update *base, unsigned int index)
{
	return scenario->seed ? random_next(&state.random) : secrets_in_order[index];
}

u64 get_random_u64(void)
{
	return random_next(&state.random);
}

static bool should_fail(void)
{
	return state.may_fail && scenario->failing &&
	       !random_below(&state.random, scenario->failing);
}

void *explorer_alloc(size_t bytes)
{
	return should_fail() ? NULL : heap_alloc(bytes);
}

void explorer_free(void *block)
{
	heap_free(block);
}

static struct host_update *update_of(struct conset_update *base)
{
	return container_of(base, struct host_update, base);
}

int conset_reserve_nodes(struct conset_update *base, unsigned int nr_nodes)
{
	struct host_update *const update = update_of(base);

	if (nr_nodes > CONSET_MAX_FRESH_NODES)
		fail("a call reserves %u nodes", nr_nodes);
	update->nr_wanted = nr_nodes;
	for (; update->nr_fresh < nr_nodes; update->nr_fresh++) {
		base->fresh[update->nr_fresh] = heap_mark_node(explorer_alloc(algo->node_size));
		if (!base->fresh[update->nr_fresh]) {
			update->failure_injected = true;
			return -ENOMEM;
		}
	}
	return 0;
}

int conset_reserve(struct conset_update *base, unsigned int nr_nodes)
{
	struct host_update *const update = update_of(base);

	if (conset_reserve_nodes(base, nr_nodes))
		return -ENOMEM;
	/* Also inject -ENOSPC, as if the set were full. */
	update->has_room = update->has_room || !should_fail();
	update->failure_injected |= !update->has_room;
	return update->has_room ? 0 : -ENOSPC;
}

void conset_release_room(struct conset_update *base)
{
	fail("a call that is no sweep gives back room");
}

void *conset_take_node(struct conset_update *base)
{
	struct host_update *const update = update_of(base);

	update->nr_wanted = 0;
	if (!update->nr_fresh)
		fail("a call takes a node that it did not reserve");
	return base->fresh[--update->nr_fresh];
}

void *conset_alloc_node(struct conset_update *base)
{
	explorer_might_sleep(__func__);
	return heap_mark_node(explorer_alloc(algo->node_size));
}

void conset_free_node(struct conset_update *base, void *node)
{
	explorer_might_sleep(__func__);
	heap_free(node);
}

void conset_retire(struct conset_update *base, void *node)
{
	/* The kernel links retired nodes through their first word, which in hash is a key. */
	if (algo->nodes_have_links)
		memcpy(node, &scenario->link, sizeof(struct conset_node));
	heap_retire(node, context_readers());
}

struct conset_array *conset_array_alloc(struct conset_update *base, size_t bytes)
{
	struct host_array *array;

	explorer_might_sleep(__func__);
	array = explorer_alloc(sizeof(*array));
	if (!array)
		return NULL;
	array->base.data = heap_alloc(bytes);
	return &array->base;
}

void conset_array_free(struct conset_update *base, struct conset_array *array)
{
	explorer_might_sleep(__func__);
	heap_free(array->data);
	heap_free(container_of(array, struct host_array, base));
}

void conset_array_retire(struct conset_update *base, struct conset_array *array)
{
	heap_retire(array->data, context_readers());
	heap_retire(container_of(array, struct host_array, base), context_readers());
}

/* So that no step of upkeep keeps a CPU, or a destroy, waiting for long. */
static void assert_yields(struct host_update *update)
{
	if (context_nr_read_sections() - update->yielded_at > 1)
		fail("upkeep does not yield between two RCU read sections");
	update->yielded_at = context_nr_read_sections();
}

int conset_yield(struct conset_update *base)
{
	struct host_update *const update = update_of(base);

	explorer_might_sleep(__func__);
	assert_yields(update);
	if (update->must_stop)
		fail("upkeep goes on after -EINTR");
	update->must_stop = should_fail();
	return update->must_stop ? -EINTR : 0;
}

u32 conset_most_keys(struct conset_update *base)
{
	return MAX_KEYS;
}

u32 conset_expected_keys(struct conset_update *base)
{
	return 0;
}

gfp_t conset_gfp(const struct conset_update *base)
{
	return 0;
}

static void finish_update(struct host_update *update, unsigned int nr_kept)
{
	while (update->nr_fresh > nr_kept)
		heap_free(update->base.fresh[--update->nr_fresh]);
	context_assert_clear();
}

void host_upkeep(void)
{
	while (state.upkeep_due && state.upkeep_failures < MAX_UPKEEP_FAILURES) {
		struct host_update update = { .yielded_at = context_nr_read_sections() };
		int err;

		scheduler_begin_call(false);
		state.upkeep_due = false;
		err = algo->upkeep(root, &update.base);
		assert_yields(&update);
		if (update.must_stop && err != -EINTR)
			fail("upkeep goes on after -EINTR");
		state.upkeep_due |= err != 0;
		state.upkeep_failures += err && err != -EAGAIN;
		finish_update(&update, 0);
	}
}

void conset_request_upkeep(struct conset_update *base)
{
	update_of(base)->wants_upkeep = true;
	state.upkeep_due = true;
	if (current_thread == MAIN_THREAD)
		return;
	if (scenario->quiet)
		fail("a call asks for upkeep needlessly");
	scheduler_spawn(scenario->nr_callers, host_upkeep);
}

void host_begin(enum op op)
{
	scheduler_begin_call((op_is_update(op) ? algo->updates : algo->lookups) != CONSET_BLOCKING);
}

static bool may_refuse(const struct host_update *update, int err)
{
	if (err == -EAGAIN)
		return update->wants_upkeep && !scenario->jammed;
	/* If the hash is seeded, any keys may collide beyond what a resize can separate. */
	if (err == -ENOSPC && algo->upkeep && (scenario->seed || scenario->jammed))
		return true;
	return update->failure_injected && (err == -ENOMEM || err == -ENOSPC);
}

static int call_on_key(struct action action, u64 *value, struct conset_update *update)
{
	struct conset_change change = action_change(action);
	struct conset_found found;
	int ret;

	if (!is_map(algo) && action.op == OP_ADD)
		return algo->add(root, action.key, update);
	if (!is_map(algo) && action.op == OP_REMOVE)
		return algo->remove(root, action.key, update) ? 0 : -ENOENT;
	if (!is_map(algo))
		return algo->contains(root, action.key) ? 0 : -ENOENT;

	if (action.op == OP_CONTAINS) {
		found = algo->lookup(root, action.key);
		*value = found.value;
		return found.is_present ? 0 : -ENOENT;
	}
	ret = (op_stores(action.op) ? algo->store : algo->erase)(root, action.key, &change, update);
	*value = change.old;
	return ret;
}

static bool call_in_order(struct action action, u64 *element, struct conset_update *update)
{
	if (op_pops(action.op))
		return algo->remove_between(root, action.key, action.to, element, update);
	return (action.op == OP_NEXT ? algo->next : algo->prev)(root, action.key, element);
}

int host_call(struct action action, u64 *element)
{
	struct host_update update = { 0 };
	bool has_added;
	int ret;

	explorer_rcu_lock();
	if (op_is_ordered(action.op))
		ret = call_in_order(action, element, &update.base) ? 0 : -ENOENT;
	else
		ret = call_on_key(action, &element[1], &update.base);
	explorer_rcu_unlock();
	has_added = op_adds(action.op) && !ret;
	finish_update(&update, has_added ? update.nr_wanted : 0);

	if (has_added && !update.has_room)
		fail("add %" PRIu64 " succeeds without room for the key", action.key);
	if (!is_map(algo) && element[1])
		fail("a call on a set writes beyond its key");
	if (ret < 0 && ret != -EEXIST &&
	    !(op_adds(action.op) ? may_refuse(&update, ret) : ret == -ENOENT))
		fail("%s %" PRIu64 " returns %d for no reason", op_name(action.op), action.key,
		     ret);
	return ret;
}

u32 host_call_many(enum op op, const u64 *keys, unsigned int count, u64 *values)
{
	u32 found = 0;

	explorer_rcu_lock();
	if (op == OP_WARM)
		algo->warm(root, keys, count);
	else
		found = algo->contains_many(root, keys, count, is_map(algo) ? values : NULL);
	explorer_rcu_unlock();
	context_assert_clear();
	return found;
}

void host_scan(struct action action, struct dump *dump)
{
	u64 page[MAX_KEYS * CONSET_MAX_ELEMENT_WORDS];
	struct conset_scan scan = { 0 };

	dump->count = 0;
	for (unsigned int nr_pages = 1; nr_pages < MAX_KEYS; nr_pages++) {
		unsigned int nr_pauses = 0;

		scan = (struct conset_scan){
			.cursor = scan.cursor,
			.end = action.to + 1,
			.keys = page,
			.room = min(action.key, MAX_KEYS - dump->count),
		};
		do {
			explorer_rcu_lock();
			algo->scan(root, &scan);
			explorer_rcu_unlock();
			nr_pauses += scan.is_paused;
		} while (scan.is_paused);
		if (scenario->pauses && nr_pauses > scenario->pauses)
			fail("a page of a scan pauses %u times", nr_pauses);
		context_assert_clear();
		if (scan.count > scan.room)
			fail("a scan overfills its page");
		record_page(dump, &scan);
		if (!scan.more)
			return;
		host_begin(OP_SCAN);
	}
	fail("a scan does not end");
}

static bool try_init(void)
{
	struct host_update update = { 0 };

	memset(root, 0, algo->root_size);
	scheduler_begin_call(false);
	return !algo->init || !algo->init(root, &update.base);
}

void host_create(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	algo = scenario->algo;
	state = (struct host_state){ .random = scenario->seed, .may_fail = true };
	heap_reset();
	root = heap_alloc(algo->root_size);
	trace_set(algo, root);

	/* Anything that a failed init leaves allocated is reported as a leak at the end. */
	for (unsigned int failures = 1; !try_init(); failures++) {
		if (!state.may_fail)
			fail("init fails for no reason");
		state.may_fail = failures < MAX_INIT_FAILURES;
	}
	state.may_fail = false;
}

static void destroy(void)
{
	struct host_update update = { 0 };

	scheduler_begin_call(false);
	algo->destroy(root, &update.base);
	heap_free(root);
	heap_assert_empty();
}

static unsigned int nr_nodes_in_use(void)
{
	const struct counted_list *const list = root;
	unsigned int count = heap_nr_live_nodes();

	if (is_counted(algo))
		for (struct counted_link *link = list->free; link && count; count--)
			link = target_of(link)->next;
	return count;
}

void host_destroy(const struct dump *contents)
{
	if (!algo->scales && nr_nodes_in_use() > nodes_of_list(algo, contents->count))
		fail("a removed node is left in the list, or leaked");
	heap_dry_run(destroy);
	for (unsigned int i = 0; i < contents->count; i++) {
		u64 element[CONSET_MAX_ELEMENT_WORDS] = { 0 };

		host_begin(OP_REMOVE);
		if (host_call(action_on(OP_REMOVE, contents->keys[i]), element))
			fail("key %" PRIu64 " is in the final dump, but cannot be removed",
			     contents->keys[i]);
	}
	destroy();
}

void host_save(void)
{
	saved_state = state;
	heap_save();
}

void host_restore(void)
{
	state = saved_state;
	state.may_fail = true;
	heap_restore();
	if (state.upkeep_due)
		scheduler_spawn(scenario->nr_callers, host_upkeep);
}
