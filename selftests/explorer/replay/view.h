/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The set's memory as named parts: the root, the nodes, and anything that they own. A
 * describer, one for each algorithm, gives each part a layout, which lists its fields.
 *
 * A describer includes its algorithm's source, with any global names changed, and so takes
 * every offset from the real structs. It must call none of that code, whose accesses are
 * scheduling points. The structure may be corrupt, so a describer reads only the part that
 * it is given, and follows links only through the functions below. This folder is built
 * without AddressSanitizer, so that it can read freed nodes.
 */
#ifndef EXPLORER_REPLAY_VIEW_H
#define EXPLORER_REPLAY_VIEW_H

#include <uapi/linux/conset.h>

#include "text.h"

enum field_kind {
	FIELD_NUMBER,
	FIELD_KEY,
	FIELD_ELEMENT,	/* a key and, in a map, its value */
	FIELD_LINK,	/* points into a part; bit 0 marks the link's owner */
	FIELD_MARK,
	FIELD_IS_AUX,	/* whether the node has no key */
	FIELD_LOCK,
	FIELD_STATE,	/* printed by the layout's print_state() */
};

struct field {
	const char *name;
	enum field_kind kind;
	size_t offset, size;
	size_t array_size;	/* if not 0, the field is an array, and @size is that of an item */
};

#define SIZE_OF(type, member) sizeof(typeof((*(type *)0).member))

#define FIELD(type, member, kind) \
	{ #member, FIELD_##kind, offsetof(type, member), SIZE_OF(type, member) }

#define ARRAY_FIELD(type, member, kind) {				\
	#member, FIELD_##kind, offsetof(type, member),			\
	SIZE_OF(type, member[0]), SIZE_OF(type, member)			\
}

#define FIELDS(...) ((const struct field[]){ __VA_ARGS__, { 0 } })

struct part {
	const struct layout *layout;
	const void *start;
	struct text name;	/* such as "20" or "[10 20]" */
	unsigned int block;
	unsigned int twins;	/* how many older nodes have the same name */
	bool is_drawn;
};

struct layout {
	const char *noun;	/* optional: goes before the name in a step */
	size_t size;
	const struct field *fields;
	/* Writes the part's name, and calls view_add() for any memory that the part owns. */
	void (*describe)(struct part *part);
	/* Optional: draws what follows the part's name. */
	void (*draw)(struct text *out, const struct part *part);
	void (*print_state)(struct text *out, u64 state);
};

struct describer {
	const char *algos[4];
	const struct layout *root;
	const struct layout *node;
	/* Replaces @node if the nodes have several layouts. */
	const struct layout *(*layout_of)(const void *node);
	enum conset_type type;
};

/* Defines a describer. The linker gathers the pointers in one array. */
#define DESCRIBER(id, ...)							\
	static const struct describer *const id##_describer			\
	__attribute__((__used__, __section__("describers"))) =			\
	&(const struct describer){ __VA_ARGS__ }

extern const struct describer *const __start_describers[], *const __stop_describers[];

/* For describers: */

/* Returns NULL unless the whole part lies in one block of the heap. */
struct part *view_add(const void *start, const struct layout *layout);

/* Returns the part that contains @address, or NULL. */
const struct part *view_find(const void *address);

bool view_in_heap(const void *address, size_t size);

/* Whether the @size bytes of @value are those of uninitialized memory. */
bool view_is_junk(u64 value, size_t size);

/* @address must be in the heap. */
u64 view_read(const void *address, size_t size);

/* Prints, between the two @brackets, the elements whose bits are set in @slots. */
void view_keys(struct text *out, const char *brackets, const void *elements, size_t nr_words,
	       u32 slots);
void view_number(struct text *out, u64 number);

/* Prints a wide node's state word, given its two halves. */
void view_state(struct text *out, u64 version, u32 slots);

/* Prints the name of the part at @address, with its mark and locks. */
void view_label(struct text *out, const void *address);

/* Prints the label, and then what follows it, unless that has been drawn already. */
void view_draw(struct text *out, const void *address);

/* Starts a line, indented by the depth of view_draw(). */
void view_new_line(struct text *out);

/* For trace.c: */

struct conset_algo;

/* With @algo NULL, nothing is drawn. */
void view_choose(const struct conset_algo *algo, const void *root);

/* While @hides is true, a map is drawn like a set. */
void view_hide_values(bool hides);

/* Finds the parts afresh. The functions below describe the parts as of this call. */
void view_update(void);

/* Draws the structure, and then the nodes that have left it but are not yet freed. */
void view_draw_all(struct text *out);

/* Prints the part's noun and name. */
void view_title(struct text *out, const struct part *part);

/* Prints, say, "next of node 20". Returns false if @address is in no known field. */
bool view_place(struct text *out, const void *address);

/* Prints the value at @address. Returns false if @address is in no known field. */
bool view_value(struct text *out, const void *address);

#endif
