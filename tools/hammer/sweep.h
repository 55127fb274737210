/* SPDX-License-Identifier: GPL-2.0 */
/* The thread counts that each algorithm runs with: the value of --threads. */
#ifndef CONSET_SWEEP_H
#define CONSET_SWEEP_H

#include "workload.h"

struct sweep {
	unsigned int counts[MAX_THREADS];	/* in the order given, each once */
	unsigned int nr_counts;
	unsigned int least, most;
	/* Not a plain number. Even with one count, so that the output has one form anywhere. */
	bool is_wanted;
};

/* @text is a list of counts, ranges and "sweep", which doubles up to @cpus. Dies if it is bad. */
void sweep_parse(struct sweep *sweep, const char *text, unsigned int cpus);

/* Appends @count, unless it is there already. */
void sweep_add(struct sweep *sweep, unsigned int count);

#endif
