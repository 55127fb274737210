/* SPDX-License-Identifier: GPL-2.0 */
/* What the stand-ins for the kernel's headers call in the explorer. */
#ifndef EXPLORER_HOOKS_H
#define EXPLORER_HOOKS_H

#include <linux/kernel.h>

/* A place in an algorithm's source. */
struct explorer_site {
	const char *operation;
	const char *function;
	int line;
	const char *pointer;	/* the source text of the address, or NULL */
	size_t size;		/* of what it points to */
};

#define EXPLORER_SITE(operation, ...) ({					\
	static const struct explorer_site here = {				\
		operation, __func__, __LINE__, __VA_ARGS__			\
	};									\
	&here;									\
})

#define EXPLORER_SITE_AT(operation, pointer) \
	EXPLORER_SITE(operation, #pointer, sizeof(typeof(*(pointer))))

/* A scheduling point before an access to @address. Returns @address. */
void *explorer_access(const void *address, const struct explorer_site *site);

/* Ends one round of a loop that waits for another thread. Not a scheduling point. */
void explorer_relax(void);

/* In a batch of lookups, this ends one and starts the next. */
void explorer_full_barrier(void);

enum explorer_lock_mode {
	EXPLORER_EXCLUSIVE,
	EXPLORER_SHARED,
};

/* No larger than the kernel's spinlock_t, so that the nodes keep their layout. */
struct explorer_lock {
	u16 holders;	/* a bit for each mode of each thread */
	u16 magic;
};

void explorer_lock_init(struct explorer_lock *lock);
void explorer_lock(struct explorer_lock *lock, enum explorer_lock_mode mode,
		   const struct explorer_site *site);
void explorer_unlock(struct explorer_lock *lock, enum explorer_lock_mode mode,
		     const struct explorer_site *site);
void explorer_assert_held(const struct explorer_lock *lock, const struct explorer_site *site);

void explorer_bh_disable(void);
void explorer_bh_enable(void);
void explorer_irq_disable(void);
void explorer_irq_enable(void);
void explorer_rcu_lock(void);
void explorer_rcu_unlock(void);
void explorer_synchronize_rcu(const struct explorer_site *site);
void explorer_assert_rcu(const struct explorer_site *site);
void explorer_might_sleep(const char *function);
_Noreturn void explorer_warn(const char *function, const char *condition);

/* May return NULL. */
void *explorer_alloc(size_t bytes);
void explorer_free(void *block);

#endif
