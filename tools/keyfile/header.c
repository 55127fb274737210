// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "common/number.h"
#include "columns.h"
#include "header.h"

#define HEX_DIGITS DIGITS "abcdefABCDEF"

/* The length in bytes of one character, in UTF-8 or a one-byte code page. */
static size_t char_len(const char *text)
{
	size_t len = 1;

	while (*text & 0x80 && (text[len] & 0xc0) == 0x80)
		len++;
	return len;
}

/* What a wrong encoding leaves: a stray byte, a control, U+FFFD or a character of Latin-1. */
static bool is_mojibake(const char *text)
{
	const unsigned char first = *text;

	if (first < 0x80)
		return iscntrl(first);
	return first < 0xc4 || first > 0xf4 || char_len(text) == 1 || prefix_len(text, "\ufffd");
}

/* Signs, quotes, brackets and mojibake. In UTF-8, Unicode's dashes and quotes start with 0xe2. */
static bool is_leading_junk(const char *text)
{
	return !ends_word(text) &&
	       (ispunct((unsigned char)*text) || *text == '\xe2' || is_mojibake(text));
}

/* "l2", "l2O45": digits, and letters that pass for them */
static bool like_digits(const char *word, size_t len)
{
	return strspn(word, DIGITS "lIoO.") >= len && strcspn(word, DIGITS) < len;
}

/* "fe80::1", "dead::beef", but not "Date:" */
static bool like_ipv6(const char *word)
{
	const size_t len = strspn(word, HEX_DIGITS ":");

	return memchr(word, ':', len) != memrchr(word, ':', len);
}

/* "ff00", "deadbeef", but not "feed" or "A1" */
static bool like_bare_hex(const char *word, size_t len)
{
	return strspn(word, HEX_DIGITS) >= len &&
	       (len >= 8 || (len >= 3 && strcspn(word, DIGITS) < len));
}

/* "ip=10.0.0.1", "xx.0.0.1", but not "v1.2.3" */
static bool holds_address(const char *word, size_t len)
{
	unsigned int octets = 0;

	for (size_t i = 0; i < len; i++)
		octets += word[i] == '.' && isdigit((unsigned char)word[i + 1]);
	return octets >= 3;
}

/* "l23", "Ox1f", but not "u64" or "IPv4" */
static bool like_mistyped_number(const char *word, size_t len)
{
	const char *const rest = word + char_len(word), *const end = word + len;

	if (len == 3 && strchr("uUiIsS", *word) &&
	    (prefix_len(rest, "64") || prefix_len(rest, "32")))
		return false;
	if (*rest == 'x')
		return rest + 1 + strspn(rest + 1, HEX_DIGITS) == end &&
		       strcspn(word, DIGITS) < len;
	return end - rest >= 2 && rest + strspn(rest, DIGITS) == end;
}

static bool is_fullwidth_digit(const char *text)
{
	return prefix_len(text, "\xef\xbc") && text[2] >= '\x90' && text[2] <= '\x99';
}

/* "2024-01-15", "15.1.2024" */
static bool is_date(const char *word, size_t len)
{
	const size_t first = strspn(word, DIGITS);
	size_t second, third;

	if (!first || first == len || !strchr("-/.", word[first]))
		return false;
	second = strspn(word + first + 1, DIGITS);
	if (!second || second > 2 || word[first + 1 + second] != word[first])
		return false;
	third = strspn(word + first + second + 2, DIGITS);
	return first + second + third + 2 == len &&
	       ((first == 4 && third <= 2) || (first <= 2 && third == 4));
}

/* "EC2", "x86", "X509", "2FA", "5G", "64-bit", but not "12x", "ff00", "0xg" or "l23" */
static bool is_name_with_digits(const char *word, size_t len)
{
	size_t letters = 0, digits = 0, capitals = 0, dashes = 0;

	for (size_t i = 0; i < len; i++) {
		letters += !!isalpha((unsigned char)word[i]);
		capitals += !!isupper((unsigned char)word[i]);
		digits += !!isdigit((unsigned char)word[i]);
		dashes += word[i] == '-';
	}
	if (letters + digits + dashes < len || *word == '0' || prefix_len(word, "Ox") ||
	    has_exponent(word) || like_digits(word, len) || (len > 3 && like_bare_hex(word, len)))
		return false;
	if (isalpha((unsigned char)*word))
		return digits <= 3;
	return letters > digits || capitals >= digits || (dashes && letters > 1);
}

bool resembles_key(const char *text)
{
	const char *word = text;
	size_t len = 0;

	while (is_leading_junk(word) && !like_ipv6(word))
		word += char_len(word);
	/* "- 5" is a sign or a bullet, but "=== 2024 ===" is a title. */
	if (*text && word == text + char_len(text))
		word = skip_blanks(word);
	while (!ends_word(word + len) && word[len] != '"')
		len += char_len(word + len);

	if (word_follows(word + len) && (is_name_with_digits(word, len) || is_date(word, len)))
		return false;
	return len && (isdigit((unsigned char)*word) || is_fullwidth_digit(word) ||
		       like_ipv6(word) || like_bare_hex(word, len) || holds_address(word, len) ||
		       like_digits(word, len) || like_mistyped_number(word, len));
}
