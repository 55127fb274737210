/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a header or title from a damaged key. */
#ifndef CONSET_HEADER_H
#define CONSET_HEADER_H

#include <stdbool.h>

/* Whether @text starts with a key, or with what was meant as a key. True when in doubt. */
bool resembles_key(const char *text);

#endif
