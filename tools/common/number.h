/* SPDX-License-Identifier: GPL-2.0 */
/* Strict parsers. Each takes a whole string, and returns NULL or what is wrong with it. */
#ifndef CONSET_NUMBER_H
#define CONSET_NUMBER_H

#include <stdint.h>

/* Decimal, even with leading zeros, or hexadecimal after "0x". */
const char *parse_u64(const char *text, uint64_t *value);

/* The same, or a dotted IPv4 address, whose first octet is the most significant. */
const char *parse_key(const char *text, uint64_t *key);

#endif
