// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "format.h"

const struct option format_options[] = {
	{ "format", required_argument, NULL, 'f' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static const char *const names[] = {
	[FORMAT_DEC] = "dec",
	[FORMAT_HEX] = "hex",
	[FORMAT_IPV4] = "ipv4",
	[FORMAT_CIDR] = "cidr",
	[FORMAT_RANGE] = "range",
};

enum format option_format(void)
{
	return option_choice("format", names, FORMAT_CIDR);
}

enum format option_any_format(void)
{
	return option_choice("format", names, ARRAY_SIZE(names));
}

enum format take_format_option(int argc, char **argv, const char *usage)
{
	enum format format = FORMAT_DEC;

	while (next_option(argc, argv, format_options, usage) != -1)
		format = option_format();
	return format;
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

const char *format_row(char text[static ROW_TEXT_SIZE], uint64_t key, const uint64_t *value,
		       enum format format)
{
	format_key(text, key, format);
	if (value)
		format_key(stpcpy(text + strlen(text), " "), *value,
			   format == FORMAT_IPV4 ? FORMAT_DEC : format);
	return text;
}
