/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXPLORER_LINUX_RCUPDATE_H
#define EXPLORER_LINUX_RCUPDATE_H

#include <linux/atomic.h>
#include <linux/processor.h>

#define rcu_read_lock()		explorer_rcu_lock()
#define rcu_read_unlock()	explorer_rcu_unlock()

#define rcu_dereference(pointer) \
	(explorer_assert_rcu(EXPLORER_SITE("rcu_dereference")), READ_ONCE(pointer))
#define rcu_access_pointer(pointer)		READ_ONCE(pointer)
#define rcu_assign_pointer(pointer, value)	WRITE_ONCE(pointer, value)
#define RCU_INIT_POINTER(pointer, value)	WRITE_ONCE(pointer, value)

/* These make no shared access in the kernel either. */
#define rcu_dereference_protected(pointer, ...)		(pointer)
#define RCU_INITIALIZER(pointer)			(pointer)
#define unrcu_pointer(pointer)				(pointer)

#endif
