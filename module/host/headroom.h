/* SPDX-License-Identifier: GPL-2.0 */
/* How much memory the machine and a cgroup can spare. */
#ifndef CONSET_HEADROOM_H
#define CONSET_HEADROOM_H

#include <linux/types.h>

struct mem_cgroup;

void conset_headroom_init(void);
bool conset_machine_can_spare(size_t bytes, gfp_t gfp);
bool conset_machine_has_free_pages(void);
bool conset_cgroup_has_free(struct mem_cgroup *memcg, size_t bytes);

#endif /* CONSET_HEADROOM_H */
