/* SPDX-License-Identifier: GPL-2.0 */
/* A copy for each CPU, of an object that fits a cache line. Threads stand for CPUs. */
#ifndef NATIVE_LINUX_PERCPU_H
#define NATIVE_LINUX_PERCPU_H

#include <errno.h>
#include <stdlib.h>

#include <linux/cache.h>
#include <linux/cpumask.h>

/* Two lines, since a CPU may prefetch the other line of a pair. */
#define NATIVE_PERCPU_STRIDE (2UL * SMP_CACHE_BYTES)

/* Assigned by native_thread_enter(). Two threads share one only if they outnumber the CPUs. */
extern __thread unsigned int native_cpu;

#define __percpu
#define alloc_percpu_gfp(...)		calloc(num_possible_cpus(), NATIVE_PERCPU_STRIDE)
#define free_percpu(copies)		free(copies)
#define per_cpu_ptr(copies, cpu) \
	((typeof(copies))((char *)(copies) + (cpu) * NATIVE_PERCPU_STRIDE))
#define raw_cpu_ptr(copies)		per_cpu_ptr(copies, native_cpu)
#define this_cpu_ptr			raw_cpu_ptr

#endif
