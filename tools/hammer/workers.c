// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/clock.h"
#include "common/fatal.h"
#include "workers.h"

/* Two readings of the clock cost as much as a call, so time one unbatched call in this many. */
#define TIMING_PERIOD 16

/* Sent to each worker at the end, to interrupt a long batch. */
#define STOP_SIGNAL SIGUSR1

/* A mask with room for as many CPUs as Linux can have. */
struct cpus {
	cpu_set_t mask[8192 / CPU_SETSIZE];
};

struct worker {
	_Alignas(64) atomic_uint_least64_t ops;	/* for the progress line */
	struct workers *pool;
	unsigned int index;
	pthread_t thread;
	uint64_t began, ended;
	struct op_source source;
	struct tally tally;
};

struct workers {
	int set;
	uint32_t features;
	const struct workload *load;
	struct recorder *recorder;
	atomic_bool stop;
	atomic_int phase;	/* an enum wave_phase */
	pthread_barrier_t start;
	struct worker *each;
};

static int run_op(int set, struct conset_op *op)
{
	uint64_t key = op->key;
	int ret;

	if (op->code == CONSET_OP_ADD)
		ret = conset_add(set, key);
	else if (op->code == CONSET_OP_REMOVE)
		ret = conset_remove(set, key);
	else if (op->code == CONSET_OP_CONTAINS)
		ret = conset_contains(set, key);
	else if (op->code == CONSET_OP_NEXT)
		ret = conset_next(set, key, &key);
	else
		ret = conset_remove_ge(set, key, &key);
	op->key = key;
	op->result = ret > 0;
	return ret;
}

/* Like batch_run() of the first call alone, but through the ioctl for a single call. */
static int run_single(int set, struct batch batch, size_t *done)
{
	const int ret = batch.is_wide ? conset_call(set, batch.calls, 0) : run_op(set, batch.ops);

	*done = ret >= 0;
	return MIN(ret, 0);
}

/* Makes one ioctl. Returns how many operations ran, plus one if a full set refused an add. */
static size_t run_ops(struct worker *worker, struct batch ops, size_t count, bool timed)
{
	const struct workers *const pool = worker->pool;
	uint64_t began;
	size_t done;
	int err;

	if (pool->recorder)
		recorder_begin(pool->recorder, worker->index, ops, count);
	began = timed ? now_ns() : 0;
	err = pool->load->batch > 1 || ops.ranges ? batch_run(pool->set, ops, count, &done) :
						    run_single(pool->set, ops, &done);
	if (timed && !err)
		latency_add(&worker->tally.latency, now_ns() - began);
	if (pool->recorder)
		recorder_end(pool->recorder, worker->index, ops, done);
	/* An ip set has room for every cell, and a refused update of it may be done in part. */
	if (err && err != -EINTR && (err != -ENOSPC || ops.ranges))
		die("a call on the set failed: %s", conset_strerror(err));

	for (size_t i = 0; i < done; i++) {
		const struct conset_call call = batch_get(ops, i);

		worker->tally.calls[call.code][call.result % NR_RESULTS]++;
	}
	if (workload_is_map(pool->load))
		for (size_t i = 0; i < done; i++)
			op_source_observe(&worker->source, &ops.calls[i]);
	atomic_store_explicit(&worker->ops,
			      atomic_load_explicit(&worker->ops, memory_order_relaxed) + done,
			      memory_order_relaxed);
	worker->tally.refused += err == -ENOSPC;
	return done + (err == -ENOSPC);
}

static void *run_worker(void *arg)
{
	struct worker *const worker = arg;
	struct workers *const pool = worker->pool;
	const size_t batch = pool->load->batch;
	const struct batch ops = batch_new(batch, workload_is_wide(pool->load),
					   workload_is_ip(pool->load));
	size_t next = batch;

	/*
	 * While threads share a descriptor table, each system call takes a reference on the
	 * same struct file. If a sandbox forbids unshare(), the run is only slower.
	 */
	unshare(CLONE_FILES);
	op_source_init(&worker->source, pool->load, pool->features, worker->index);
	pthread_barrier_wait(&pool->start);

	worker->began = now_ns();
	/* At least one turn, even if the thread first runs when the time is up. */
	for (uint64_t turn = 0; !turn || !atomic_load_explicit(&pool->stop, memory_order_relaxed);
	     turn++) {
		if (next == batch) {
			op_source_fill(&worker->source, pool->phase, ops, batch);
			next = 0;
		}
		next += run_ops(worker, batch_skip(ops, next), batch - next,
				batch > 1 || turn % TIMING_PERIOD == 0);
	}
	worker->ended = now_ns();

	if (pool->recorder)
		recorder_close(pool->recorder, worker->index);
	batch_free(ops);
	return NULL;
}

static struct cpus allowed_cpus(void)
{
	struct cpus cpus;

	if (sched_getaffinity(0, sizeof(cpus), cpus.mask))
		die("cannot tell which CPUs to use: %s", strerror(errno));
	return cpus;
}

unsigned int usable_cpus(void)
{
	const struct cpus cpus = allowed_cpus();

	return CPU_COUNT_S(sizeof(cpus), cpus.mask);
}

/* The first allowed CPU from @cpu on, wrapping around. */
static size_t next_cpu(const struct cpus *cpus, size_t cpu)
{
	while (!CPU_ISSET_S(cpu, sizeof(*cpus), cpus->mask))
		cpu = (cpu + 1) % (8 * sizeof(*cpus));
	return cpu;
}

static void start_pinned(struct worker *worker, size_t cpu)
{
	struct cpus only = { 0 };
	pthread_attr_t attr;
	int err;

	CPU_SET_S(cpu, sizeof(only), only.mask);
	pthread_attr_init(&attr);
	err = pthread_attr_setaffinity_np(&attr, sizeof(only), only.mask);
	if (!err)
		err = pthread_create(&worker->thread, &attr, run_worker, worker);
	if (err)
		die("cannot start thread %u on CPU %zu: %s", worker->index, cpu, strerror(err));
	pthread_attr_destroy(&attr);
}

static void on_stop_signal(int signal)
{
	(void)signal;
}

struct workers *workers_start(int set, uint32_t features, const struct workload *load,
			      struct recorder *recorder)
{
	struct workers *const pool = xcalloc(1, sizeof(*pool));
	const struct cpus cpus = allowed_cpus();
	size_t cpu = 0;

	sigaction(STOP_SIGNAL, &(struct sigaction){ .sa_handler = on_stop_signal }, NULL);
	pool->set = set;
	pool->features = features;
	pool->load = load;
	pool->recorder = recorder;
	pool->each = xcalloc(load->threads, sizeof(*pool->each));
	pthread_barrier_init(&pool->start, NULL, load->threads + 1);

	for (unsigned int i = 0; i < load->threads; i++) {
		pool->each[i].pool = pool;
		pool->each[i].index = i;
		cpu = next_cpu(&cpus, cpu);
		start_pinned(&pool->each[i], cpu++);
	}
	pthread_barrier_wait(&pool->start);
	return pool;
}

void workers_set_phase(struct workers *pool, enum wave_phase phase)
{
	pool->phase = phase;
}

uint64_t workers_ops_so_far(const struct workers *pool)
{
	uint64_t ops = 0;

	for (unsigned int i = 0; i < pool->load->threads; i++)
		ops += atomic_load_explicit(&pool->each[i].ops, memory_order_relaxed);
	return ops;
}

static void add_tally(struct tally *sum, const struct tally *part)
{
	for (int code = 0; code < NR_OP_CODES; code++)
		for (unsigned int result = 0; result < NR_RESULTS; result++)
			sum->calls[code][result] += part->calls[code][result];
	sum->refused += part->refused;
	latency_merge(&sum->latency, &part->latency);
}

void workers_stop(struct workers *pool, struct tally *sum)
{
	uint64_t began = UINT64_MAX, ended = 0;

	atomic_store(&pool->stop, true);
	for (unsigned int i = 0; i < pool->load->threads; i++)
		pthread_kill(pool->each[i].thread, STOP_SIGNAL);

	memset(sum, 0, sizeof(*sum));
	for (unsigned int i = 0; i < pool->load->threads; i++) {
		const struct worker *const worker = &pool->each[i];

		pthread_join(worker->thread, NULL);
		add_tally(sum, &worker->tally);
		began = MIN(began, worker->began);
		ended = MAX(ended, worker->ended);
	}
	sum->seconds = (double)(ended - began) / NS_PER_SECOND;

	pthread_barrier_destroy(&pool->start);
	free(pool->each);
	free(pool);
}
