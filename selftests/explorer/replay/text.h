/* SPDX-License-Identifier: GPL-2.0 */
/* A string that grows. */
#ifndef EXPLORER_REPLAY_TEXT_H
#define EXPLORER_REPLAY_TEXT_H

#include <linux/kernel.h>

struct text {
	char *at;	/* NULL until the first call below */
	size_t length, room;
};

void text_clear(struct text *text);
__printf(2, 3) void text_add(struct text *text, const char *format, ...);

#endif
