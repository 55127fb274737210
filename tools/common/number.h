/* SPDX-License-Identifier: GPL-2.0 */
/* Parsing of keys. Each parser reads a whole string, and returns NULL or an error message. */
#ifndef CONSET_NUMBER_H
#define CONSET_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DIGITS "0123456789"

#define NEGATIVE_CAUSE "the number is negative"
#define IPV6_KEY_CAUSE "an IPv6 address needs a set of --type ip"
#define EXPONENT_CAUSE \
	"scientific notation, in which a spreadsheet drops digits (export the column as text)"

/* Decimal, even with leading zeros, or hexadecimal after "0x". */
const char *parse_u64(const char *text, uint64_t *value);

/* Four decimal octets, in the @len bytes at @text. */
const char *parse_ipv4(const char *text, size_t len, uint32_t *address);

/* A number as for parse_u64(), or an IPv4 address, whose first octet is the most significant. */
const char *parse_key(const char *text, uint64_t *key);

/* Whether @text starts with a number in scientific notation. */
bool has_exponent(const char *text);

void sort_keys(uint64_t *keys, size_t count);

static inline const char *plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

#endif
