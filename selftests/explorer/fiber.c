// SPDX-License-Identifier: GPL-2.0
#include <sanitizer/common_interface_defs.h>

#include "common/fatal.h"
#include "fiber.h"

#define STACK_BYTES (256UL << 10)

static struct fiber *leaving, *arriving;

static void arrive(void *fake_stack)
{
	__sanitizer_finish_switch_fiber(fake_stack, &leaving->stack, &leaving->stack_size);
}

static void launch(void)
{
	arrive(NULL);
	arriving->launch = NULL;
	arriving->body();
}

void fiber_init(struct fiber *fiber, void (*body)(void))
{
	ucontext_t *const context = xcalloc(1, sizeof(*context));

	if (getcontext(context))
		die("cannot make a fiber");
	context->uc_stack = (stack_t){ .ss_sp = xcalloc(1, STACK_BYTES), .ss_size = STACK_BYTES };
	makecontext(context, launch, 0);
	*fiber = (struct fiber){
		.launch = context,
		.body = body,
		.stack = context->uc_stack.ss_sp,
		.stack_size = STACK_BYTES,
	};
}

/* __builtin_longjmp() may not share a function with __builtin_setjmp(). */
static __attribute__((__noinline__)) void jump(struct fiber *to)
{
	if (to->launch)
		setcontext(to->launch);
	__builtin_longjmp(to->resume, 1);
}

void fiber_switch(struct fiber *from, struct fiber *to)
{
	void *fake_stack;

	leaving = from;
	arriving = to;
	__sanitizer_start_switch_fiber(&fake_stack, to->stack, to->stack_size);
	if (!__builtin_setjmp(from->resume))
		jump(to);
	arrive(fake_stack);
}
