/* SPDX-License-Identifier: GPL-2.0 */
/* How keys and values are printed. Each form reads back as the same number. */
#ifndef CONSET_FORMAT_H
#define CONSET_FORMAT_H

#include <getopt.h>
#include <stdbool.h>
#include <stdint.h>

#define KEY_TEXT_SIZE sizeof("18446744073709551615")
#define ROW_TEXT_SIZE (2 * KEY_TEXT_SIZE)

#define FORMAT_USAGE \
	"  --format F   dec (the default), hex, or ipv4, which leaves keys past 2^32-1 in decimal\n"

enum format { FORMAT_DEC, FORMAT_HEX, FORMAT_IPV4, FORMAT_CIDR, FORMAT_RANGE };

static inline bool is_for_ranges(enum format format)
{
	return format >= FORMAT_CIDR;
}

/* Parses the current option's argument. An unknown format dies, listing the known formats. */
enum format option_format(void);

/* Like option_format(), but also knows the formats of an ip set. */
enum format option_any_format(void);

/* The options of a subcommand that has only --format, as 'f', and --help; and their parser. */
extern const struct option format_options[];
enum format take_format_option(int argc, char **argv, const char *usage);

/* Returns @text. */
const char *format_key(char text[static KEY_TEXT_SIZE], uint64_t key, enum format format);

/* Returns @text, with "KEY VALUE", or "KEY" if @value is NULL. Only the key can be an address. */
const char *format_row(char text[static ROW_TEXT_SIZE], uint64_t key, const uint64_t *value,
		       enum format format);

#endif
