// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "kernel/all.h"

#include "algo/registry.h"
#include "context.h"
#include "core/ranges.h"
#include "points.h"
#include "replay/trace.h"

/* The cuts that a step may leave if it finds no memory. */
#define MAX_SPARE_SPANS 2

struct time_note time_notes[MAX_CALLS];

static const struct scenario *running;
static struct conset *set;
static enum conset_family family;
static u64 ttls[MAIN_THREAD + 1];
static unsigned int nr_entries_dumped;
static u64 unremoved_keys;	/* a bit for each key that was added last, even if it has expired */

void points_create(const struct scenario *scenario)
{
	const struct conset_algo *algo = scenario->algo;
	const struct conset_params params = { algo->name, scenario->capacity };
	struct conset_ranges *ranges;

	running = scenario;
	unremoved_keys = 0;
	family = scenario->ipv6 ? CONSET_IPV6 : CONSET_IPV4;
	for (size_t thread = 0; thread < ARRAY_SIZE(ttls); thread++)
		ttls[thread] = CONSET_FOREVER;
	set = conset_create_type(algo->type, &params, expires(algo) ? CONSET_FOREVER : 0);
	if (IS_ERR_OR_NULL(set))
		die("the module has no such capacity for this algorithm");
	ranges = (void *)set->contents->root;
	context_set_task_lock(is_ip(algo) ? &ranges->lock : NULL);
	trace_set(is_ip(algo) ? algo : &conset_hash_map, set->contents->root);
}

/*
 * The points are adjacent addresses, with a carry into the upper half from 31 to 32. But the
 * first and the last point also have all the addresses beyond them.
 */
static conset_point_t origin(void)
{
	return ((conset_point_t)1 << (family == CONSET_IPV4 ? 16 : 64)) - NR_POINTS / 2;
}

static conset_point_t first_address(u64 point)
{
	return point ? origin() + point : 0;
}

static conset_point_t last_address(u64 point)
{
	return point < NR_POINTS - 1 ? origin() + point : conset_last_point(family);
}

static u64 point_at(conset_point_t address)
{
	return clamp(address, origin(), origin() + NR_POINTS - 1) - origin();
}

static u64 to_ns(u64 seconds)
{
	return seconds == CONSET_FOREVER ? seconds : seconds * NSEC_PER_SEC;
}

static void dump_point(struct dump *dump, u64 point, u64 deadline)
{
	dump->keys[dump->count] = point;
	dump->values[dump->count++] = deadline / (deadline == CONSET_FOREVER ? 1 : NSEC_PER_SEC);
}

static void dump_spans(struct dump *dump)
{
	const u64 now = conset_now_for(set);
	struct conset_walk walk = { .family = family };
	unsigned int count = 0;
	struct conset_span span;

	for (; walk.family == family && conset_next_span(set, &walk, now, &span) >= 0; count++) {
		const u64 first = point_at(span.first), last = point_at(span.last);

		if (first > last || span.first != first_address(first) ||
		    span.last != last_address(last))
			fail("a walk finds a range with bounds that no call gave");
		if (dump->count && first <= dump->keys[dump->count - 1])
			fail("a walk goes back to point %" PRIu64, first);
		for (u64 point = first; point <= last; point++)
			dump_point(dump, point, span.deadline);
	}
	nr_entries_dumped = count;
}

static void dump_keys(struct dump *dump)
{
	u64 pairs[NR_POINTS][2];
	struct conset_scan scan = { .keys = pairs[0], .room = NR_POINTS };
	const u64 now = conset_now();

	conset_run_scan(set, &scan);
	for (unsigned int i = 0; i < scan.count; i++)
		if (pairs[i][1] > now)
			dump_point(dump, pairs[i][0], pairs[i][1]);
	nr_entries_dumped = dump->count;
}

/* This and call_on_key() return the bits of conset_range_call.result, or an errno. */
static int call_on_range(struct action action)
{
	const conset_point_t last = last_address(last_point_of(action));
	struct conset_span span = { first_address(action.key), last };
	const u64 ttl_ns = to_ns(ttls[current_thread]);

	if (action.op == OP_CONTAINS && action.to == U64_MAX)
		return conset_has_point(set, family, action.key ? last : 0) ? CONSET_FOUND : 0;
	if (action.op == OP_CONTAINS)
		return conset_covers(set, family, span);
	if (action.op == OP_ADD &&
	    conset_choose_deadline(set, ttl_ns, conset_now_for(set), &span.deadline))
		die("the module refuses this ttl");
	return conset_paint(set, family, span, GFP_KERNEL);
}

static int call_on_key(struct action action)
{
	int err;

	if (action.op == OP_CONTAINS)
		return conset_contains(set, action.key) ? CONSET_FOUND : 0;
	if (action.op == OP_REMOVE)
		return conset_remove(set, action.key) ? CONSET_FOUND | CONSET_CHANGED : 0;
	err = conset_add_for(set, action.key, to_ns(ttls[current_thread]), GFP_KERNEL);
	return err == -EEXIST ? CONSET_FOUND : err ?: CONSET_CHANGED;
}

/* A caller that is alone can rely on the size, although it cannot keep the sweep out. */
static void check_size_after(struct action action)
{
	if (action.op == OP_ADD)
		unremoved_keys |= BIT_ULL(action.key);
	else if (action.op == OP_REMOVE)
		unremoved_keys &= ~BIT_ULL(action.key);
	if (conset_size(set) > __builtin_popcountll(unremoved_keys))
		fail("miscounted: the size counts a key that the sweep has removed");
}

static void call_on_points(struct call_record *entry)
{
	const struct action action = entry->action;
	const int yes = action.op == OP_CONTAINS ? CONSET_FOUND : CONSET_CHANGED;
	int ret;

	if (action.key > last_point_of(action) || last_point_of(action) >= NR_POINTS)
		die("'%s' is not a range of points below %d", action_numbers(action), NR_POINTS);
	ret = is_ip(running->algo) ? call_on_range(action) : call_on_key(action);
	record_result(entry, ret < 0 ? ret : ret & yes ? 0 : -ENOENT, NULL);
	entry->found_some = ret > 0 && ret & CONSET_FOUND;
	if (ret == -ENOSPC && (!running->capacity || running->roomy))
		fail("false ENOSPC: the set had room, or could make some");
	if (ret < 0 && ret != -ENOSPC)
		fail("%s returns %d for no reason", op_name(action.op), ret);
	if (!is_ip(running->algo) && running->nr_callers == 1)
		check_size_after(action);
}

static void run_call(struct call_record *entry)
{
	const struct action action = entry->action;

	if (action.op == OP_ADD || action.op == OP_REMOVE || action.op == OP_CONTAINS) {
		call_on_points(entry);
		return;
	}
	if (action.op == OP_TTL)
		ttls[current_thread] = action.key;
	else if (action.op == OP_TICK)
		work_pass_time(action.key * HZ);
	else
		(is_ip(running->algo) ? dump_spans : dump_keys)(&entry->dump);
	record_result(entry, 0, NULL);
}

static const struct call_record *record_call(struct action action)
{
	struct call_record *entry;
	unsigned int index;

	if (action.op != OP_TTL)
		scheduler_begin_call(!op_is_update(action.op));
	record_entries(&index);
	if (index >= MAX_CALLS)
		die("under core:, a scenario has %d calls at most", MAX_CALLS);
	entry = record_start(action);
	time_notes[index] = (struct time_note){ jiffies / HZ, .ttl = ttls[current_thread] };
	run_call(entry);
	context_assert_clear();
	time_notes[index].end = jiffies / HZ;
	record_end(entry);
	return entry;
}

void points_call(struct action action)
{
	record_call(action);
}

static unsigned int count_runs(const struct dump *dump)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < dump->count; i++)
		count += !i || dump->keys[i] != dump->keys[i - 1] + 1 ||
			 dump->values[i] != dump->values[i - 1];
	return count;
}

void points_audit(void)
{
	const struct call_record *dump;

	scheduler_begin_call(false);
	memalloc_retry_wait(GFP_KERNEL);
	dump = record_call(action_on(OP_DUMP, 0));
	if (nr_entries_dumped > conset_capacity(set) + (running->failing ? MAX_SPARE_SPANS : 0))
		fail("capacity exceeded: the set ends with %u entries", nr_entries_dumped);
	/* After a failed allocation, another writer may take over what was to be joined. */
	if (is_ip(running->algo) && (!running->failing || running->nr_callers == 1) &&
	    nr_entries_dumped != count_runs(&dump->dump))
		fail("two adjacent ranges with one deadline are not joined");
}

void points_audit_swept(void)
{
	const struct dump *dump = &record_call(action_on(OP_DUMP, 0))->dump;

	for (unsigned int i = 0; i < dump->count; i++)
		if (dump->values[i] != CONSET_FOREVER)
			fail("never swept: point %" PRIu64 " has a deadline, but no timer",
			     dump->keys[i]);
	if (conset_size(set) != nr_entries_dumped)
		fail("never swept, or miscounted: the size is %" PRIu64 ", but %u entries are live",
		     conset_size(set), nr_entries_dumped);
}

void points_destroy(void)
{
	conset_put_sync(set);
}
