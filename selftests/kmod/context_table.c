// SPDX-License-Identifier: GPL-2.0
/*
 * The table of contexts in <linux/conset.h>. Two threads, the victim and its peer, make a set of
 * any type grow and drain. Meanwhile a visitor makes every call that its context allows, next to
 * the key that the victim is updating. A visit lands if the victim is inside that update, and the
 * test goes on until enough have landed. A call that waited for the victim would hang the machine.
 */
#include <linux/sched.h>

#include "actors.h"
#include "contexts.h"
#include "inside.h"
#include "test.h"

/* While growing, and as many while draining. Lockdep is slow, but needs no luck to see a fault. */
#define MIN_LANDINGS	(IS_ENABLED(CONFIG_PROVE_LOCKING) ? 8 : 60)
#define MIN_WAVES	2
#define MIN_PEER_STEPS	32
#define MIN_DELAY_US	40U
#define MAX_DELAY_US	5000U
#define NO_SLOT		UINT_MAX
#define NAME		"selftest.context"

static struct cast cast;
static struct actor *const visitor = &cast.actors[VISITOR];

/* A second set of that type, with one key, whose references the visitor takes and drops. */
static struct subject spare;
static unsigned int nr_spare_refs;

static struct progress {
	unsigned long deadline;
	unsigned long rows_to_run, rows_run;
	unsigned int victim_slot, delay_us;
	unsigned int nr_landings[2], min_landings, nr_peer_steps;
	bool is_growing, is_done;
} progress;

static void visit_create(unsigned int slot)
{
	struct subject fresh;

	if (subject_create(&fresh, NULL, cast.subject.type)) {
		EXPECT(subject_size(&fresh) == 0);
		subject_put(&fresh);
	}
}

static void visit_replace(unsigned int slot)
{
	struct subject source;

	if (!subject_create_like(&source, &spare))
		return;
	EXPECT(!subject_add(&source, 2, GFP_KERNEL) && !subject_replace(&spare, &source));
	EXPECT(!subject_contains(&spare, 1) && subject_contains(&spare, 2));
	subject_put(&source);
}

static void visit_names(unsigned int slot)
{
	EXPECT(!subject_publish(&cast.subject, NAME) && subject_is_named(&cast.subject, NAME));
	EXPECT(!subject_unpublish(&cast.subject, NAME) && !subject_is_named(&cast.subject, NAME));
}

static void visit_get(unsigned int slot)
{
	subject_get(&spare);
	EXPECT(refcount_read(&subject_inside(&spare)->refs) == ++nr_spare_refs);
}

/* Drops the last reference too. */
static void visit_put(unsigned int slot)
{
	for (; nr_spare_refs; nr_spare_refs--) {
		EXPECT(subject_size(&spare) == 1);
		subject_put(&spare);
	}
}

static void visit_updates(unsigned int slot)
{
	actor_update(visitor, slot, READ_ONCE(progress.is_growing));
	actor_update(visitor, next_random(&visitor->seed, cast.nr_slots),
		     READ_ONCE(progress.is_growing));
	actor_update_shared(visitor);
}

static void visit_lookups(unsigned int slot)
{
	actor_look_up(visitor, slot);
	if (in_hardirq() || in_nmi())
		actor_look_at_stopped_victim(visitor, slot);
}

static void visit_size(unsigned int slot)
{
	EXPECT(subject_size(&cast.subject) <= cast.capacity);
	EXPECT(!nr_spare_refs || subject_size(&spare) == 1);
}

/**
 * struct row - a row of the table
 * @name: for the test's user
 * @visit: makes the row's calls
 * @last_column: the last that says "yes"
 * @irq_feature: what the last two columns need
 * @is_once: one visit is enough
 */
struct row {
	const char *name;
	void (*visit)(unsigned int slot);
	enum column last_column;
	u32 irq_feature;
	bool is_once;
};

static const struct row rows[] = {
	{ "create",	visit_create,	IN_PROCESS,	.is_once = true },
	{ "replace",	visit_replace,	IN_PROCESS,	.is_once = true },
	{ "names",	visit_names,	IN_PROCESS,	.is_once = true },
	{ "size",	visit_size,	IN_NMI },
	{ "get",	visit_get,	IN_NMI,		.is_once = true },
	{ "put",	visit_put,	IN_HARDIRQ,	.is_once = true },
	{ "updates",	visit_updates,	IN_HARDIRQ,	CONSET_FEATURE_IRQ_UPDATES },
	{ "lookups",	visit_lookups,	IN_NMI,		CONSET_FEATURE_IRQ_LOOKUPS },
};

static bool is_allowed(const struct row *row, enum column column, const struct subject *subject)
{
	if (subject->ip && row->visit == visit_updates)
		return column == IN_PROCESS;
	if (column >= IN_HARDIRQ && row->irq_feature & ~subject->features)
		return false;
	return column <= row->last_column;
}

static void visit(void)
{
	const unsigned int slot = READ_ONCE(progress.victim_slot), delay_us = progress.delay_us;
	unsigned int *nr_landings = &progress.nr_landings[READ_ONCE(progress.is_growing)];
	unsigned int i;

	/* On a slow machine, a short delay is over before the victim is back at its updates. */
	if (slot == NO_SLOT) {
		WRITE_ONCE(progress.delay_us, min(2 * delay_us, MAX_DELAY_US));
		return;
	}
	WRITE_ONCE(progress.delay_us, max(delay_us / 2, MIN_DELAY_US));

	for_each_set_bit(i, &progress.rows_to_run, ARRAY_SIZE(rows))
		if (!__test_and_set_bit(i, &progress.rows_run) || !rows[i].is_once)
			rows[i].visit(slot);
	WRITE_ONCE(*nr_landings, *nr_landings + 1);
}

static bool is_enough(unsigned int nr_waves)
{
	return nr_waves >= MIN_WAVES && READ_ONCE(progress.nr_peer_steps) >= MIN_PEER_STEPS &&
	       READ_ONCE(progress.nr_landings[false]) >= progress.min_landings &&
	       READ_ONCE(progress.nr_landings[true]) >= progress.min_landings;
}

/* An odd step comes by every slot. */
static unsigned int slot_at(unsigned int turn, unsigned int step)
{
	return turn * step % cast.nr_slots;
}

static void run_victim(void *unused)
{
	struct actor *victim = &cast.actors[VICTIM];

	for (unsigned int wave = 0; !is_enough(wave) && may_go_on(progress.deadline); wave++) {
		WRITE_ONCE(progress.is_growing, wave % 2 == 0);
		for (unsigned int turn = 0; turn < cast.nr_slots; turn++) {
			const unsigned int slot = slot_at(turn, 37);

			context_invite(READ_ONCE(progress.delay_us) + turn % 20);
			WRITE_ONCE(progress.victim_slot, slot);
			actor_update(victim, slot, wave % 2 == 0);
			if (turn % 4 == 0)
				actor_update_shared(victim);
			WRITE_ONCE(progress.victim_slot, NO_SLOT);
			cond_resched();
		}
		/* A wave is too short for a resize to be sure to keep up. */
		flush_delayed_work(&contents_in(subject_inside(&cast.subject))->upkeep.work);
	}
	WRITE_ONCE(progress.is_done, true);
}

static void run_peer(void *unused)
{
	struct actor *peer = &cast.actors[PEER];

	for (unsigned int turn = 0; !READ_ONCE(progress.is_done); turn++) {
		actor_update(peer, slot_at(turn, 11), READ_ONCE(progress.is_growing));
		if (turn % 4 == 0)
			context_poll();
		if (turn % 8 == 1) {
			actor_update_shared(peer);
			actor_look_up(peer, next_random(&peer->seed, cast.nr_slots));
		}
		WRITE_ONCE(progress.nr_peer_steps, turn);
		cond_resched();
	}
}

/* With no update in progress, so that a call in the wrong context has no one to deadlock with. */
static void visit_alone(void *unused)
{
	progress.victim_slot = 0;
	while (!READ_ONCE(progress.nr_landings[false]) && may_go_on(progress.deadline)) {
		context_invite(MIN_DELAY_US);
		context_poll();
	}
}

static void stay_idle(void *unused)
{
}

/* Runs the rows that @context allows. Or runs just @forced_row, for lockdep to complain of it. */
void test_context(const char *algo, enum subject_type type, const struct context *context,
		  const char *forced_row)
{
	const enum column column = context_column(context);
	bool may_touch_keys;

	if (!subject_create(&spare, &(struct conset_params){ algo }, type))
		return;
	may_touch_keys = column < IN_HARDIRQ || spare.features & CONSET_FEATURE_IRQ_LOOKUPS;
	progress = (struct progress){
		.deadline = jiffies + PATIENCE,
		.victim_slot = NO_SLOT,
		.delay_us = MIN_DELAY_US,
		.min_landings = may_touch_keys ? MIN_LANDINGS : 1,
	};
	for (int i = 0; i < ARRAY_SIZE(rows); i++)
		if (*forced_row ? !strcmp(forced_row, rows[i].name) :
				  is_allowed(&rows[i], column, &spare))
			progress.rows_to_run |= BIT(i);

	nr_spare_refs = 1;
	EXPECT(!subject_add(&spare, 1, GFP_KERNEL));
	if (cast_create(&cast, algo, type, spare.features & CONSET_FEATURE_SCALES)) {
		visitor->gfp = column == IN_PROCESS ? GFP_KERNEL : GFP_ATOMIC;
		context_open(context, visit);
		if (*forced_row)
			run_pair(visit_alone, stay_idle, NULL);
		else
			run_pair(run_victim, run_peer, NULL);
		context_close();
		cast_check_and_destroy(&cast);
	}
	EXPECT(progress.rows_run && progress.rows_run == progress.rows_to_run);
	EXPECT(visitor->nr_adds || !visitor->nr_failed_adds);
	visit_put(0);
}
