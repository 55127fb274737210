// SPDX-License-Identifier: GPL-2.0
/*
 * Named sets: a tree in strcmp() order, so that a name is also the cursor of a listing.
 * Each entry holds a reference to its set. Calls on keys never come here.
 */
#include <linux/capability.h>
#include <linux/export.h>
#include <linux/moduleparam.h>
#include <linux/mutex.h>
#include <linux/rbtree.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/xarray.h>

#include "names.h"
#include "set.h"

/* Not isalnum(), which takes Latin-1 letters too. */
#define NAME_CHARS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-"

static unsigned int max_user_sets = 256;
module_param(max_user_sets, uint, 0644);
MODULE_PARM_DESC(max_user_sets, "Named sets that a user without CAP_SYS_RESOURCE may create");

static DEFINE_MUTEX(names_lock);	/* guards both of these */
static struct rb_root names = RB_ROOT;
static DEFINE_XARRAY(user_counts);	/* by uid, for users who have any */

static struct conset_named *entry_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct conset_named, node);
}

static int compare_name(const void *name, const struct rb_node *node)
{
	return strcmp(name, entry_of(node)->name);
}

static bool sorts_before(struct rb_node *a, const struct rb_node *b)
{
	return compare_name(entry_of(a)->name, b) < 0;
}

/* For rb_find_first(): every later name matches. */
static int match_later(const void *name, const struct rb_node *node)
{
	return compare_name(name, node) >= 0;
}

static struct conset_named *find_entry(const char *name)
{
	lockdep_assert_held(&names_lock);
	return entry_of(rb_find(name, &names, compare_name));
}

static unsigned long count_of(kuid_t user)
{
	lockdep_assert_held(&names_lock);
	return xa_to_value(xa_load(&user_counts, __kuid_val(user)));
}

/* Allocates only for a user's first set. */
static int set_count(kuid_t user, unsigned long count)
{
	return xa_err(xa_store(&user_counts, __kuid_val(user), count ? xa_mk_value(count) : NULL,
			       GFP_KERNEL));
}

static int charge(kuid_t user)
{
	if (!uid_valid(user))
		return 0;
	if (count_of(user) >= READ_ONCE(max_user_sets) && !capable(CAP_SYS_RESOURCE))
		return -EDQUOT;
	return set_count(user, count_of(user) + 1);
}

static void uncharge(kuid_t user)
{
	if (uid_valid(user))
		set_count(user, count_of(user) - 1);
}

/* Reads at most CONSET_NAME_LEN bytes. */
int conset_check_name(const char *name)
{
	const size_t length = strnlen(name, CONSET_NAME_LEN);

	if (length == CONSET_NAME_LEN)
		return -ENAMETOOLONG;
	return length && name[0] != '-' && strspn(name, NAME_CHARS) == length ? 0 : -EILSEQ;
}

/*
 * @named must be from kmalloc() and have a valid name. On success the table owns it, and
 * holds a reference to its set. Returns 0, -EEXIST, -EDQUOT or -ENOMEM.
 */
int conset_names_add(struct conset_named *named)
{
	int err;

	mutex_lock(&names_lock);
	err = find_entry(named->name) ? -EEXIST : charge(named->creator);
	if (!err) {
		named->pins = 0;
		conset_ref(named->set);
		if (!named->set->nr_names++)
			conset_hang_up(&named->set->waiters, false);
		rb_add(&named->node, &names, sorts_before);
	}
	mutex_unlock(&names_lock);
	return err;
}

static bool copy_first(const char *name, int (*match)(const void *, const struct rb_node *),
		       struct conset_named *found)
{
	const struct conset_named *entry;

	mutex_lock(&names_lock);
	entry = entry_of(rb_find_first(name, &names, match));
	if (entry) {
		*found = *entry;
		conset_ref(found->set);
	}
	mutex_unlock(&names_lock);
	return entry;
}

bool conset_names_find(const char *name, struct conset_named *found)
{
	return copy_first(name, compare_name, found);
}

bool conset_names_next(const char *after, struct conset_named *found)
{
	return copy_first(after, match_later, found);
}

/* If @owner is NULL, any owner will do. */
static struct conset_named *find_suitable(enum conset_type type, const char *name,
					  const kuid_t *owner, u32 features)
{
	struct conset_named *entry = find_entry(name);

	if (!entry)
		return ERR_PTR(-ENOENT);
	if (owner && !uid_eq(entry->owner, *owner))
		return ERR_PTR(-EPERM);
	if (conset_type_of(entry->set) != type || features & ~conset_features(entry->set))
		return ERR_PTR(-EOPNOTSUPP);
	return entry;
}

/* As conset_open_checked(), for any type. If @owner is NULL, any owner will do. */
struct conset *conset_open_type(enum conset_type type, const char *name, const kuid_t *owner,
				u32 features)
{
	const struct conset_named *entry;
	struct conset *set;

	mutex_lock(&names_lock);
	entry = find_suitable(type, name, owner, features);
	set = IS_ERR(entry) ? ERR_CAST(entry) : conset_get(entry->set);
	mutex_unlock(&names_lock);
	return set;
}

/* As conset_pin(), for any type. The entry's own reference keeps the set. */
struct conset *conset_pin_type(enum conset_type type, const char *name, kuid_t owner, u32 features)
{
	struct conset_named *entry;

	mutex_lock(&names_lock);
	entry = find_suitable(type, name, &owner, features);
	if (!IS_ERR(entry))
		entry->pins++;
	mutex_unlock(&names_lock);
	return IS_ERR(entry) ? ERR_CAST(entry) : entry->set;
}

/**
 * conset_open() - Get a set by its name.
 * @name: the name
 *
 * The set's mode is not checked. The reference is to the set, not the name: it
 * stays good if the name is destroyed, and does not follow it to a new set.
 *
 * Context: Process context. May sleep.
 * Return: The set, to be released with conset_put(), or an ERR_PTR(): -ENOENT, or
 * -EOPNOTSUPP if the name is that of a map or an ip set.
 */
struct conset *conset_open(const char *name)
{
	return conset_open_type(CONSET_TYPE_SET, name, NULL, 0);
}
EXPORT_SYMBOL_GPL(conset_open);

/**
 * conset_open_owned() - Get a set by its name, if it has a certain owner.
 * @name: the name
 * @owner: the owner, such as GLOBAL_ROOT_UID
 *
 * Any user of the device can take a free name. So if a set's keys decide what the
 * kernel does, open it with this call. In all else it is like conset_open().
 *
 * Context: Process context. May sleep.
 * Return: As conset_open(), or ERR_PTR(-EPERM) if the set has another owner.
 */
struct conset *conset_open_owned(const char *name, kuid_t owner)
{
	return conset_open_type(CONSET_TYPE_SET, name, &owner, 0);
}
EXPORT_SYMBOL_GPL(conset_open_owned);

/**
 * conset_open_checked() - Get a set by its name, if it has a certain owner and features.
 * @name: the name
 * @owner: as for conset_open_owned()
 * @features: the CONSET_FEATURE_* bits that the caller relies on
 *
 * Whoever created the set chose its algorithm. A lookup from a hard interrupt can
 * deadlock without CONSET_FEATURE_IRQ_LOOKUPS, and any call may walk a million nodes
 * without CONSET_FEATURE_SCALES.
 *
 * Context: Process context. May sleep.
 * Return: As conset_open_owned(), or ERR_PTR(-EOPNOTSUPP) if a feature is missing.
 */
struct conset *conset_open_checked(const char *name, kuid_t owner, u32 features)
{
	return conset_open_type(CONSET_TYPE_SET, name, &owner, features);
}
EXPORT_SYMBOL_GPL(conset_open_checked);

/**
 * conset_pin() - Get a set by its name, and keep that name from being destroyed.
 * @name: the name
 * @owner: as for conset_open_checked()
 * @features: as for conset_open_checked()
 *
 * This is for a rule or a program that must go on seeing what userspace sees under @name.
 *
 * Context: Process context. May sleep.
 * Return: The set, which is good until conset_unpin() and needs no conset_put(); or an
 * ERR_PTR() as from conset_open_checked().
 */
struct conset *conset_pin(const char *name, kuid_t owner, u32 features)
{
	return conset_pin_type(CONSET_TYPE_SET, name, owner, features);
}
EXPORT_SYMBOL_GPL(conset_pin);

/**
 * conset_unpin() - Undo one pin of a name, whatever the type of its set.
 * @name: a name that the caller has pinned
 *
 * The calls that relied on this pin must have returned.
 *
 * Context: Process context. May sleep.
 */
void conset_unpin(const char *name)
{
	struct conset_named *entry;

	mutex_lock(&names_lock);
	entry = find_entry(name);
	if (!WARN_ON_ONCE(!entry || !entry->pins))
		entry->pins--;
	mutex_unlock(&names_lock);
}
EXPORT_SYMBOL_GPL(conset_unpin);

/**
 * conset_publish() - Give a set a name, by which userspace can open it.
 * @set: the set, which may have other names
 * @name: up to 63 of A-Z, a-z, 0-9, '_', '.' and '-', not starting with '-'
 * @mode: its permission bits, such as 0600. Root is the owner and the group.
 *
 * The name holds a reference of its own, until conset_unpublish() or until root
 * destroys it.
 *
 * Context: Process context. May sleep.
 * Return: 0, -EEXIST, -EILSEQ or -ENAMETOOLONG for the name, -EINVAL for the mode, or -ENOMEM.
 */
int conset_publish(struct conset *set, const char *name, umode_t mode)
{
	struct conset_named *named;
	int err = conset_check_name(name);

	if (err)
		return err;
	if (mode & ~0777)
		return -EINVAL;
	named = kmalloc(sizeof(*named), GFP_KERNEL);
	if (!named)
		return -ENOMEM;

	*named = (struct conset_named){
		.set = set,
		.owner = GLOBAL_ROOT_UID,
		.group = GLOBAL_ROOT_GID,
		.mode = mode,
		.creator = INVALID_UID,
	};
	strscpy(named->name, name, sizeof(named->name));
	err = conset_names_add(named);
	if (err)
		kfree(named);
	return err;
}
EXPORT_SYMBOL_GPL(conset_publish);

/**
 * conset_unpublish() - Destroy a set's name.
 * @set: the set, of which the caller has a reference
 * @name: its name
 *
 * References to the set stay valid. If this was its last name, waits for a key end.
 *
 * Context: Process context. May sleep.
 * Return: 0; -ENOENT if the name is gone already or is now another set's; or -EBUSY if it is
 * pinned, in which case the name and its set stay until root destroys them.
 */
int conset_unpublish(struct conset *set, const char *name)
{
	struct conset_named *entry;
	int err;

	mutex_lock(&names_lock);
	entry = find_entry(name);
	err = !entry || entry->set != set ? -ENOENT : entry->pins ? -EBUSY : 0;
	if (err) {
		mutex_unlock(&names_lock);
		return err;
	}
	rb_erase(&entry->node, &names);
	uncharge(entry->creator);
	if (!--set->nr_names)
		conset_hang_up(&set->waiters, true);
	mutex_unlock(&names_lock);

	kfree(entry);
	conset_unref(set);
	return 0;
}
EXPORT_SYMBOL_GPL(conset_unpublish);

/* No file is open by now, and no other module uses this one. */
void conset_names_exit(void)
{
	struct conset_named *entry, *next;

	rbtree_postorder_for_each_entry_safe(entry, next, &names, node) {
		conset_put_sync(entry->set);
		kfree(entry);
		cond_resched();
	}
	xa_destroy(&user_counts);
}
