// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/fatal.h"
#include "trial.h"

#define PROGRESS_SECONDS 0.1
#define WAVE_POLL_SECONDS 0.002
#define CLEAR_LINE "\r\033[K"

static atomic_bool interrupted;

static void on_interrupt(int signal)
{
	(void)signal;
	interrupted = true;
}

void trial_catch_signals(void)
{
	const struct sigaction action = {
		.sa_handler = on_interrupt,
		.sa_flags = SA_RESETHAND | SA_RESTART,
	};

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

/*
 * Asks for room for every key and every add in progress. If that takes a privilege that the
 * caller lacks, falls back to the default capacity.
 */
static int create_set(const struct workload *load, const struct conset_algo_info *algo)
{
	const uint64_t most = workload_max_capacity(load, algo);
	struct conset_spec spec = {
		.type = load->type,
		.algo = algo->name,
		.capacity = MIN(MIN(load->range, most) + load->threads, most),
	};
	int set = conset_create_from(&spec);

	if (set == -EPERM && load->initial <= algo->default_capacity) {
		spec.capacity = 0;
		set = conset_create_from(&spec);
	}
	if (set < 0)
		die("cannot create a %s %s for %" PRIu64 " keys: %s", algo->name,
		    workload_is_map(load) ? "map" : "set", load->initial, conset_strerror(set));
	return set;
}

static void prefill(int set, const struct workload *load, struct recorder *recorder)
{
	const struct batch ops = workload_prefill(load);
	size_t filled = 0, done;
	int err;

	do {
		err = batch_run(set, batch_skip(ops, filled), load->initial - filled, &done);
		filled += done;
	} while (err == -EINTR && !interrupted);
	if (err && err != -EINTR)
		die("cannot fill the set: %s", conset_strerror(err));

	if (recorder) {
		const struct batch asked = workload_prefill(load);

		recorder_prefill(recorder, asked, ops, filled);
		batch_free(asked);
	}
	batch_free(ops);
}

static uint64_t size_of(int set)
{
	struct conset_info info;
	const int err = conset_get_info(set, &info);

	if (err)
		die("cannot measure the set: %s", conset_strerror(err));
	return info.size;
}

/* Returns the *count keys of an ip set, for the caller to free. See cells_of_dump() for @flaw. */
static uint64_t *dump_cells(const struct workload *load, int set, size_t *count,
			    char flaw[static FLAW_SIZE])
{
	const struct cells cells = cells_for(load->range);
	struct conset_timed_range *ranges;
	uint64_t *keys, size;
	size_t nr_ranges;
	const int err = conset_ip_dump(set, &ranges, &nr_ranges);

	if (err)
		die("cannot dump the set: %s", conset_strerror(err));
	keys = cells_of_dump(&cells, ranges, nr_ranges, count, flaw);
	free(ranges);
	size = size_of(set);
	if (!*flaw && size != nr_ranges)
		snprintf(flaw, FLAW_SIZE, "The final dump's size is %zu, not %" PRIu64 ".",
			 nr_ranges, size);
	return keys;
}

/* An ip set's size counts ranges, of which a full one has as few as an empty one. */
static uint64_t count_keys(const struct workload *load, int set)
{
	char ignored[FLAW_SIZE];
	size_t count;

	if (!workload_is_ip(load))
		return size_of(set);
	free(dump_cells(load, set, &count, ignored));
	return count;
}

/* A wave grows the set to three quarters of the range, then drains it to a hundredth. */
static void update_wave_phase(struct trial *trial, int set, struct workers *workers)
{
	const uint64_t range = trial->load->range, size = count_keys(trial->load, set);

	if (trial->phase_changes % 2 ? size <= range / 100 : size >= range - range / 4)
		trial->phase_changes++;
	workers_set_phase(workers, trial->phase_changes % 2 ? WAVE_DRAIN : WAVE_GROW);
}

static void wait_for_end(struct trial *trial, int set, struct workers *workers,
			 const struct recorder *recorder)
{
	const double tick = trial->load->waves ? WAVE_POLL_SECONDS : PROGRESS_SECONDS;
	const bool show_progress = isatty(STDERR_FILENO);
	const double seconds = trial->load->seconds;
	const uint64_t began = now_ns();
	double elapsed = 0, next_progress = 0;

	while (elapsed < seconds && !interrupted &&
	       !(recorder && recorder_saw_violation(recorder))) {
		if (trial->load->waves)
			update_wave_phase(trial, set, workers);
		if (show_progress && elapsed >= next_progress) {
			fprintf(stderr, CLEAR_LINE "%s%s: %.1f of %g s, %" PRIu64 " operations",
				trial->name, trial->is_contended ? ", contended" : "",
				elapsed, seconds, workers_ops_so_far(workers));
			next_progress = elapsed + PROGRESS_SECONDS;
		}
		usleep((useconds_t)(MIN(seconds - elapsed, tick) * 1e6));
		elapsed = (double)(now_ns() - began) / NS_PER_SECOND;
	}
	if (show_progress)
		fputs(CLEAR_LINE, stderr);
}

static int check_keys(struct trial *trial, int set)
{
	uint64_t *keys;
	size_t count;
	const int err = conset_dump(set, &keys, &count);

	if (err)
		return err;
	trial->verdict = checker_finish_with(trial->checker, keys, count);
	free(keys);
	return 0;
}

static int check_pairs(struct trial *trial, int map)
{
	struct conset_pair *dumped;
	struct key_value *pairs;
	size_t count;
	const int err = conset_map_dump(map, &dumped, &count);

	if (err)
		return err;
	pairs = xcalloc(count, sizeof(*pairs));
	for (size_t i = 0; i < count; i++)
		pairs[i] = (struct key_value){ dumped[i].key, dumped[i].value };
	free(dumped);
	trial->verdict = checker_finish_with_pairs(trial->checker, pairs, count);
	free(pairs);
	return 0;
}

static void check_cells(struct trial *trial, int set)
{
	size_t count;
	uint64_t *const keys = dump_cells(trial->load, set, &count, trial->flaw);

	trial->verdict = *trial->flaw ? VERDICT_VIOLATION :
					checker_finish_with(trial->checker, keys, count);
	free(keys);
}

static void finish_check(struct trial *trial, int set)
{
	int err = 0;

	/* A set that is known to be broken is not dumped: the dump might never return. */
	trial->verdict = checker_finish(trial->checker);
	if (trial->verdict == VERDICT_VIOLATION)
		return;
	if (workload_is_ip(trial->load))
		check_cells(trial, set);
	else if (workload_is_map(trial->load))
		err = check_pairs(trial, set);
	else
		err = check_keys(trial, set);
	if (err)
		die("cannot dump the set: %s", conset_strerror(err));
}

void trial_run(struct trial *trial)
{
	const struct workload *const load = trial->load;
	const int set = create_set(load, trial->algo);
	struct recorder *recorder = NULL;
	struct workers *workers;

	if (trial->checker || trial->history)
		recorder = recorder_start(load, trial->checker, trial->history);
	prefill(set, load, recorder);

	workers = workers_start(set, trial->algo->features, load, recorder);
	wait_for_end(trial, set, workers, recorder);
	workers_stop(workers, &trial->tally);

	if (recorder)
		recorder_join(recorder);
	if (trial->checker)
		finish_check(trial, set);
	trial->size = size_of(set);
	trial->interrupted = interrupted;
	close(set);
}
