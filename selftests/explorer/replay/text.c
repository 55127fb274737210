// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>

#include "common/fatal.h"
#include "text.h"

void text_clear(struct text *text)
{
	text->length = 0;
	text_add(text, "%s", "");
}

void text_add(struct text *text, const char *format, ...)
{
	va_list args;
	size_t bytes;

	va_start(args, format);
	bytes = vsnprintf(NULL, 0, format, args) + 1;
	va_end(args);
	text->at = grow(text->at, &text->room, text->length + bytes, 1);
	va_start(args, format);
	text->length += vsnprintf(text->at + text->length, bytes, format, args);
	va_end(args);
}
