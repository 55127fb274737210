// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "kernel/all.h"

#include "algo/list/counted.h"
#include "calls.h"
#include "context.h"
#include "core/ops.h"
#include "core/wait.h"
#include "replay/trace.h"

struct quota_note quota_notes[MAX_CALLS];

static const struct scenario *running;
static struct conset *set, *source;
static struct quota_note *current_notes[MAIN_THREAD + 1];

bool __wrap_conset_quota_take_slow(struct conset_quota *quota)
{
	if (current_notes[current_thread])	/* points.c keeps none */
		current_notes[current_thread]->last_try = record_tick();
	return __real_conset_quota_take_slow(quota);
}

static bool script_has(const struct script *script, enum op op)
{
	for (unsigned int i = 0; i < script->count; i++)
		if (script->at[i].op == op)
			return true;
	return false;
}

static bool scenario_has(const struct scenario *scenario, enum op op)
{
	for (unsigned int i = 0; i < scenario->nr_callers; i++)
		if (script_has(&scenario->callers[i], op))
			return true;
	return script_has(&scenario->setup, op);
}

void sets_create(const struct scenario *scenario)
{
	const struct conset_params params = { scenario->algo->name, scenario->capacity };

	running = scenario;
	set = conset_create_type(scenario->algo->type, &params, 0);
	if (IS_ERR_OR_NULL(set) || scenario->staging > set->kind.capacity)
		die("the module has no such algorithm, or no such capacity for it");
	source = NULL;
	if (scenario_has(scenario, OP_STAGE) || scenario_has(scenario, OP_REPLACE))
		source = conset_create_like_gfp(set, scenario->staging ?: set->kind.capacity, false,
						GFP_KERNEL);
	else	/* a replay can draw only one root */
		trace_set(scenario->algo, set->contents->root);
}

/* A sleep that no one ended must have had nothing to wait for. */
static void end_wait(u64 from, u64 to, bool got_key)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	if (current->was_never_woken) {
		if (got_key || (!conset_next(set, from, element) && element[0] <= to))
			fail("lost wake-up: thread %u sleeps beside a key that it waits for",
			     current_thread);
		if (conset_is_hung_up(&set->waiters))
			fail("lost wake-up: thread %u sleeps on a set that is hung up",
			     current_thread);
	}
	*current = (struct task_struct){ 0 };
}

static int take(struct action action, u64 *element)
{
	const int err = conset_remove_until(set, action.key, action.to, element, 1);

	if (current->state != TASK_RUNNING)
		fail("a wait returns with its task set to sleep");
	end_wait(action.key, action.to, !err);
	return err;
}

/* As poll(2) on a file of its own. Returns 0 for a key, -EIDRM for a hang-up alone, or -EINTR. */
static int poll_set(bool is_read_only)
{
	struct conset_watcher *watcher = kmalloc(sizeof(*watcher), GFP_KERNEL);
	struct wait_queue_entry entry;
	__poll_t events;

	conset_watcher_init(watcher);
	watcher->is_read_only = is_read_only;
	wait_queue_join(&watcher->queue, &entry);
	do {
		set_current_state(TASK_INTERRUPTIBLE);
		events = conset_poll(set, watcher);
		if (!events)
			task_sleep(STEP("end", "the sleep"));
	} while (!events && !current->has_signal && !current->is_past_deadline);
	wait_queue_leave(&watcher->queue, &entry);
	end_wait(0, U64_MAX, false);
	conset_watcher_leave(&set->waiters, watcher);
	kfree(watcher);
	return events & EPOLLIN ? 0 : events ? -EIDRM : -EINTR;
}

static int end_wait_of(u64 thread, bool by_signal)
{
	if (thread >= MAX_THREADS)
		die("there is no thread %" PRIu64, thread);
	wake_up_process(&tasks[thread]);
	*(by_signal ? &tasks[thread].has_signal : &tasks[thread].is_past_deadline) = true;
	return 0;
}

/* An update of one key. In a map, @element gets the value that it found. */
static int update(struct conset *which, struct action action, gfp_t gfp, u64 *element)
{
	struct conset_change change = action_change(action);
	int ret;

	if (!conset_is_map(which) && action.op == OP_REMOVE)
		return conset_remove(which, action.key) ? 0 : -ENOENT;
	if (!conset_is_map(which))
		return conset_add(which, action.key, gfp);
	ret = op_stores(action.op) ? conset_store(which, action.key, &change, gfp) :
				     conset_erase(which, action.key, &change);
	element[1] = change.old;
	return ret;
}

static int look_up(u64 key, u64 *element)
{
	struct conset_found found = { 0 };

	if (conset_is_map(set))
		found = conset_lookup(set, key);
	else
		found.is_present = conset_contains(set, key);
	element[1] = found.value;
	return found.is_present ? 0 : -ENOENT;
}

/* With one caller, no other could have made the backlog long again since its add. */
static int add_sleeping(struct action action, u64 *element)
{
	const int ret = update(set, action, GFP_KERNEL, element);

	if (!ret && running->backlog && running->nr_callers == 1 &&
	    conset_backlog_nr_nodes(set->contents->backlog) >= running->backlog)
		fail("an add does not wait for a long backlog");
	return ret;
}

/* Each try is one RCU read section. A pause lets the worker finish, so a few are enough. */
static int add_nofail(struct action action, u64 *element)
{
	const unsigned int before = context_nr_read_sections();
	const int err = update(set, action, GFP_NOFS | __GFP_NOFAIL, element);

	if (context_nr_read_sections() - before > 10)
		fail("an add spins while it waits for upkeep");
	return err;
}

/* Its result and @element are as record_result() takes them. */
static int run_call(struct action action, u64 *element)
{
	switch (action.op) {
	case OP_ADD:
	case OP_STORE:
		return add_sleeping(action, element);
	case OP_ADD_NOFAIL:
		return add_nofail(action, element);
	case OP_STAGE:
		return update(source, action, GFP_KERNEL, element);
	case OP_ADD_ATOMIC:
	case OP_REMOVE:
	case OP_CMPXCHG:
	case OP_ERASE_IF_EQUAL:
		return update(set, action, GFP_ATOMIC, element);
	case OP_CONTAINS:
		return look_up(action.key, element);
	case OP_NEXT:
		return conset_next(set, action.key, element);
	case OP_PREV:
		return conset_prev(set, action.key, element);
	case OP_REMOVE_GE:
		return conset_remove_ge(set, action.key, element);
	case OP_REMOVE_BETWEEN:
		return conset_remove_between(set, action.key, action.to, element);
	case OP_TAKE:
		return take(action, element);
	case OP_POLL:
	case OP_POLL_READ_ONLY:
		return poll_set(action.op == OP_POLL_READ_ONLY);
	case OP_SIGNAL:
	case OP_EXPIRE:
		return end_wait_of(action.key, action.op == OP_SIGNAL);
	case OP_HANG_UP:
		conset_hang_up(&set->waiters, true);
		return 0;
	case OP_REPLACE:
		return conset_replace(set, source);
	default:
		die("'%s' is not for %s", op_name(action.op), algo_name(set->kind.algo));
	}
}

void sets_call(struct action action)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS] = { 0 };
	unsigned int sleep_counts[MAX_THREADS], index;
	struct call_record *entry;
	struct quota_note *note;

	scheduler_begin_call(false);
	record_entries(&index);
	if (index >= MAX_CALLS || action.key >= 64)
		die("under core:, a scenario has %d calls at most, on keys below 64", MAX_CALLS);
	entry = record_start(action);
	note = &quota_notes[index];
	*note = (struct quota_note){ 0 };
	current_notes[current_thread] = note;
	for (unsigned int thread = 0; thread < MAX_THREADS; thread++)
		sleep_counts[thread] = memory_sleep_count(thread);

	record_result(entry, run_call(action, element), element);
	context_assert_clear();

	for (unsigned int thread = 0; thread < MAX_THREADS; thread++)
		if (sleep_counts[thread] % 2 && sleep_counts[thread] == memory_sleep_count(thread))
			note->asleep |= BIT(thread);
	record_end(entry);
}

u32 sets_call_many(enum op op, const u64 *keys, unsigned int count, u64 *values)
{
	const unsigned long before = 0x5555555555555555;
	unsigned long found = before;

	if (op == OP_WARM)
		conset_warm(set, keys, count);
	else if (conset_is_map(set))
		conset_lookup_many(set, keys, count, &found, values);
	else
		conset_contains_many(set, keys, count, &found);
	if ((found ^ before) >> count)
		fail("a batch changes bits beyond its last key's");
	context_assert_clear();
	return found;
}

static struct keys keys_of(struct conset *which)
{
	u64 page[MAX_KEYS * CONSET_MAX_ELEMENT_WORDS];
	struct conset_scan scan = { .keys = page, .room = MAX_KEYS };
	struct keys keys = { 0 };
	struct dump dump;

	scheduler_begin_call(false);
	conset_run_scan(which, &scan);
	dump.count = 0;
	record_page(&dump, &scan);
	for (unsigned int i = 0; i < dump.count; i++) {
		keys.bits |= BIT_ULL(dump.keys[i] % 64);
		keys.values[dump.keys[i] % 64] = dump.values[i];
	}
	return keys;
}

struct contents sets_contents(void)
{
	struct contents contents = { keys_of(set) };

	if (source)
		contents.source = keys_of(source);
	return contents;
}

/* With nothing retired, every sheet is blank, and each line is claimed, in hand or spare. */
static void check_sheets(const struct conset_sheets *sheets, long nr_nodes)
{
	long nr_lines = 0;
	unsigned int cpu;

	for (const struct llist_node *link = sheets->blank; link; link = link->next)
		nr_lines += SHEET_NODES;
	for_each_possible_cpu(cpu)
		nr_lines -= per_cpu_ptr(sheets->trays, cpu)->nr_lines + 2 * SHEET_NODES;
	if (nr_lines != nr_nodes)
		fail("%ld nodes have claimed %ld lines of sheets", nr_nodes, nr_lines);
}

static long nodes_of(const struct conset_contents *contents, unsigned int nr_keys)
{
	const struct counted_list *const list = (const void *)contents->root;

	if (is_counted(contents->algo))
		return list->nr_nodes.counter;
	return nodes_of_list(contents->algo, nr_keys);
}

static void destroy(struct conset *which, u64 keys)
{
	struct conset_info info;

	conset_get_info(which, &info);
	if (info.size != __builtin_popcountll(keys))
		fail("the quota counts %llu keys, but the set has %d", info.size,
		     __builtin_popcountll(keys));
	if (info.retired)
		fail("%llu retired nodes are never freed", info.retired);
	if (!which->kind.algo->nodes_have_links)
		check_sheets(&which->contents->heap->sheets, nodes_of(which->contents, info.size));
	if (which->waiters.least_from != U64_MAX)
		fail("adds look for a taker, though none waits");
	conset_put_sync(which);
}

void sets_destroy(const struct contents *contents)
{
	destroy(set, contents->set.bits);
	if (source)
		destroy(source, contents->source.bits);
}
