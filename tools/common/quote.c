// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "quote.h"

const char *quote(char *buf, size_t size, const char *text)
{
	size_t len = 0;

	for (; *text && len + sizeof("\\xff...") <= size; text++) {
		const unsigned char c = *text;

		if (c >= ' ' && c <= '~')
			buf[len++] = *text;
		else
			len += snprintf(buf + len, size - len, "\\x%02x", c);
	}
	snprintf(buf + len, size - len, "%s", *text ? "..." : "");
	return buf;
}
