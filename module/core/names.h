/* SPDX-License-Identifier: GPL-2.0 */
/* The table of named sets. It records who owns a name; the device enforces that. */
#ifndef CONSET_NAMES_H
#define CONSET_NAMES_H

#include <linux/conset.h>
#include <linux/rbtree.h>
#include <linux/uidgid.h>
#include <uapi/linux/conset.h>

/* Apart from the node and the pins, no field changes while the entry is in the table. */
struct conset_named {
	struct rb_node node;
	char name[CONSET_NAME_LEN];
	struct conset *set;
	kuid_t owner;
	kgid_t group;
	umode_t mode;
	kuid_t creator;		/* counts it against max_user_sets; INVALID_UID for the kernel */
	unsigned int pins;
};

int conset_check_name(const char *name);
int conset_names_add(struct conset_named *named);

/* These copy an entry out, with a reference to its set for conset_unref(). */
bool conset_names_find(const char *name, struct conset_named *found);
bool conset_names_next(const char *after, struct conset_named *found);

struct conset *conset_open_type(enum conset_type type, const char *name, const kuid_t *owner,
				u32 features);
struct conset *conset_pin_type(enum conset_type type, const char *name, kuid_t owner, u32 features);

void conset_names_exit(void);

#endif /* CONSET_NAMES_H */
