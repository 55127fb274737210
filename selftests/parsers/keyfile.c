// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a file of keys: refused with a message, or else ascending keys. */
#include "common/keyfile.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct lines *lines = lines_of(data, size);
	struct key_list list;
	const bool ok = keyfile_read(lines, &list);

	close_lines(lines, ok);
	for (size_t i = 1; ok && i < list.count; i++)
		assert(list.keys[i - 1] < list.keys[i]);
	free(list.keys);
	return 0;
}
