// SPDX-License-Identifier: GPL-2.0
/*
 * A job queue for processes that loses no job when a worker dies.
 *
 *	cc -o job_queue job_queue.c -lconset
 *	conset create jobs --type map --algo tree
 *	./job_queue jobs 5000 &			as many workers as you like, with leases of 5 s
 *	conset store jobs 17 0 --if-absent	submits job 17
 *	conset destroy jobs			the workers finish the jobs, and exit
 *
 * A key of the map is a job, and its value is the time at which its lease ends, or 0 for a new
 * job. A worker that popped a job would take the job with it if it died. So a worker leaves the
 * job in the map, claims it by swapping in a new lease, and erases it when it is done. If the
 * worker dies, its lease runs out and another worker claims the job.
 *
 * A job thus runs at least once, and again if its worker dies or outlasts the lease.
 */
#include <conset.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define RETRY_US 10000

/* Replace this with real work. */
static void run(unsigned long long job)
{
	dprintf(STDOUT_FILENO, "worker %d starts job %llu\n", getpid(), job);
	usleep(1000);
	dprintf(STDOUT_FILENO, "worker %d ends job %llu\n", getpid(), job);
}

/* Returns whether a call succeeded. A key that another worker has just erased is no error. */
static bool check(int ret)
{
	if (ret >= 0 || ret == -ENOKEY)
		return ret > 0;
	fprintf(stderr, "job_queue: %s\n", conset_strerror(ret));
	exit(1);
}

static uint64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

/* Claims the first job that has no running lease, and puts it in *job with its new lease. */
static bool claim(int queue, uint64_t lease_ms, struct conset_pair *job)
{
	for (uint64_t from = 0; check(conset_map_next(queue, from, job)); from = job->key + 1) {
		const uint64_t now = now_ms();
		uint64_t old_lease = job->value;

		/* Of the workers that saw the same old lease, exactly one swaps it. */
		job->value = now + lease_ms;
		if (old_lease <= now &&
		    check(conset_map_cmpxchg(queue, job->key, &old_lease, job->value)))
			return true;
		if (job->key == UINT64_MAX)
			break;
	}
	return false;
}

/* Erases the job, unless another worker has claimed it since. */
static void finish(int queue, const struct conset_pair *job)
{
	uint64_t lease = job->value;

	check(conset_map_erase_if_equal(queue, job->key, &lease));
}

/* Sleeps while the queue is empty. Returns false once it is empty and has been destroyed. */
static bool wait_for_jobs(int queue)
{
	struct pollfd readable = { .fd = queue, .events = POLLIN };

	return poll(&readable, 1, -1) < 0 || readable.revents & POLLIN;
}

int main(int argc, char **argv)
{
	char *end = NULL;
	const long lease_ms = argc == 3 ? strtol(argv[2], &end, 10) : 0;
	struct conset_pair job;
	int queue;

	if (lease_ms <= 0 || *end) {
		fputs("usage: job_queue NAME LEASE_MILLISECONDS\n", stderr);
		return 2;
	}
	queue = conset_open(argv[1], O_RDWR);
	check(queue);

	while (wait_for_jobs(queue)) {
		if (claim(queue, lease_ms, &job)) {
			run(job.key);
			finish(queue, &job);
		} else {
			usleep(RETRY_US);	/* every job is taken, but a lease may run out */
		}
	}
	return 0;
}
