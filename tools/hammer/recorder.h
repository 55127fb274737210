/* SPDX-License-Identifier: GPL-2.0 */
/* Takes the workers' calls, and hands them in order of their starts to the checker and a file. */
#ifndef CONSET_RECORDER_H
#define CONSET_RECORDER_H

#include <conset.h>
#include <stdio.h>

#include "check/check.h"

struct recorder;

/*
 * Starts a thread, which ends when each of the @threads has called recorder_close().
 * Either of @checker and @history may be NULL.
 */
struct recorder *recorder_start(unsigned int threads, unsigned int batch, struct checker *checker,
				FILE *history);
void recorder_join(struct recorder *recorder);
bool recorder_saw_violation(const struct recorder *recorder);

/* Before any worker runs: records calls that ran one after another. */
void recorder_prefill(struct recorder *recorder, const struct conset_op *ops, size_t count);

/*
 * These bracket one ioctl of up to "batch" operations. recorder_begin() takes the
 * operations about to run, and waits while the checker lags. recorder_end() takes those
 * that ran.
 */
void recorder_begin(struct recorder *recorder, unsigned int thread, const struct conset_op *ops,
		    size_t count);
void recorder_end(struct recorder *recorder, unsigned int thread, const struct conset_op *ops,
		  size_t count);
void recorder_close(struct recorder *recorder, unsigned int thread);

#endif
