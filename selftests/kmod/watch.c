// SPDX-License-Identifier: GPL-2.0
/* Seeing the writes to one word, by a debug register. */
#include <linux/hw_breakpoint.h>
#include <linux/perf_event.h>

#include "test.h"

static struct perf_event *__percpu *watch;
static void (*on_write)(void);

static void handle_write(struct perf_event *event, struct perf_sample_data *data,
			 struct pt_regs *regs)
{
	on_write();
}

/* Calls @handler after each write to @word, which has 4 or 8 @bytes. False fails the test. */
bool watch_writes(const void *word, size_t bytes, void (*handler)(void))
{
	struct perf_event_attr attr;

	hw_breakpoint_init(&attr);
	attr.bp_addr = (unsigned long)word;
	attr.bp_len = bytes;
	attr.bp_type = HW_BREAKPOINT_W;
	on_write = handler;
	watch = register_wide_hw_breakpoint(&attr, handle_write, NULL);
	return EXPECT(!IS_ERR_VALUE((unsigned long __force)watch));
}

void stop_watching(void)
{
	unregister_wide_hw_breakpoint(watch);
}
