/* SPDX-License-Identifier: GPL-2.0 */
/* How keys are printed. Each form reads back as the same key. */
#ifndef CONSET_FORMAT_H
#define CONSET_FORMAT_H

#include <stdint.h>

#define KEY_TEXT_SIZE sizeof("18446744073709551615")

#define FORMAT_USAGE \
	"  --format F   dec (the default), hex, or ipv4, which leaves keys past 2^32-1 in decimal\n"

enum format { FORMAT_DEC, FORMAT_HEX, FORMAT_IPV4 };

/* Parses the current option's argument. An unknown format dies, listing the known formats. */
enum format option_format(void);

/* Returns @text. */
const char *format_key(char text[static KEY_TEXT_SIZE], uint64_t key, enum format format);

#endif
