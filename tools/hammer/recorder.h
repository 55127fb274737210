/* SPDX-License-Identifier: GPL-2.0 */
/* Takes the workers' calls, and hands them in order of their starts to the checker and a file. */
#ifndef CONSET_RECORDER_H
#define CONSET_RECORDER_H

#include <stdio.h>

#include "check/check.h"
#include "workload.h"

struct recorder;

/*
 * Starts a thread, which ends when each of @load's threads has called recorder_close().
 * Either of @checker and @history may be NULL.
 */
struct recorder *recorder_start(const struct workload *load, struct checker *checker,
				FILE *history);
void recorder_join(struct recorder *recorder);
bool recorder_saw_violation(const struct recorder *recorder);

/*
 * Before any worker runs: records calls that ran one after another. @asked has them as they
 * were before they ran.
 */
void recorder_prefill(struct recorder *recorder, struct batch asked, struct batch ran,
		      size_t count);

/*
 * These bracket one ioctl of up to "batch" operations. recorder_begin() takes the
 * operations about to run, and waits while the checker lags. recorder_end() takes those
 * that ran.
 */
void recorder_begin(struct recorder *recorder, unsigned int thread, struct batch ops, size_t count);
void recorder_end(struct recorder *recorder, unsigned int thread, struct batch ops, size_t count);
void recorder_close(struct recorder *recorder, unsigned int thread);

#endif
