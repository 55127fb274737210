/* SPDX-License-Identifier: GPL-2.0 */
/* A program has no interrupts to turn off. */
#ifndef NATIVE_LINUX_LOCKDEP_H
#define NATIVE_LINUX_LOCKDEP_H

#define lockdep_assert_irqs_enabled()	((void)0)
#define lockdep_assert_once(...)	((void)0)

#endif
