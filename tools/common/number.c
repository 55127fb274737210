// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>

#include "number.h"
#include "sort.h"

#define OCTETS_CAUSE "not an IPv4 address of four octets"

/* Returns 16 if @c is not a hexadecimal digit. */
static unsigned int digit_value(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	c |= 'a' - 'A';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : 16;
}

/* strtoull() would accept signs and blanks, and read "010" as octal. */
const char *parse_u64(const char *text, uint64_t *value)
{
	unsigned int base = 10;
	uint64_t sum = 0;

	if (text[0] == '-' && digit_value(text[1]) < 10)
		return NEGATIVE_CAUSE;
	if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X')) {
		base = 16;
		text += 2;
	}
	do {
		const unsigned int digit = digit_value(*text);

		if (digit >= base)
			return "not a decimal or 0x hexadecimal number";
		if (__builtin_mul_overflow(sum, base, &sum) ||
		    __builtin_add_overflow(sum, digit, &sum))
			return "the number is past 2^64-1";
	} while (*++text);

	*value = sum;
	return NULL;
}

/* inet_pton() would refuse zero-padded octets, and inet_aton() read them as octal. */
const char *parse_ipv4(const char *text, size_t len, uint32_t *address)
{
	const char *const end = text + len;
	uint32_t sum = 0;

	for (int i = 0; i < 4; i++) {
		const char *const start = text;
		unsigned int octet = 0;

		while (text < end && *text >= '0' && *text <= '9' && text - start < 3)
			octet = octet * 10 + *text++ - '0';
		if (text == start || (i < 3 ? text == end || *text++ != '.' : text != end))
			return OCTETS_CAUSE;
		if (octet > 255)
			return "an octet is over 255";
		sum = sum << 8 | octet;
	}
	*address = sum;
	return NULL;
}

static const char *parse_dotted_key(const char *text, uint64_t *key)
{
	uint32_t address;
	const char *const cause = parse_ipv4(text, strlen(text), &address);

	if (!cause)
		*key = address;
	else if (!strcmp(cause, OCTETS_CAUSE))
		return "neither a whole number nor an IPv4 address of four octets";
	return cause;
}

/* As in "1.84467E+19", or with a decimal comma, but not as in the hash "5e3f9a". */
bool has_exponent(const char *text)
{
	size_t len = strspn(text, DIGITS);

	if (text[len] == '.' || (len == 1 && text[len] == ','))
		len += 1 + strspn(text + len + 1, DIGITS);
	if (!len || (text[len] != 'E' && text[len] != 'e'))
		return false;
	text += len + 1 + (text[len + 1] == '+');
	len = strspn(text, DIGITS);
	return len && !isalpha((unsigned char)text[len]) && text[len] != '-';
}

/* Blames IPv6 only for what could be an IPv6 address, and so not for a time or a label. */
static const char *colon_cause(const char *text)
{
	size_t colons = 0;

	for (const char *c = text; *c; c++)
		colons += *c == ':';
	if (strstr(text, "::") || colons >= 7)
		return IPV6_KEY_CAUSE;
	return "a key has no colon: ports, labels and times are not keys (see --column and --all)";
}

const char *parse_key(const char *text, uint64_t *key)
{
	if (strchr(text, ':'))
		return colon_cause(text);
	if (text[0] == '-' && digit_value(text[1]) < 10)
		return NEGATIVE_CAUSE;
	if (has_exponent(text))
		return EXPONENT_CAUSE;
	return strchr(text, '.') ? parse_dotted_key(text, key) : parse_u64(text, key);
}

void sort_keys(uint64_t *keys, size_t count)
{
	sort_records(keys, count, 1);
}
