// SPDX-License-Identifier: GPL-2.0
/*
 * The harness for every subject, in the kernel, in a process and through the device.
 * It runs one command on a new set, and then checks that the set holds just what
 * the results of its calls add up to.
 *
 *   mix SUBJECT KEYS RANGE SEED MS UPDATES/THREADS...
 *	fills the set to half of the range, and times each mix in turn
 *   load SUBJECT KEYS RANGE SEED THREADS
 *	times that filling, in batches
 *   grow SUBJECT KEYS RANGE SEED
 *	fills a set that was not sized for it, and times each add and a lookup after it
 *
 * KEYS is dense, sparse, zipf, or a file, whose length then is the range. Each
 * result is a line of "WORK THREADS VALUE", in calls a second, in nanoseconds,
 * or in bytes for a million keys.
 */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "subject.h"

#define MAX_RANGE	(1U << 26)
#define MAX_THREADS	1000

/* Long enough for updates to replace a list's nodes, so that its memory layout is steady. */
#define WARM_UP_MS	40

struct trial {
	const struct subject *subject;
	struct key_space space;
	u64 random;
	void *set;
	u64 *first_keys;
	u32 nr_first_keys;
	u64 *scratch;
	struct tally expected;
};

static void enter(const struct subject *subject)
{
	if (subject->enter)
		subject->enter();
}

static void leave(const struct subject *subject)
{
	if (subject->leave)
		subject->leave();
}

/* Chooses the initial keys: one random key of each pair, in a random order. */
static void choose_first_keys(struct trial *trial)
{
	for (u32 i = 0; i < trial->nr_first_keys; i++) {
		const u64 bits = next_random(&trial->random);
		const u32 place = scale(bits >> 32, i + 1);

		trial->first_keys[i] = trial->first_keys[place];
		trial->first_keys[place] = key_at(&trial->space, 2 * i + (u32)(bits & 1));
		tally_key(&trial->expected, trial->first_keys[place], 1);
	}
}

static void work(struct worker *worker)
{
	enter(worker->subject);
	worker->began_ns = bench_now_ns();
	worker->deadline_ns += worker->began_ns;
	if (worker->keys)
		worker->subject->load(worker);
	else
		worker->subject->mix(worker);
	worker->ended_ns = bench_now_ns();
	leave(worker->subject);
}

/* Runs a mix for @ms, or a load if @ms is 0. Returns calls a second, or 0 on failure. */
static u64 run_workers(struct trial *trial, u32 threads, u32 updates, u32 ms)
{
	u64 ops = 0, began_ns = U64_MAX, ended_ns = 0;
	struct worker *workers;
	bool ran;

	if (!threads || threads > MAX_THREADS)
		return 0;
	workers = bench_alloc(threads * sizeof(*workers));
	if (!workers)
		return 0;
	for (u32 i = 0, loaded = 0; i < threads; loaded += workers[i++].nr_keys)
		workers[i] = (struct worker){
			.subject = trial->subject,
			.set = trial->set,
			.space = trial->space,
			.random = next_random(&trial->random),
			.updates = updates,
			.deadline_ns = ms * 1000000ULL,
			.keys = ms ? NULL : trial->first_keys + loaded,
			.scratch = ms ? NULL : trial->scratch + 2UL * loaded,
			.nr_keys = (trial->nr_first_keys - loaded) / (threads - i),
		};

	leave(trial->subject);
	ran = bench_run(work, workers, threads);
	enter(trial->subject);

	for (u32 i = 0; i < threads; i++) {
		ops += workers[i].ops;
		began_ns = min(began_ns, workers[i].began_ns);
		ended_ns = max(ended_ns, workers[i].ended_ns);
		trial->expected.count += workers[i].net.count;
		trial->expected.sum += workers[i].net.sum;
	}
	bench_free(workers);
	return ran ? div64_u64(ops * 1000000000, ended_ns - began_ns) : 0;
}

static void print_bytes(const struct trial *trial)
{
	const u64 bytes = trial->subject->bytes(trial->set);
	const unsigned long long for_a_million = div64_u64(bytes * 1000000, trial->nr_first_keys);

	bench_print("bytes 1 %llu\n", for_a_million);
}

static const char *time_mixes(struct trial *trial, const char *args)
{
	u32 ms, updates, threads;
	int used;

	if (sscanf(args, "%u%n", &ms, &used) != 1 || !ms)
		return "no time for a mix";
	for (u32 i = 0; i < trial->nr_first_keys; i++) {
		trial->subject->add(trial->set, trial->first_keys[i]);
		bench_yield();
	}
	if (trial->subject->settle)
		trial->subject->settle(trial->set);
	if (trial->subject->bytes && trial->nr_first_keys)
		print_bytes(trial);
	for (args += used; sscanf(args, "%u/%u%n", &updates, &threads, &used) == 2; args += used) {
		unsigned long long rate = 0;

		if ((updates && trial->subject->only_looks_up) ||
		    (threads > 1 && trial->subject->is_sequential))
			continue;
		if (updates <= 100 && run_workers(trial, threads, updates, WARM_UP_MS))
			rate = run_workers(trial, threads, updates, ms);
		if (!rate)
			return "cannot run a mix";
		bench_print("%u%% %u %llu\n", updates, threads, rate);
	}
	return NULL;
}

static const char *time_load(struct trial *trial, const char *args)
{
	const size_t bytes = 2 * sizeof(u64) * trial->nr_first_keys;
	unsigned long long rate;
	u32 threads;
	int used;

	if (!trial->subject->load || sscanf(args, "%u%n", &threads, &used) != 1)
		return "no batches, or no number of threads";
	trial->scratch = bench_alloc(bytes);
	if (!trial->scratch)
		return "no memory";
	memset(trial->scratch, 1, bytes);	/* so that its page faults are not timed */
	rate = run_workers(trial, threads, 0, 0);
	bench_free(trial->scratch);
	bench_print("load %u %llu\n", threads, rate);
	return rate ? NULL : "cannot run a load";
}

static void print_times(const char *call, u32 *times, u32 count)
{
	bench_sort(times, count);
	bench_print("%s-p50 1 %u\n%s-p99.9 1 %u\n", call, times[count / 2], call,
		    times[count - 1 - count / 1000]);
}

/* Uses one thread, so that on a two-CPU machine a background resizer has a CPU to itself. */
static const char *time_growth(struct trial *trial)
{
	const u32 count = trial->nr_first_keys;
	u32 *times = bench_alloc(2 * sizeof(*times) * count);
	bool all_found = true;

	if (!times)
		return "no memory";
	for (u32 i = 0; i < count; i++) {
		const u64 old_key = trial->first_keys[scale(next_random(&trial->random), i + 1)];
		const u64 began = bench_now_ns();
		u64 added;

		trial->subject->add(trial->set, trial->first_keys[i]);
		added = bench_now_ns();
		all_found &= trial->subject->contains(trial->set, old_key);
		times[count + i] = bench_now_ns() - added;
		times[i] = added - began;
		bench_yield();
	}
	print_times("add", times, count);
	print_times("contains", times + count, count);
	bench_free(times);
	return all_found ? NULL : "a lookup missed a key";
}

/* Compares the set's keys with trial->expected, and removes them all. */
static bool holds_what_is_expected(const struct trial *trial)
{
	const struct subject *subject = trial->subject;
	struct tally found = { 0, 0 };
	bool agree = true;

	for (u32 i = 0; i < trial->space.range; i++) {
		const u64 key = key_at(&trial->space, i);

		if (subject->contains(trial->set, key)) {
			tally_key(&found, key, 1);
			agree &= subject->remove(trial->set, key);
			agree &= !subject->contains(trial->set, key);
		}
		bench_yield();
	}
	return agree && !memcmp(&found, &trial->expected, sizeof(found));
}

static const char *run_trial(struct trial *trial, const char *kind, const char *args)
{
	const struct subject *subject = trial->subject;
	const char *failure = "no such command";
	const bool must_grow = !strcmp(kind, "grow");

	trial->set = subject->create(subject->algo ?: subject->name,
				     must_grow ? 0 : trial->nr_first_keys);
	if (!trial->set)
		return "cannot create the set";
	choose_first_keys(trial);

	if (!strcmp(kind, "mix"))
		failure = time_mixes(trial, args);
	else if (!strcmp(kind, "load"))
		failure = time_load(trial, args);
	else if (must_grow)
		failure = time_growth(trial);

	if (!holds_what_is_expected(trial) && !failure)
		failure = "the set's final contents are wrong";
	subject->destroy(trial->set);
	return failure;
}

static void open_keys(struct key_space *space, const char *keys)
{
	static const char *const names[KEYS_LISTED] = { "dense", "sparse", "zipf" };

	for (space->kind = 0; space->kind < KEYS_LISTED; space->kind++)
		if (!strcmp(keys, names[space->kind]))
			return;
	space->range = 0;
	space->listed = bench_read_keys(keys, &space->range);
}

static const struct subject *find_subject(const char *name)
{
	const struct subject *const *subject = subjects;

	while (*subject && strcmp((*subject)->name, name) != 0)
		subject++;
	return *subject;
}

const char *bench_command(const char *command)
{
	const char *failure = "no such keys, too many of them, or no memory";
	char kind[8], name[32], keys[256];
	struct trial trial = {};
	int used;
	u32 seed;

	if (sscanf(command, "%7s %31s %255s %u %u%n", kind, name, keys, &trial.space.range, &seed,
		   &used) != 5)
		return "usage: mix|load|grow SUBJECT KEYS RANGE SEED ...";
	trial.subject = find_subject(name);
	if (!trial.subject)
		return "no such subject";

	open_keys(&trial.space, keys);
	trial.random = seed;
	trial.nr_first_keys = trial.space.range / 2;
	if (trial.nr_first_keys && trial.space.range <= MAX_RANGE)
		trial.first_keys = bench_alloc(trial.nr_first_keys * sizeof(u64));
	if (trial.first_keys) {
		enter(trial.subject);
		failure = run_trial(&trial, kind, command + used);
		leave(trial.subject);
	}
	bench_free(trial.first_keys);
	bench_free(trial.space.listed);
	return failure;
}
