/* SPDX-License-Identifier: GPL-2.0 */
/* A time to live, as text and in nanoseconds: from 1 to CONSET_TTL_MAX, or CONSET_FOREVER. */
#ifndef CONSET_DURATION_H
#define CONSET_DURATION_H

#include <stdint.h>

#define DURATION_TEXT_SIZE sizeof("18446744073.709551615s")

/*
 * Reads seconds, a number with s, m, h or d, or "forever". The number may have a fraction.
 * Returns NULL or an error message.
 */
const char *parse_duration(const char *text, uint64_t *ns);

/* Returns @text, which reads back as @ns, in the largest unit that divides it. */
const char *format_duration(char text[static DURATION_TEXT_SIZE], uint64_t ns);

/* format_duration() into a buffer that lasts to the end of the enclosing block. */
#define DURATION_TEXT(ns) format_duration((char[DURATION_TEXT_SIZE]) { 0 }, ns)

#endif
