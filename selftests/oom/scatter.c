// SPDX-License-Identifier: GPL-2.0
/*
 * usage: scatter COUNT
 *
 * Prints COUNT keys, of which no two are neighbours. Busybox's seq is too slow.
 */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
	for (unsigned long i = argc > 1 ? strtoul(argv[1], NULL, 10) : 0; i; i--)
		printf("%lu\n", 2 * i);
	return 0;
}
