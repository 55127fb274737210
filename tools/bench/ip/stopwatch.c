// SPDX-License-Identifier: GPL-2.0
/* Runs a command, and prints its milliseconds, which busybox's time counts in tens. */
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/fatal.h"

int main(int argc, char **argv)
{
	const uint64_t start = now_ns();
	int status;
	pid_t pid;

	if (argc < 2)
		die("usage: stopwatch COMMAND [ARG]...");
	if (posix_spawnp(&pid, argv[1], NULL, NULL, argv + 1, environ) ||
	    waitpid(pid, &status, 0) < 0 || status)
		die("%s failed", argv[1]);
	printf("%.2f\n", (double)(now_ns() - start) / 1e6);
	return 0;
}
