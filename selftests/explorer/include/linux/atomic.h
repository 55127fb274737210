/* SPDX-License-Identifier: GPL-2.0 */
/* Each access is a scheduling point. Memory is sequentially consistent. */
#ifndef EXPLORER_LINUX_ATOMIC_H
#define EXPLORER_LINUX_ATOMIC_H

#include <hooks.h>

#define explorer_at(pointer, operation) \
	((typeof(pointer))explorer_access(pointer, EXPLORER_SITE_AT(operation, pointer)))

/* A statement expression, so that no other scheduling point can come before the load. */
#define READ_ONCE(place) ({ *explorer_at(&(place), "load"); })

#define WRITE_ONCE(place, value) ({					\
	const typeof(place) stored = (value);				\
	(void)(*explorer_at(&(place), "store") = stored);		\
})

#define cmpxchg(pointer, old, new) ({					\
	const typeof(*(pointer)) cas_old = (old), cas_new = (new);	\
	typeof(pointer) cas_at = explorer_at(pointer, "cmpxchg");	\
	const typeof(*(pointer)) cas_seen = *cas_at;			\
	*cas_at = cas_seen == cas_old ? cas_new : cas_seen;		\
	cas_seen;							\
})

#define smp_mb()			explorer_full_barrier() /* orders nothing here */
#define smp_rmb()			barrier() /* nothing to order */
#define smp_wmb()			barrier() /* likewise */
#define smp_load_acquire(from)		READ_ONCE(*(from)) /* likewise */
#define smp_store_release(to, value)	WRITE_ONCE(*(to), value) /* likewise */

#define atomic64_read(atomic)			READ_ONCE((atomic)->counter)
#define atomic64_read_acquire(atomic)		atomic64_read(atomic)
#define atomic64_set(atomic, value)		WRITE_ONCE((atomic)->counter, value)
#define atomic64_set_release(atomic, value)	atomic64_set(atomic, value)

#endif
