/* SPDX-License-Identifier: GPL-2.0 */
/* Coroutines that AddressSanitizer can follow, and that switch with no system call. */
#ifndef EXPLORER_FIBER_H
#define EXPLORER_FIBER_H

#include <stddef.h>
#include <ucontext.h>

/* A zeroed fiber stands for the program's own stack. */
struct fiber {
	void *resume[5];	/* for __builtin_setjmp() */
	ucontext_t *launch;	/* NULL once the fiber has started */
	void (*body)(void);
	const void *stack;
	size_t stack_size;
};

/* @body must not return. */
void fiber_init(struct fiber *fiber, void (*body)(void));

/* Returns when another fiber switches back to @from. */
void fiber_switch(struct fiber *from, struct fiber *to);

#endif
