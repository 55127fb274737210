/* SPDX-License-Identifier: GPL-2.0 */
/* Makes a user's text safe to print. */
#ifndef CONSET_QUOTE_H
#define CONSET_QUOTE_H

#include <stddef.h>

/*
 * Copies @text to @buf, with \xNN for each byte that is not printable ASCII and
 * "..." for what does not fit. @size is at least 8. Returns @buf.
 */
const char *quote(char *buf, size_t size, const char *text);

/* quote() into a buffer that lasts to the end of the enclosing block. */
#define QUOTED(text) quote((char[64]) { 0 }, 64, text)
#define QUOTED_PATH(path) quote((char[512]) { 0 }, 512, path)

#endif
