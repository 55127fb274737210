// SPDX-License-Identifier: GPL-2.0
/*
 * The record of retired nodes that have no link of their own. A list's speed depends on how
 * many of its nodes fit the cache, so its nodes hold only what a walk reads. A retired one is
 * written on a line of a sheet instead, and the backlog chains the sheets.
 *
 * A removal can neither fail nor sleep, so it cannot allocate a sheet. Instead each node claims
 * a line when it is allocated, and releases it when it is freed. A set also has two sheets
 * more for each CPU, since each of a CPU's two batches may leave one sheet partly empty. So a
 * retired node always finds a line.
 */
#include <linux/percpu.h>
#include <linux/slab.h>

#include "headroom.h"
#include "sheets.h"

#define BATCHES_PER_CPU	2
/* A release frees a sheet if its tray has this many sheets' worth of unclaimed lines. */
#define SHEETS_IN_HAND	2

static void put_blank(struct conset_sheets *sheets, struct conset_sheet *sheet)
{
	unsigned long flags;

	sheet->count = 0;
	raw_spin_lock_irqsave(&sheets->lock, flags);
	sheet->link.next = sheets->blank;
	sheets->blank = &sheet->link;
	raw_spin_unlock_irqrestore(&sheets->lock, flags);
}

static struct conset_sheet *take_blank(struct conset_sheets *sheets)
{
	struct llist_node *link;
	unsigned long flags;

	raw_spin_lock_irqsave(&sheets->lock, flags);
	link = sheets->blank;
	sheets->blank = link->next;
	raw_spin_unlock_irqrestore(&sheets->lock, flags);
	return llist_entry(link, struct conset_sheet, link);
}

static bool add_sheet(struct conset_sheets *sheets, gfp_t gfp)
{
	struct conset_sheet *sheet;

	if (!conset_machine_can_spare(sizeof(*sheet), gfp))
		return false;
	sheet = kmalloc(sizeof(*sheet), gfp);
	if (sheet)
		put_blank(sheets, sheet);
	return sheet;
}

/* Returns false if there is no memory. */
bool conset_claim_line(struct conset_sheets *sheets, gfp_t gfp)
{
	struct conset_tray *tray = raw_cpu_ptr(sheets->trays);
	unsigned long flags;

	raw_spin_lock_irqsave(&tray->lock, flags);
	if (!tray->nr_lines) {
		raw_spin_unlock_irqrestore(&tray->lock, flags);
		if (!add_sheet(sheets, gfp))
			return false;
		raw_spin_lock_irqsave(&tray->lock, flags);
		tray->nr_lines += SHEET_NODES;
	}
	tray->nr_lines--;
	raw_spin_unlock_irqrestore(&tray->lock, flags);
	return true;
}

/* @count is at most SHEET_NODES. Keeps some lines, so that churn does not allocate. */
void conset_release_lines(struct conset_sheets *sheets, unsigned int count)
{
	struct conset_tray *tray = raw_cpu_ptr(sheets->trays);
	unsigned long flags;
	bool has_surplus;

	raw_spin_lock_irqsave(&tray->lock, flags);
	tray->nr_lines += count;
	has_surplus = tray->nr_lines >= SHEETS_IN_HAND * SHEET_NODES;
	if (has_surplus)
		tray->nr_lines -= SHEET_NODES;
	raw_spin_unlock_irqrestore(&tray->lock, flags);
	if (has_surplus)
		kfree(take_blank(sheets));
}

void conset_tray_add(struct conset_tray *tray, void *node)
{
	struct conset_sheet *sheet;
	unsigned long flags;

	raw_spin_lock_irqsave(&tray->lock, flags);
	sheet = llist_entry(tray->written, struct conset_sheet, link);
	if (!tray->written || sheet->count == SHEET_NODES) {
		sheet = take_blank(tray->sheets);
		sheet->link.next = tray->written;
		tray->written = &sheet->link;
	}
	sheet->nodes[sheet->count++] = node;
	raw_spin_unlock_irqrestore(&tray->lock, flags);
}

/* The sheets that this returned last time must have been recycled. */
struct llist_node *conset_tray_take_all(struct conset_tray *tray)
{
	struct llist_node *written;
	unsigned long flags;

	raw_spin_lock_irqsave(&tray->lock, flags);
	written = tray->written;
	tray->written = NULL;
	raw_spin_unlock_irqrestore(&tray->lock, flags);
	return written;
}

/* Takes back a sheet whose nodes have been freed, and releases their lines. */
void conset_sheet_recycle(struct conset_sheets *sheets, struct conset_sheet *sheet)
{
	const unsigned int count = sheet->count;

	put_blank(sheets, sheet);
	conset_release_lines(sheets, count);
}

/* About the most that @nr_nodes need, if each allocation costs @overhead more. */
u64 conset_sheets_bytes(const struct conset_sheets *sheets, long nr_nodes, size_t overhead)
{
	const size_t sheet = sizeof(struct conset_sheet) + overhead;
	const size_t tray = sizeof(struct conset_tray) + (BATCHES_PER_CPU + SHEETS_IN_HAND) * sheet;

	return sheets->trays ? nr_nodes * sheet / SHEET_NODES + num_possible_cpus() * tray : 0;
}

/* @sheets must be zeroed. Returns 0 or -ENOMEM; either way, conset_sheets_destroy() follows. */
int conset_sheets_init(struct conset_sheets *sheets, gfp_t gfp)
{
	unsigned int cpu;

	raw_spin_lock_init(&sheets->lock);
	sheets->trays = alloc_percpu_gfp(struct conset_tray, gfp);
	if (!sheets->trays)
		return -ENOMEM;

	for_each_possible_cpu(cpu) {
		struct conset_tray *tray = per_cpu_ptr(sheets->trays, cpu);

		raw_spin_lock_init(&tray->lock);
		tray->sheets = sheets;
		for (int i = 0; i < BATCHES_PER_CPU; i++)
			if (!add_sheet(sheets, gfp))
				return -ENOMEM;
	}
	return 0;
}

/* Every sheet must have been recycled. */
void conset_sheets_destroy(struct conset_sheets *sheets)
{
	while (sheets->blank)
		kfree(take_blank(sheets));
	free_percpu(sheets->trays);
}
