// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "history.h"
#include "timeline.h"

#define MAX_BARS 24
#define MAX_WIDTH 120	/* beyond this, bars get letters for labels */

struct bar {
	const struct call *call;
	char label[DESCRIPTION_SIZE];
	int left, right;	/* the columns of its brackets; right is 0 until it is placed */
	bool drawn;
};

struct timeline {
	struct bar bars[MAX_BARS];
	size_t count;
	int width;
};

/* Returns the open bar that ends first, among the first @started bars. */
static struct bar *next_to_end(struct timeline *line, size_t started)
{
	struct bar *first = NULL;

	for (struct bar *bar = line->bars; bar < line->bars + started; bar++)
		if (!bar->right && (!first || bar->call->end < first->call->end))
			first = bar;
	return first;
}

/* Keeps the order of the starts and ends, but not the time between them. */
static void lay_out(struct timeline *line)
{
	size_t started = 0;

	line->width = 0;
	for (size_t event = 0; event < 2 * line->count; event++) {
		struct bar *const bar = next_to_end(line, started);

		if (bar && (started == line->count ||
			    bar->call->end < line->bars[started].call->start)) {
			bar->right = MAX(line->width, bar->left + (int)strlen(bar->label) + 1);
			line->width = bar->right + 2;
		} else {
			line->bars[started].left = line->width;
			line->bars[started++].right = 0;
			line->width += 2;
		}
	}
}

/*
 * Draws one row of @thread's bars. A bar that overlaps another, as in a batch, waits for a
 * later row.
 */
static void draw_row(FILE *out, struct timeline *line, uint32_t thread)
{
	int column = 0;

	fprintf(out, "# thread %-4" PRIu32 " ", thread);
	for (struct bar *bar = line->bars; bar < line->bars + line->count; bar++) {
		if (bar->drawn || bar->call->thread != thread || bar->left < column)
			continue;
		column += fprintf(out, "%*s[%s", bar->left - column, "", bar->label);
		for (; column <= bar->right; column++)
			fputc(column < bar->right ? '.' : bar->call->pending ? '>' : ']', out);
		bar->drawn = true;
	}
	fputc('\n', out);
}

static const struct bar *lowest_undrawn(const struct timeline *line)
{
	const struct bar *lowest = NULL;

	for (const struct bar *bar = line->bars; bar < line->bars + line->count; bar++)
		if (!bar->drawn && (!lowest || bar->call->thread < lowest->call->thread))
			lowest = bar;
	return lowest;
}

void timeline_print(FILE *out, const struct calls *calls)
{
	struct timeline line = { .count = MIN(calls->count, MAX_BARS) };
	const size_t skipped = calls->count - line.count;
	const struct bar *bar;
	bool lettered;

	for (size_t i = 0; i < line.count; i++) {
		line.bars[i].call = &calls->at[skipped + i];
		history_describe(line.bars[i].label, line.bars[i].call);
	}
	lay_out(&line);
	lettered = line.width > MAX_WIDTH;

	fputs(HISTORY_HEADER, out);
	if (skipped)
		fprintf(out, "# (%zu earlier calls are not shown)\n", skipped);
	for (size_t i = 0; i < line.count; i++) {
		history_write(out, line.bars[i].call);
		if (lettered) {
			snprintf(line.bars[i].label, DESCRIPTION_SIZE, "%c", (char)('a' + i));
			fprintf(out, "\t# %s", line.bars[i].label);
		}
		if (line.bars[i].call->summary)
			fprintf(out, "\t# stands for %" PRIu64 " updates in a row",
				line.bars[i].call->nr_summarized);
		fputc('\n', out);
	}

	lay_out(&line);
	fputs("#\n", out);
	while ((bar = lowest_undrawn(&line)))
		draw_row(out, &line, bar->call->thread);
}
