/* SPDX-License-Identifier: GPL-2.0 */
/* The barrier that keeps a call which changes nothing linearizable. */
#ifndef CONSET_ORDER_H
#define CONSET_ORDER_H

#include <linux/atomic.h>

/*
 * Orders earlier loads, and the stores that they read from, before all later accesses, as
 * every CPU sees them. It pairs with the full barrier that ends each update (core/ops.c).
 *
 * That takes smp_mb() in general. On these architectures a store becomes visible to all
 * other CPUs at once, so the cheaper read barrier is enough. The kernel's memory model does
 * not promise that, so only the hardware's models can check it, and s390 has none.
 */
static inline void conset_order_loads(void)
{
#if defined(CONFIG_X86) || defined(CONFIG_UML_X86) || defined(CONFIG_ARM64) || defined(CONFIG_S390)
	smp_rmb();	/* arm64-lookups.litmus, x86-lookups.litmus */
#else
	smp_mb();	/* calls-lookups.litmus */
#endif
}

#endif /* CONSET_ORDER_H */
