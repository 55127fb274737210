// SPDX-License-Identifier: GPL-2.0
/*
 * The scenarios of module/core and module/host. Most use "coarse", whose calls take the fewest
 * steps, or else "lockfree", which takes no lock that could hide a race of the quota's.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "execution.h"
#include "explore.h"
#include "suite.h"

struct test {
	const char *algo;		/* NULL for all */
	const char *group, *name;
	unsigned int preemptions;	/* in a quick run; full has one more, and brief one fewer */
	const char *scenario;
	bool is_large;			/* so that a full run has no more preemptions */
	const char *ending;		/* as in struct scenario */
};

static const struct test key_tests[] = {
	{ NULL, "quota", "last-place", 2, "capacity 2 add 1 : add 2 | add 3" },
	{ NULL, "quota", "last-place-same-key", 2, "capacity 1 : add 5 | add 5" },
	{ NULL, "memory", "sleeping-add", 1, "failing 1 add 2 : add 1 | remove 2" },

	{ "lockfree", "quota", "other-stock", 2, "capacity 2 add 1 remove 1 : add 2 3 | add 4" },
	{ "lockfree", "quota", "freeze-and-give", 2,
	  "capacity 2 add 1 2 : add 3 | remove 1 add 4" },
	{ "lockfree", "quota", "full", 2, "capacity 1 add 1 2 : remove 1 | add 1 | add 2" },
	{ "lockfree", "quota", "scarce", 2, "capacity 1 add 1 2 remove 1 : add 1 | add 2" },
	{ "lockfree", "quota", "thaw", 2, "capacity 2 add 1 2 3 remove 1 2 : add 1 2 | add 3" },
	{ "lockfree", "quota", "thaw-and-give", 2,
	  "capacity 3 add 1 2 3 4 remove 1 2 : add 1 2 4 | remove 3" },
	{ "lockfree", "quota", "shares", 2, "capacity 6 : add 1 2 3 4 | add 5 6 7" },
	/* An add at the end of the list needs one node, and one before a key needs two. */
	{ "harris-ge", "quota", "sleep-with-ticket", 2,
	  "capacity 2 failing 1 : add 1 | add 2 | add 3" },

	/* Stores to a full map. */
	{ NULL, "quota", "full-map", 2,
	  "capacity 2 add 1 2 : store 1 3 cmpxchg 2 | add 1 store 1" },
	{ NULL, "quota", "store-last-place", 2, "capacity 1 : store 5 | store 5" },
	{ NULL, "quota", "store-beside-erase", 2, "capacity 1 add 1 2 : store 1 | remove 1 add 2" },
	{ NULL, "quota", "store-beside-return", 2,
	  "capacity 1 add 1 2 : store 1 | erase_if_equal 1 store 1" },
	/* The second store has a ticket and nodes for the split, and then only overwrites. */
	{ "tree", "quota", "store-splits-then-overwrites", 1,
	  "slow_rcu 1 capacity 6 add 1 2 3 4 : store 5 | store 5 6" },

	{ "coarse", "wake", "one-taker", 3, ": take 0 | add 5" },
	{ "coarse", "wake", "least-key", 1, ": take 5 | add 5" },
	{ "coarse", "wake", "bounds", 1, ": take 10 | take 50 | add 60 20" },
	/* The first taker has the key of one add, and has yet to leave when the other add comes. */
	{ "coarse", "wake", "same-key-again", 2,
	  "slow_rcu 1 : take 0 | take 0 | add 5 | add 5", true },
	{ "coarse", "wake", "key-stolen", 1, ": take 0 | add 5 6 | remove 5" },
	{ "coarse", "wake", "signal", 1, ": take 0 | take 0 | add 5 signal 0" },
	{ "coarse", "wake", "timeout", 1, ": take 9 | take 0 | expire 0 add 9" },
	{ "coarse", "wake", "three-takers", 0, ": take 30 | take 20 | take 10 | add 15 25" },
	{ "coarse", "wake", "hang-up", 2, ": take 0 | add 5 hang_up" },
	{ "coarse", "wake", "hang-up-all", 1, ": take 0 | take 9 | poll | hang_up" },
	{ "coarse", "wake", "poll", 2, ": poll | add 5 hang_up" },
	{ "coarse", "wake", "poll-again", 2, ": poll | add 5 remove 5 add 6" },
	{ "coarse", "wake", "many-pollers", 1, ": poll | poll | poll_read_only | add 5" },
	{ "coarse", "wake", "poller-leaves", 2, ": poll_read_only | add 5 | signal 0" },
	{ "tree", "wake", "one-taker", 2, ": take 0 | add 5" },
	{ "tree", "wake", "by-store", 1, ": take 0,9 | store 20 5 5" },

	{ "coarse", "range", "key-above", 2, ": take 0,9 | add 10 9" },
	{ "coarse", "range", "first-taker-too-low", 1, ": take 0,9 | take 0,30 | add 20" },
	{ "coarse", "range", "apart", 1, ": take 0,9 | take 20,29 | add 15 25 5" },
	/* The wide taker is woken for 20, takes 5, and must pass the offer on, or the reverse. */
	{ "coarse", "range", "offer-passed-up", 1, ": take 0,30 | take 10,25 | add 20 5" },
	{ "coarse", "range", "offer-passed-down", 1, ": take 0,30 | take 0,9 | add 5 20" },
	{ "coarse", "range", "signal", 1, ": take 0,30 | take 0,9 | add 5 signal 0" },
	{ "coarse", "range", "three-takers", 0,
	  ": take 20,29 | take 0,9 | take 10,40 | add 5 25 35" },
	{ "coarse", "range", "hang-up", 1, ": take 0,9 | take 20,29 | add 15 hang_up" },
	{ "coarse", "range", "replace", 1, "stage 1 9 15 25 : replace | take 5,9 | take 20,29" },
	{ "coarse", "range", "replace-three-takers", 0,
	  "stage 5 25 35 : replace | take 20,29 | take 0,9 | take 30,40" },
	{ "tree", "range", "lookups", 1, "add 1 5 : prev 4 next 2 remove_between 2,4 | add 3" },

	{ "lazy", "replace", "kept-key", 2, "add 1 2 stage 1 3 : replace | contains 1 2 3 1" },
	{ "tree", "replace", "under-batch", 2,
	  "add 1 2 stage 1 3 : replace | warm 1 2 contains_many 2 3 1 2", true },
	{ "lazy", "replace", "under-batch", 2,
	  "add 1 2 stage 1 3 : replace | warm 1 contains_many 2 3 1 2" },
	{ "lazy", "replace", "late-add", 2, "add 1 stage 2 : replace | add 3 contains 3" },
	{ "lazy", "replace", "late-stage", 2, "stage 1 : replace | stage 2 | contains 1 2" },
	{ "lazy", "replace", "late-remove", 2, "add 1 stage 1 : replace | remove 1" },
	{ "lazy", "replace", "sleeping-add", 2, "failing 1 : replace | add 1" },
	{ "lazy", "replace", "sleeping-stage", 2, "failing 1 : replace | stage 1" },
	{ "tree", "replace", "sleeping-store", 1,
	  "slow_rcu 1 failing 1 add 1 2 3 4 stage 5 : replace | store 5" },
	{ "hash", "replace", "sleeping-store", 1, "failing 1 add 1 2 stage 3 : replace | store 3" },
	{ NULL, "replace", "late-cmpxchg", 1, "add 1 stage 1 : replace | cmpxchg 1 contains 1" },
	{ "coarse", "replace", "twice", 1, "stage 1 : replace | stage 2 replace" },
	{ "coarse", "replace", "capacity", 1,
	  "capacity 2 staging 1 stage 1 2 : replace | add 3 4 5" },
	{ "coarse", "replace", "wakes-takers", 1, "stage 1 9 : replace | take 0 | take 5" },
	{ "coarse", "replace", "wakes-pollers", 2, "stage 1 : replace | poll" },
	{ "hash", "replace", "in-mid-resize", 1,
	  "add 1 2 20 40 stage 3 : replace | contains 20", true },

	{ "lockfree", "retire", "under-reader", 2, "add 1 2 : remove 1 | contains 2" },
	{ "lockfree", "retire", "next-batch", 2, "add 1 2 3 : remove 1 2 | contains 3" },
	{ "lockfree", "retire", "one-queue", 2, "add 1 2 : remove 1 | | remove 2" },
	{ "coarse", "retire", "add-waits", 2, "backlog 2 add 1 2 : remove 1 2 | add 3" },
	{ "coarse", "retire", "batch-leaves-limit", 2,
	  "backlog 2 add 1 2 3 : remove 1 2 3 add 4" },
	/* Both batches of both CPUs leave one partly empty. */
	{ "lockfree", "retire", "fewest-sheets", 1,
	  "slow_rcu 1 add 1 2 3 4 5 6 : remove 1 2 3 4 | remove 5 6" },
	{ "lockfree", "retire", "sheets-come-and-go", 1,
	  "add 1 2 3 4 5 6 : remove 1 2 3 4 5 | add 7 remove 6 7", true },
	{ "coarse", "retire", "atomic-add", 1, "backlog 2 add 1 2 remove 1 2 : add_atomic 3" },

	{ "hash", "upkeep", "resize", 1, "add 1 2 20 : add 40 | contains 1 remove 2", true },
	{ "hash", "upkeep", "add-helps", 0, "add 0 1 2 3 4 5 6 7 : add 8 | add_atomic 9", true },
	{ "hash", "upkeep", "add-waits", 0, "add 0 1 2 3 4 5 6 7 : add_nofail 8", true },
	{ "hash", "upkeep", "add-reclaims", 1, "cached 1 add 1 2 20 : add 40 41", true },
	{ "hash", "upkeep", "backs-off", 1, "starved 600 add 1 2 20 : add 40" },

	{ "tree", "memory", "split-and-merge", 0, "add 1 2 3 4 : add 5 remove 5 4", false,
	  "anchor -> [1 2 3];" },
};

/* A leaf has 4 ranges at most. So the first is a full root, and the second has several leaves. */
#define FOUR_RANGES	"slow_rcu 1 add 10,15 20,25 30,35 40,45 "
#define SIX_RANGES	FOUR_RANGES "add 47,50 52,55 "
/* The range 18,28 has its key in the second leaf, but what is cut from it goes to the first. */
#define ACROSS_LEAVES	"ttl 9 " FOUR_RANGES "add 50 remove 50 add 1 remove 20,25 ttl 2 add 18,28 "

/*
 * For ip sets, in both families, and expiring sets. A dump reads every point, so one preemption
 * shows it each state that a writer goes through.
 */
static const struct test point_tests[] = {
	{ "tree", "read", "new", 2, "add 10,15 : add 30,35 | contains 32 12" },
	{ "tree", "read", "grow-up", 2, "add 28,30 : add 29,35 | contains 30 32" },
	{ "tree", "read", "grow-down", 2, "add 32,35 : add 28,33 | contains 30 32" },
	{ "tree", "read", "join", 1, "add 10,15 20,35 : add 16,19 | dump contains 10,35" },
	{ "tree", "read", "swallow", 1, "add 10,15 20,25 30,35 : add 5,40 | dump" },
	{ "tree", "read", "hole", 1, "add 10,40 : remove 20,31 | dump contains 10,19 32,40" },
	{ "tree", "read", "trim", 1, "add 10,20 30,40 : remove 15,35 | dump" },
	{ "tree", "read", "ends", 1, "add 1,62 : add 0 63 remove 1 62 0,63 | contains 0 63 dump" },
	/* The lookup reads a slot while a range that lies elsewhere takes it over. */
	{ "tree", "read", "slot-reused", 2, "add 10,15 : remove 10,15 add 40,45 | contains 12 20" },
	/* The range moves to the slot that the lookup has passed. */
	{ "tree", "read", "slot-moves", 2, "add 5 30,35 remove 5 : add 28,29 | contains 32" },
	/* The lookup relies on the leaf's order while the highest range takes its first slot. */
	{ "tree", "read", "order-lost", 2, "add 5 10 20,25 remove 5 : add 40 | contains 22" },
	/* The same in a leaf that a split has built. */
	{ "tree", "read", "order-lost-after-split", 1,
	  FOUR_RANGES "add 17 remove 30,35 : add 60 | contains 42" },

	{ "tree", "reshape", "split-for-new", 1, FOUR_RANGES ": add 27,28 | dump" },
	{ "tree", "reshape", "split-for-join", 1, FOUR_RANGES ": add 26,29 | dump" },
	{ "tree", "reshape", "split-for-hole", 1, FOUR_RANGES ": remove 32,33 | dump" },
	{ "tree", "reshape", "split-under-lookup", 1, FOUR_RANGES ": remove 22 | contains 24" },
	{ "tree", "reshape", "freed-under-lookup", 1, "add 1 3 5 7 : add 9 | contains 7" },
	{ "tree", "reshape", "swallow-leaves", 1, SIX_RANGES ": add 12,54 | dump", true },
	{ "tree", "reshape", "remove-leaves", 1, SIX_RANGES ": remove 12,54 | dump", true },
	/* A point's range ends in one leaf, and then in the other. The shape picks the point. */
	{ "tree", "reshape", "cut-across-leaves", 1,
	  FOUR_RANGES "add 50 : remove 33,35 43,45 | contains 31 41" },
	{ "tree", "reshape", "join-across-leaves", 1,
	  FOUR_RANGES "add 50 : add 26,29 36,39 | contains 22 32" },

	{ "tree", "writers", "same-range", 1, ": add 10,20 | add 10,20 | remove 15" },
	{ "tree", "writers", "meet", 2, "add 10,15 30,35 : add 16,22 | add 23,29" },
	{ "tree", "writers", "add-and-remove", 1,
	  "add 10,15 20,25 : add 5,30 | remove 12,22 dump" },
	{ "tree", "writers", "two-holes", 1, FOUR_RANGES ": remove 31,32 | remove 32,33" },
	{ "tree", "writers", "last-place", 1, "capacity 2 add 10,20 : remove 15 | add 30 | dump" },
	{ "tree", "writers", "full-set-joins", 1,
	  "capacity 2 roomy 1 add 10,15 20,25 : add 16,19 | remove 10 25" },

	{ "tree", "memory", "hole", 1,
	  "slow_rcu 1 failing 1 add 10,15 20,25 30,40 : remove 33,35 | dump" },
	{ "tree", "memory", "cut-undone", 1, "failing 1 add 10,15 20,25 30,40 : remove 33,40" },
	{ "tree", "memory", "two-writers", 1,
	  "slow_rcu 1 failing 1 add 10,15 30,40 50 : remove 33,35 | add 28,45" },
	{ "tree", "memory", "no-merge", 1, "failing 1 " SIX_RANGES ": add 12,54 | dump", true },

	/* The sweeper is due from the start. */
	{ NULL, "expiry", "refresh-under-sweep", 2, "ttl 2 add 5 tick 3 : ttl 9 add 5" },
	{ NULL, "expiry", "remove-under-sweep", 1, "ttl 2 add 5 6 tick 3 : remove 5 add 5" },
	{ NULL, "expiry", "add-behind-sweep", 1, "ttl 2 add 40 tick 3 : ttl 2 add 5" },
	{ NULL, "expiry", "refresh-at-deadline", 1,
	  "ttl 2 add 5 : ttl 9 add 5 | tick 3 contains 5" },
	/* The lookup has read the old deadline, and reads the clock only after that has passed. */
	{ NULL, "expiry", "refresh-under-lookup", 1,
	  "ttl 2 add 5 : contains 5 | ttl 9 add 5 tick 3" },
	{ NULL, "expiry", "later-deadline", 1, "ttl 2 add 5 : ttl 9 add 5 | ttl 4 add 5" },
	{ NULL, "expiry", "remove-at-deadline", 1, "ttl 2 add 5 : remove 5 | tick 3 contains 5" },
	{ NULL, "expiry", "at-the-second", 1,
	  "ttl 2 add 5 6 : tick 2 add 6 | contains 5 remove 5" },
	{ NULL, "expiry", "full-set-sweeps", 1,
	  "capacity 2 roomy 1 ttl 2 add 5 7 tick 3 : add 20 | add 30" },
	{ NULL, "expiry", "full-set-refuses", 1, "capacity 1 ttl 9 add 5 : add 20 | add 5" },
	{ "hash", "expiry", "sweep-in-mid-resize", 0,
	  "ttl 2 add 1 2 20 tick 3 : ttl 9 add 40 20 41 2", true },
	{ "tree", "expiry", "longer-in-shorter", 1, "ttl 2 add 10,40 : ttl 9 add 20,31 | dump" },
	{ "tree", "expiry", "shorter-over-longer", 1,
	  "slow_rcu 1 ttl 9 add 20,25 30,35 : ttl 2 add 10,40 | dump" },
	{ "tree", "expiry", "refresh-joins", 1,
	  "ttl 9 add 10,19 30,39 ttl 2 add 20,29 : ttl 9 add 15,35 | dump" },
	{ "tree", "expiry", "part-refreshed", 1, "ttl 2 add 10,40 tick 3 : ttl 9 add 20,31" },
	/* The add began before the deadline, and cuts the range that the sweep has seen. */
	{ "tree", "expiry", "cut-under-sweep", 1, "ttl 2 add 10,40 : add 20,31 | tick 3" },
	{ "tree", "expiry", "hole-under-sweep", 1, "ttl 2 add 10,40 : remove 20,31 | tick 3" },
	/* The add cuts a range, and then finds no memory. The remove meets the cuts. */
	{ "tree", "expiry", "two-cuts-left", 0,
	  "failing 1 " ACROSS_LEAVES ": ttl 9 add 20,22 | remove 18,19" },
	{ "tree", "expiry", "cut-left-in-full-set", 0,
	  "capacity 6 roomy 1 failing 1 " ACROSS_LEAVES
	  "ttl 9 add 3 16,17 : ttl 9 add 18,22 | remove 45" },
	/* The range has expired when it arrives, behind a sweep that is at its end. */
	{ "tree", "expiry", "expired-behind-sweep", 2, "ttl 2 add 40 : ttl 1 add 5 | tick 3" },
	{ "tree", "expiry", "add-outlasts-its-life", 1,
	  "capacity 1 add 30 : ttl 1 add 5 | tick 2" },
	{ "tree", "expiry", "sweep-across-leaves", 1,
	  "ttl 2 " SIX_RANGES "tick 3 : ttl 9 add 33,42", true },
};

static const unsigned int nr_random_schedules[NR_DEPTHS] = { 300, 500, 20000 };

static struct scenario scenario;

static unsigned int preemptions_at(enum depth depth, const struct test *test)
{
	if (depth == DEPTH_BRIEF)
		return test->preemptions ? test->preemptions - 1 : 0;
	return test->preemptions + (depth == DEPTH_FULL && !test->is_large);
}

static _Noreturn void run_test(const struct suite *suite, const struct test *test)
{
	const unsigned int preemptions = preemptions_at(suite->depth, test);
	u64 random = 1;

	scenario.ending = test->ending;
	explore_all(&scenario, preemptions);
	explore_randomly(&scenario, nr_random_schedules[suite->depth], &random);
	print_pass();
	printf(": all with up to %u preemptions, and %u at random\n", preemptions,
	       nr_random_schedules[suite->depth]);
	exit(0);
}

static void run_point_test(struct suite *suite, const struct test *test)
{
	static const char *const families[] = { "-ipv4", "-ipv6" };
	const bool has_families = is_ip(suite->algo);
	char name[64];

	for (scenario.ipv6 = 0; scenario.ipv6 <= has_families; scenario.ipv6++) {
		snprintf(name, sizeof(name), "%s%s", test->name,
			 has_families ? families[scenario.ipv6] : "");
		if (fork_test(suite, test->group, name))
			run_test(suite, test);
	}
}

void suite_run(struct suite *suite)
{
	const bool on_points = has_points(suite->algo);
	const struct test *const tests = on_points ? point_tests : key_tests;
	const size_t nr_tests = on_points ? ARRAY_SIZE(point_tests) : ARRAY_SIZE(key_tests);

	for (const struct test *test = tests; test < tests + nr_tests; test++) {
		if (!load_test(suite, test->algo, test->scenario, &scenario))
			continue;
		if (on_points)
			run_point_test(suite, test);
		else if (fork_test(suite, test->group, test->name))
			run_test(suite, test);
	}
}
