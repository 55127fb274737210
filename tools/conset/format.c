// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "format.h"

enum format option_format(void)
{
	static const char *const names[] = {
		[FORMAT_DEC] = "dec",
		[FORMAT_HEX] = "hex",
		[FORMAT_IPV4] = "ipv4",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(optarg, names[i]))
			return i;
	die("unknown format '%s'; the formats are: dec hex ipv4", QUOTED(optarg));
}

const char *format_key(char text[static KEY_TEXT_SIZE], uint64_t key, enum format format)
{
	if (format == FORMAT_IPV4 && key <= UINT32_MAX)
		snprintf(text, KEY_TEXT_SIZE, "%u.%u.%u.%u", (uint8_t)(key >> 24),
			 (uint8_t)(key >> 16), (uint8_t)(key >> 8), (uint8_t)key);
	else if (format == FORMAT_HEX)
		snprintf(text, KEY_TEXT_SIZE, "0x%" PRIx64, key);
	else
		snprintf(text, KEY_TEXT_SIZE, "%" PRIu64, key);
	return text;
}
