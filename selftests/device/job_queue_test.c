// SPDX-License-Identifier: GPL-2.0
/* Runs the workers of tools/examples/job_queue.c, which is built beside this program. */
#include <libgen.h>
#include <limits.h>
#include <signal.h>

#include "named.h"

#define NR_WORKERS 3
#define NR_KILLS 200
#define BACKLOG 8	/* jobs that wait, so that a worker is seldom idle */
#define MAX_JOBS 100000
#define NO_JOB (-1)

struct worker {
	pid_t pid;
	int nr_lines;
	int job;	/* that it has started, but not ended */
};

struct plant {
	int queue;
	const char *lease_ms;
	int log[2];	/* a pipe, from every worker's standard output */
	FILE *lines;
	struct worker workers[NR_WORKERS];
	int nr_jobs;
	int times_ended[MAX_JOBS];
};

static int exec_worker(const struct plant *plant)
{
	char self[PATH_MAX] = "";

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) > 0 && !chdir(dirname(self)) &&
	    dup2(plant->log[1], STDOUT_FILENO) >= 0)
		execl("job_queue", "job_queue", NAME, plant->lease_ms, NULL);
	perror("job_queue");
	return 127;
}

static void start_worker(struct plant *plant, struct worker *worker)
{
	*worker = (struct worker){ .pid = SPAWN(exec_worker(plant)), .job = NO_JOB };
}

static struct plant *start_plant(const char *lease_ms)
{
	struct plant *const plant = shared_memory(sizeof(*plant));

	plant->queue = conset_map_create_named(NAME, "tree", 0, 0600, -1, -1);
	plant->lease_ms = lease_ms;
	if (plant->queue < 0 || pipe(plant->log) || fcntl(plant->log[0], F_SETFL, O_NONBLOCK))
		abort();
	plant->lines = fdopen(plant->log[0], "r");
	for (int i = 0; i < NR_WORKERS; i++)
		start_worker(plant, &plant->workers[i]);
	return plant;
}

/* A worker writes each line at once, so the pipe never holds part of one. */
static void read_log(struct plant *plant)
{
	char line[80], verb[8];
	int pid, job;

	clearerr(plant->lines);
	while (fgets(line, sizeof(line), plant->lines)) {
		bool ends;

		if (sscanf(line, "worker %d %7s job %d", &pid, verb, &job) != 3 || job < 0 ||
		    job >= plant->nr_jobs)
			abort();
		ends = !strcmp(verb, "ends");
		plant->times_ended[job] += ends;
		for (int i = 0; i < NR_WORKERS; i++) {
			if (plant->workers[i].pid != pid)
				continue;
			plant->workers[i].nr_lines++;
			plant->workers[i].job = ends ? NO_JOB : job;
		}
	}
}

static void submit(struct plant *plant)
{
	if (plant->nr_jobs == MAX_JOBS ||
	    conset_map_insert(plant->queue, plant->nr_jobs++, 0, NULL) != 1)
		abort();
}

/* Keeps the workers supplied. The newest jobs are the last to be claimed. */
static bool has_written(struct plant *plant, const struct worker *worker, int nr_lines)
{
	uint64_t lease;

	while (plant->nr_jobs < BACKLOG ||
	       conset_map_lookup(plant->queue, plant->nr_jobs - BACKLOG, &lease) != 1 || lease)
		submit(plant);
	read_log(plant);
	return worker->nr_lines >= nr_lines;
}

static bool is_drained(struct plant *plant)
{
	read_log(plant);
	return !info_of(plant->queue).size;
}

/* Returns whether the workers finished every job, and then exited as they should. */
static bool shut_down(struct plant *plant)
{
	/* A worker cannot open the queue once its name is gone, so wait until each has worked. */
	for (int i = 0; i < NR_WORKERS; i++)
		if (!EVENTUALLY(has_written(plant, &plant->workers[i], 1)))
			return false;
	if (conset_destroy(NAME) || !EVENTUALLY(is_drained(plant)))
		return false;
	for (int i = 0; i < NR_WORKERS; i++)
		if (reap(plant->workers[i].pid))
			return false;
	read_log(plant);
	return true;
}

TEST_F(names, workers_that_live_run_each_job_once)
{
	struct plant *const plant = start_plant("3600000");

	for (int i = 0; i < NR_WORKERS; i++)
		for (int nr_lines = 1; nr_lines <= 200; nr_lines++)
			ASSERT_TRUE(EVENTUALLY(has_written(plant, &plant->workers[i], nr_lines)));
	ASSERT_TRUE(shut_down(plant));
	for (int job = 0; job < plant->nr_jobs; job++)
		ASSERT_EQ(1, plant->times_ended[job]);
}

/* A worker that has started a job and not ended it had claimed that job when it died. */
TEST_F_TIMEOUT(names, no_job_is_lost_when_workers_are_killed, 900)
{
	struct plant *const plant = start_plant("200");
	int nr_died_in_job = 0;
	uint64_t random = 1;

	for (int i = 0; i < NR_KILLS; i++) {
		struct worker *const victim = &plant->workers[random_below(&random, NR_WORKERS)];
		const int nr_lines = victim->nr_lines + random_below(&random, 4);

		ASSERT_TRUE(EVENTUALLY(has_written(plant, victim, nr_lines)));
		usleep(random_below(&random, 2000));
		ASSERT_EQ(128 + SIGKILL, kill_and_reap(victim->pid));
		read_log(plant);
		nr_died_in_job += victim->job != NO_JOB;
		start_worker(plant, victim);
	}
	ASSERT_TRUE(shut_down(plant));

	TH_LOG("%d jobs; %d of %d workers died in a job", plant->nr_jobs, nr_died_in_job, NR_KILLS);
	EXPECT_GE(nr_died_in_job, 10);
	for (int job = 0; job < plant->nr_jobs; job++)
		ASSERT_GE(plant->times_ended[job], 1);
}

TEST_HARNESS_MAIN
