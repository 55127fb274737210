// SPDX-License-Identifier: GPL-2.0
/*
 * usage: filler ALGO
 *
 * A client of libconset that makes no estimate: it adds keys to a new set until the
 * module refuses. Like the command, it then frees the set, says why and exits with 2.
 */
#include <conset.h>
#include <stdio.h>
#include <unistd.h>

#define BATCH_OPS 8192

int main(int argc, char **argv)
{
	static struct conset_op ops[BATCH_OPS];
	const int fd = conset_create(argc > 1 ? argv[1] : NULL, 0);
	int err = fd < 0 ? fd : 0;
	size_t added = 0, done;

	while (!err) {
		for (size_t i = 0; i < BATCH_OPS; i++)
			ops[i] = (struct conset_op){ .key = added + i, .code = CONSET_OP_ADD };
		err = conset_batch(fd, ops, BATCH_OPS, &done);
		added += done;
	}
	if (fd >= 0)
		close(fd);
	fprintf(stderr, "filler: after %zu keys: %s\n", added, conset_strerror(err));
	return 2;
}
