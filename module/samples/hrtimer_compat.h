/* SPDX-License-Identifier: GPL-2.0 */
/* <linux/hrtimer.h>, with the hrtimer_setup() that came in Linux 6.13. */
#ifndef CONSET_HRTIMER_COMPAT_H
#define CONSET_HRTIMER_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

#if LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL < 13
#define hrtimer_setup(timer, callback, clock, mode) \
	(hrtimer_init(timer, clock, mode), (timer)->function = (callback))
#endif

#endif /* CONSET_HRTIMER_COMPAT_H */
