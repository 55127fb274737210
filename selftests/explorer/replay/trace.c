// SPDX-License-Identifier: GPL-2.0
/*
 * A step is printed when it ends, since only then is its effect known. The names in its line
 * are those from before the step, except in the value that the step leaves.
 */
#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>

#include "../heap.h"
#include "../record.h"
#include "../report.h"
#include "../scheduler.h"
#include "trace.h"
#include "view.h"

static const char legend[] =
	"# (20) is marked or dead, 20{T0} is locked by thread 0, 20' is another 20, ? is unset.\n";

static struct {
	const struct explorer_site *site;	/* NULL between steps */
	const void *address;
	unsigned int number, thread;
	const struct call_record *call;
	struct text action;
	bool may_write;
	u64 old_value;
} step;

static struct wait {
	const struct explorer_site *site;	/* NULL if there is nothing to report */
	const u16 *word;
	u16 bits;
} waits[MAIN_THREAD + 1];

static struct text drawing, last_drawing;

void trace_set(const struct conset_algo *algo, const void *root)
{
	static int is_raw = -1;

	if (is_raw < 0)
		is_raw = !!getenv("EXPLORER_RAW");
	view_choose(is_raw ? NULL : algo, root);
}

/* Returns NULL for a worker, such as the upkeep, which makes no recorded call. */
static const struct call_record *call_of(unsigned int thread)
{
	unsigned int count;
	const struct call_record *calls = record_entries(&count);

	while (count--)
		if (calls[count].thread == thread && !calls[count].end)
			return &calls[count];
	return NULL;
}

/* A @number of 0 is for a line that is not a step. */
static void start_line(unsigned int number, unsigned int thread, const struct call_record *call)
{
	static struct text name;

	text_clear(&name);
	text_add(&name, "%s %s", call ? op_name(call->action.op) : "worker",
		 call ? action_numbers(call->action) : "");
	printf("# %4.0u  T%u %-12s ", number, thread, name.at);
}

static void print_line(unsigned int number, unsigned int thread, const struct call_record *call,
		       const char *action, const struct explorer_site *site)
{
	start_line(number, thread, call);
	printf("%-44s  %s():%d\n", action, site->function, site->line);
}

static void add_block(struct text *out, const void *address)
{
	const struct heap_place place = heap_locate(address);

	text_add(out, "%sblock %u+%zu", heap_inspect(place.block).is_freed ? "freed " : "",
		 place.block, place.offset);
}

static void add_place(struct text *out, const void *address, const struct explorer_site *site)
{
	const char *pointer = site->pointer ?: "?";

	if (view_place(out, address))
		return;
	/* READ_ONCE(x) gives "&(x)". */
	if (!strncmp(pointer, "&(", 2) && pointer[strlen(pointer) - 1] == ')')
		text_add(out, "%.*s", (int)strlen(pointer) - 3, pointer + 2);
	else
		text_add(out, "%s%s", *pointer == '&' ? "" : "*", pointer + (*pointer == '&'));
	if (view_in_heap(address, 1)) {
		text_add(out, " at ");
		add_block(out, address);
	}
}

static u64 step_value(void)
{
	return view_read(step.address, step.site->size);
}

static void add_value(struct text *out)
{
	if (view_value(out, step.address))
		return;
	if (view_in_heap((void *)step_value(), 1))
		add_block(out, (void *)step_value());
	else
		view_number(out, step_value());
}

static void update_drawing(void)
{
	text_clear(&drawing);
	view_draw_all(&drawing);
}

static void print_drawing_if_changed(void)
{
	const struct text spare = last_drawing;

	/* Each line of a drawing starts with its newline. */
	if (drawing.length && (!last_drawing.at || strcmp(drawing.at, last_drawing.at) != 0))
		printf("%s\n", drawing.at + 1);
	last_drawing = drawing;
	drawing = spare;
}

static void print_return(const struct call_record *call)
{
	start_line(0, call->thread, call);
	printf("returns");
	record_print_result(call);
	printf("\n");
}

static void end_step(void)
{
	update_drawing();
	if (step.may_write && step_value() == step.old_value) {
		text_add(&step.action, ", unchanged");
	} else if (step.may_write) {
		text_add(&step.action, " => ");
		add_value(&step.action);
	}
	print_line(step.number, step.thread, step.call, step.action.at, step.site);
	step.site = NULL;
	print_drawing_if_changed();
	if (step.call && step.call->end)
		print_return(step.call);
}

static void report_wait(unsigned int thread)
{
	static struct text action;
	struct wait *const wait = &waits[thread];

	if (!wait->site || !(*wait->word & wait->bits))
		return;
	text_clear(&action);
	text_add(&action, "waits for ");
	add_place(&action, wait->word, wait->site);
	print_line(0, thread, call_of(thread), action.at, wait->site);
	wait->site = NULL;
}

void trace_flush(void)
{
	if (step.site)
		end_step();
	for (unsigned int thread = 0; thread < MAX_THREADS; thread++)
		report_wait(thread);
}

/* AddressSanitizer calls this before its report, which should follow the step at fault. */
void __asan_on_error(void)
{
	trace_flush();
}

void trace_await(const u16 *word, u16 bits, const struct explorer_site *site)
{
	waits[current_thread] = (struct wait){ site, word, bits };
}

void trace_step(const void *address, const struct explorer_site *site)
{
	waits[current_thread].site = NULL;
	trace_flush();
	update_drawing();
	if (drawing.length && !last_drawing.at)
		printf("%s", legend);
	print_drawing_if_changed();

	step.site = site;
	step.address = address;
	step.number = schedule.length;
	step.thread = current_thread;
	step.call = call_of(current_thread);
	step.may_write = false;
	text_clear(&step.action);
	text_add(&step.action, "%s ", site->operation);
	add_place(&step.action, address, site);

	if (strstr(site->operation, "lock") || !site->size || !view_in_heap(address, site->size))
		return;
	text_add(&step.action, ": ");
	add_value(&step.action);
	step.old_value = step_value();
	/* AddressSanitizer stops a write to a freed block. */
	step.may_write = strcmp(site->operation, "load") != 0 &&
			 !heap_inspect(heap_locate(address).block).is_freed;
}

void trace_expect(const char *part)
{
	static struct text joined;

	if (!part)
		return;
	view_hide_values(true);
	update_drawing();
	view_hide_values(false);
	text_clear(&joined);
	for (const char *line = drawing.at; *line; line += strcspn(line, "\n")) {
		line += strspn(line, "\n# ");
		text_add(&joined, "%.*s; ", (int)strcspn(line, "\n"), line);
	}
	if (!strstr(joined.at, part))
		fail("the set ends as '%s', which lacks '%s'", joined.at, part);
}

const char *trace_block_name(unsigned int block)
{
	static struct text name;
	const struct part *part;

	view_update();
	part = view_find(heap_inspect(block).start);
	if (!part)
		return "";
	text_clear(&name);
	text_add(&name, " (");
	view_title(&name, part);
	text_add(&name, ")");
	return name.at;
}
