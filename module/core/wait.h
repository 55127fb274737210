/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting for a set to get a key. */
#ifndef CONSET_WAIT_H
#define CONSET_WAIT_H

#include <linux/ktime.h>

#include "set.h"

int conset_remove_until(struct conset *set, u64 from, u64 to, u64 *key, ktime_t deadline);
__poll_t conset_poll(struct conset *set, struct conset_watcher *watcher);

#endif /* CONSET_WAIT_H */
