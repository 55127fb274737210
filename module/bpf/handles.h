/* SPDX-License-Identifier: GPL-2.0 */
/* The sets that BPF programs have open. */
#ifndef CONSET_BPF_HANDLES_H
#define CONSET_BPF_HANDLES_H

#include <linux/conset_ip.h>
#include <linux/conset_map.h>
#include <linux/llist.h>

/* Nothing but @released changes. Of the three sets, the one of the right type is not NULL. */
struct bpf_conset {
	u64 handle;
	struct conset *keys;
	struct conset_map *map;
	struct conset_ip *ranges;
	struct llist_node released;
	char name[CONSET_NAME_LEN];
};

struct bpf_conset *conset_handle_open(const char *name, enum conset_type type);
void conset_handle_release(struct bpf_conset *set);
const struct bpf_conset *conset_handle_find(u64 handle);
void conset_handles_exit(void);

#endif /* CONSET_BPF_HANDLES_H */
