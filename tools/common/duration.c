// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <linux/conset.h>
#include <stdio.h>
#include <string.h>

#include "clock.h"
#include "duration.h"
#include "fatal.h"
#include "number.h"

#define FRACTION_DIGITS 9
#define TOO_LONG "a time to live is at most 36500d, or else forever"

static const struct unit {
	char suffix;
	uint64_t ns;
} units[] = {
	{ 'd', NS_PER_SECOND * 3600 * 24 },
	{ 'h', 3600 * NS_PER_SECOND },
	{ 'm', 60 * NS_PER_SECOND },
	{ 's', NS_PER_SECOND },
};

/* Returns 0 unless @text is one suffix, or empty. */
static uint64_t parse_unit(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (text[0] == units[i].suffix && !text[1])
			return units[i].ns;
	return *text ? 0 : NS_PER_SECOND;
}

const char *parse_duration(const char *text, uint64_t *ns)
{
	const size_t whole_len = strspn(text, DIGITS);
	const char *const fraction = text + whole_len + (text[whole_len] == '.');
	const size_t fraction_len = strspn(fraction, DIGITS);
	uint64_t unit = parse_unit(fraction + fraction_len), sum = 0;

	if (!strcmp(text, "forever")) {
		*ns = CONSET_FOREVER;
		return NULL;
	}
	if (text[0] == '-' && strspn(text + 1, DIGITS))
		return "a time to live cannot be negative";
	if (!unit || !(whole_len + fraction_len))
		return "not seconds, a number with s, m, h or d, or forever";
	if (fraction_len > FRACTION_DIGITS)
		return "more than 9 digits follow the point";

	for (size_t i = 0; i < whole_len; i++) {
		sum = sum * 10 + text[i] - '0';
		if (sum > CONSET_TTL_MAX / unit)
			return TOO_LONG;
	}
	sum *= unit;
	for (size_t i = 0; i < fraction_len; i++) {
		unit /= 10;
		sum += (fraction[i] - '0') * unit;
	}
	if (!sum)
		return "a time to live cannot be 0 (for keys that never expire, use: forever)";
	if (sum > CONSET_TTL_MAX)
		return TOO_LONG;
	*ns = sum;
	return NULL;
}

const char *format_duration(char text[static DURATION_TEXT_SIZE], uint64_t ns)
{
	int len;

	if (ns == CONSET_FOREVER)
		return memcpy(text, "forever", sizeof("forever"));
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (ns % units[i].ns == 0) {
			snprintf(text, DURATION_TEXT_SIZE, "%" PRIu64 "%c", ns / units[i].ns,
				 units[i].suffix);
			return text;
		}
	}
	len = snprintf(text, DURATION_TEXT_SIZE, "%llu.%09llu", ns / NS_PER_SECOND,
		       ns % NS_PER_SECOND);
	while (text[len - 1] == '0')
		len--;
	memcpy(text + len, "s", sizeof("s"));
	return text;
}
