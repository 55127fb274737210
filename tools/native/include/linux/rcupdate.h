/* SPDX-License-Identifier: GPL-2.0 */
/* liburcu's QSBR flavour, whose read sections are free, as a non-preemptible kernel's are. */
#ifndef NATIVE_LINUX_RCUPDATE_H
#define NATIVE_LINUX_RCUPDATE_H

#include <linux/atomic.h>

#define _LGPL_SOURCE	/* inlines the read side */
#include <urcu/urcu-qsbr.h>

#include <linux/processor.h>

#define rcu_read_lock()		urcu_qsbr_read_lock()
#define rcu_read_unlock()	urcu_qsbr_read_unlock()

/* liburcu has rcu_dereference() and rcu_assign_pointer(). */
#define rcu_access_pointer(pointer)		READ_ONCE(pointer)
#define RCU_INIT_POINTER(pointer, value)	WRITE_ONCE(pointer, value)
#define rcu_dereference_protected(pointer, ...)	(pointer)
#define RCU_INITIALIZER(pointer)		(pointer)
#define unrcu_pointer(pointer)			(pointer)

#endif
