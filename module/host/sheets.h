/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_SHEETS_H
#define CONSET_SHEETS_H

#include <linux/cache.h>
#include <linux/llist.h>
#include <linux/spinlock.h>

/* So that a sheet takes 128 bytes. The schedule explorer builds with fewer. */
#ifndef SHEET_NODES
#define SHEET_NODES 14
#endif

struct conset_sheet {
	struct llist_node link;
	unsigned int count;
	void *nodes[SHEET_NODES];
};

/* One CPU's part. Any CPU may use any tray. */
struct conset_tray {
	raw_spinlock_t lock;		/* guards the next two */
	unsigned int nr_lines;		/* that no node has claimed */
	struct llist_node *written;	/* only the first of these sheets is not full */
	struct conset_sheets *sheets;
};

struct conset_sheets {
	struct conset_tray __percpu *trays;	/* NULL if the nodes have links of their own */

	/* Guards "blank", and nests inside a tray's lock. */
	raw_spinlock_t lock ____cacheline_aligned_in_smp;
	struct llist_node *blank;
};

int conset_sheets_init(struct conset_sheets *sheets, gfp_t gfp);
void conset_sheets_destroy(struct conset_sheets *sheets);
u64 conset_sheets_bytes(const struct conset_sheets *sheets, long nr_nodes, size_t overhead);

bool conset_claim_line(struct conset_sheets *sheets, gfp_t gfp);
void conset_release_lines(struct conset_sheets *sheets, unsigned int count);

void conset_tray_add(struct conset_tray *tray, void *node);
struct llist_node *conset_tray_take_all(struct conset_tray *tray);
void conset_sheet_recycle(struct conset_sheets *sheets, struct conset_sheet *sheet);

#endif /* CONSET_SHEETS_H */
