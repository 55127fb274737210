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

#define atomic_t		struct atomic64
#define ATOMIC_INIT(value)	{ value }

/* Adds @change unless the counter is below @least. Returns the old value. */
static inline long add_unless_below(long *counter, long change, long least)
{
	const long old = *counter;

	if (old >= least)
		*counter += change;
	return old;
}

#define atomic_update(atomic, change, least) ({				\
	const long amount = (change);					\
	add_unless_below(explorer_at(&(atomic)->counter, "add"), amount, least); \
})

#define atomic_fetch_add(change, atomic)	atomic_update(atomic, change, INT64_MIN)
#define atomic_read(atomic)			((int)READ_ONCE((atomic)->counter))
#define atomic_set(atomic, value)		WRITE_ONCE((atomic)->counter, value)
#define atomic_add(change, atomic)		((void)atomic_fetch_add(change, atomic))
#define atomic_sub(change, atomic)		atomic_add(-(long)(change), atomic)
#define atomic_inc(atomic)			atomic_add(1, atomic)
#define atomic_dec(atomic)			atomic_sub(1, atomic)

#define atomic_try_cmpxchg(atomic, expected, new) ({			\
	const long wanted = *(expected);				\
	*(expected) = cmpxchg(&(atomic)->counter, wanted, new);		\
	*(expected) == wanted;						\
})

#define atomic64_read(atomic)			READ_ONCE((atomic)->counter)
#define atomic64_read_acquire(atomic)		atomic64_read(atomic)
#define atomic64_set(atomic, value)		WRITE_ONCE((atomic)->counter, value)
#define atomic64_set_release(atomic, value)	atomic64_set(atomic, value)

#endif
