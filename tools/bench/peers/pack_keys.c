// SPDX-License-Identifier: GPL-2.0
/* Turns a key file into the array of u64s that the harness reads, even in the kernel. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/fatal.h"
#include "keyfile/keyfile.h"
#include "common/quote.h"

int main(int argc, char **argv)
{
	struct key_list list;
	struct lines *lines;

	if (argc != 2)
		die("usage: pack_keys FILE >ARRAY");
	lines = open_input(argv[1]);
	if (!keyfile_read(lines, &list))
		die("%s", lines_error(lines));
	if (list.count < 2)
		die("%s has fewer than two keys", QUOTED_PATH(argv[1]));
	fwrite(list.keys, sizeof(*list.keys), list.count, stdout);
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the keys: %s", strerror(errno));
	return 0;
}
