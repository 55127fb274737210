/* SPDX-License-Identifier: GPL-2.0 */
/* What conset.ko must do differently on older kernels. Its other files suit the newest. */
#ifndef CONSET_COMPAT_H
#define CONSET_COMPAT_H

#include <linux/slab.h>
#include <linux/version.h>
#include <linux/workqueue.h>

/* Linux 6.1 cannot keep a slab cache from being merged with others. */
#ifndef SLAB_NO_MERGE
#define SLAB_NO_MERGE 0
#endif

#if LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL < 17
#define WQ_PERCPU 0	/* the default */
#define system_dfl_wq system_unbound_wq
#endif

#endif /* CONSET_COMPAT_H */
