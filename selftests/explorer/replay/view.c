// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "../heap.h"
#include "../scheduler.h"
#include "algo/algo.h"
#include "common/fatal.h"
#include "view.h"

/* A view takes quadratic time, so a heap with more blocks is not drawn. */
#define MAX_BLOCKS	1024
#define MAX_PARTS	(4 * MAX_BLOCKS)
/* Drawing recurses along links, on a fiber's small stack. */
#define MAX_DEPTH	256

/* What the drawings so far have shown of a block. */
enum past {
	NEVER_LINKED,
	WAS_LINKED,
	FREED_IN_SETUP,
};

static const struct conset_algo *algo;
static const void *root;

static struct part parts[MAX_PARTS];
static unsigned int nr_parts;

static enum past pasts[MAX_BLOCKS];
static bool has_drawn, is_below_root, hides_values;
static unsigned int depth;

bool view_in_heap(const void *address, size_t size)
{
	struct heap_place place;
	size_t bytes;

	if (!heap_inspect(0).start)
		return false;
	place = heap_locate(address);
	bytes = heap_inspect(place.block).bytes;
	return place.offset < bytes && size <= bytes - place.offset;
}

bool view_is_junk(u64 value, size_t size)
{
	return value == U64_MAX / U8_MAX * JUNK >> (64 - 8 * size);
}

/* No memcpy(), which AddressSanitizer intercepts. */
u64 view_read(const void *address, size_t size)
{
	switch (size) {
	case sizeof(u8):
		return *(const u8 *)address;
	case sizeof(u16):
		return *(const u16 *)address;
	case sizeof(u32):
		return *(const u32 *)address;
	default:
		return *(const u64 *)address;
	}
}

struct part *view_add(const void *start, const struct layout *layout)
{
	struct part *const part = &parts[nr_parts];

	if (nr_parts == MAX_PARTS || !view_in_heap(start, layout->size))
		return NULL;
	nr_parts++;
	*part = (struct part){ layout, start, part->name, heap_locate(start).block };
	text_clear(&part->name);
	if (layout->describe)
		layout->describe(part);
	return part;
}

static struct part *find_part(const void *address)
{
	for (struct part *part = parts; part < parts + nr_parts; part++)
		if ((uintptr_t)address - (uintptr_t)part->start < part->layout->size)
			return part;
	return NULL;
}

const struct part *view_find(const void *address)
{
	return find_part(address);
}

void view_choose(const struct conset_algo *new_algo, const void *new_root)
{
	algo = new_algo;
	root = new_root;
}

void view_hide_values(bool hides)
{
	hides_values = hides;
}

static const struct describer *find_describer(void)
{
	for (const struct describer *const *at = __start_describers; at != __stop_describers; at++)
		for (size_t i = 0; i < ARRAY_SIZE((*at)->algos) && (*at)->algos[i]; i++)
			if (!strcmp((*at)->algos[i], algo->name) && (*at)->type == algo->type)
				return *at;
	return NULL;
}

static unsigned int count_twins(const struct part *node)
{
	if (!has_drawn || strchr(node->name.at, '?'))
		return 0;
	for (const struct part *older = node - 1; older > parts; older--)
		if (pasts[older->block] != FREED_IN_SETUP && !strcmp(older->name.at, node->name.at))
			return older->twins + 1;
	return 0;
}

void view_update(void)
{
	const struct describer *describer = algo ? find_describer() : NULL;

	nr_parts = 0;
	if (!describer || heap_inspect(MAX_BLOCKS).start || !view_add(root, describer->root))
		return;
	for (unsigned int block = 0; heap_inspect(block).start; block++) {
		const void *start = heap_inspect(block).start;
		struct part *node;

		if (!heap_inspect(block).is_node)
			continue;
		node = view_add(start, describer->node ?: describer->layout_of(start));
		if (node)
			node->twins = count_twins(node);
	}
}

void view_number(struct text *out, u64 number)
{
	if (view_is_junk(number, sizeof(number)))
		text_add(out, "?");
	else if (number == U64_MAX)
		text_add(out, "max");
	else
		text_add(out, "%" PRIu64, number);
}

void view_keys(struct text *out, const char *brackets, const void *elements, size_t nr_words,
	       u32 slots)
{
	text_add(out, "%c", brackets[0]);
	for (; slots; slots &= slots - 1) {
		const u64 *element = (const u64 *)elements + __ffs(slots) * nr_words;

		view_number(out, element[0]);
		if (nr_words > 1 && !hides_values) {
			text_add(out, "=");
			view_number(out, element[nr_words - 1]);
		}
		text_add(out, "%s", slots & (slots - 1) ? " " : "");
	}
	text_add(out, "%c", brackets[1]);
}

void view_state(struct text *out, u64 version, u32 slots)
{
	text_add(out, "v%" PRIu64 " %s", version, slots ? "slots " : "empty");
	for (; slots; slots &= slots - 1)
		text_add(out, "%u%s", (unsigned int)__ffs(slots), slots & (slots - 1) ? "," : "");
}

static void print_name(struct text *out, const struct part *part)
{
	text_add(out, "%s%s", part->name.at, part->twins ? "'" : "");
	if (part->twins > 1)
		text_add(out, "%u", part->twins);
}

void view_title(struct text *out, const struct part *part)
{
	if (part->layout->noun)
		text_add(out, "%s ", part->layout->noun);
	print_name(out, part);
}

static void print_target(struct text *out, uintptr_t link)
{
	const struct part *part = find_part((void *)link);

	if (part) {
		text_add(out, "%s", heap_inspect(part->block).is_freed ? "freed " : "");
		print_name(out, part);
	} else if (view_is_junk(link, sizeof(link))) {
		text_add(out, "?");
	} else {
		text_add(out, "%s", link ? "wild pointer" : "NULL");
	}
}

static bool has_mark(const struct field *field, u64 value)
{
	return (field->kind == FIELD_MARK || field->kind == FIELD_LINK) && value & 1 &&
	       !view_is_junk(value, field->size);
}

static void print_holders(struct text *out, const char *name, const struct explorer_lock *lock)
{
	const unsigned int readers = lock->holders >> (MAIN_THREAD + 1);

	if (!lock->holders || view_is_junk(lock->holders, sizeof(lock->holders)))
		return;
	text_add(out, "{");
	if (strcmp(name, "lock") != 0)
		text_add(out, "%s ", name);
	text_add(out, "%s", readers ? "read " : "");
	for (unsigned int rest = readers ?: lock->holders; rest; rest &= rest - 1)
		text_add(out, "T%u%s", (unsigned int)__ffs(rest), rest & (rest - 1) ? " " : "}");
}

/* Leaves out the outer members of a name such as "node.next". */
static const char *short_name(const struct field *field)
{
	const char *dot = strrchr(field->name, '.');

	return dot ? dot + 1 : field->name;
}

void view_label(struct text *out, const void *address)
{
	const struct part *part = find_part(address);
	const struct field *field;
	bool is_marked = false;

	if (!part) {
		print_target(out, (uintptr_t)address);
		return;
	}
	for (field = part->layout->fields; field->name; field++)
		is_marked |= has_mark(field, view_read(part->start + field->offset, field->size));
	text_add(out, "%s", is_marked ? "(" : "");
	print_target(out, (uintptr_t)address);
	text_add(out, "%s", is_marked ? ")" : "");
	for (field = part->layout->fields; field->name; field++)
		if (field->kind == FIELD_LOCK)
			print_holders(out, short_name(field), part->start + field->offset);
}

void view_draw(struct text *out, const void *address)
{
	struct part *const part = find_part(address);

	view_label(out, address);
	if (!part || heap_inspect(part->block).is_freed)
		return;
	if (part->is_drawn || depth == MAX_DEPTH) {
		text_add(out, "%s", !part->is_drawn ? " ..." : is_below_root ? " again" : "");
		return;
	}
	part->is_drawn = true;
	if (is_below_root)
		pasts[part->block] = WAS_LINKED;
	depth++;
	if (part->layout->draw)
		part->layout->draw(out, part);
	depth--;
}

void view_new_line(struct text *out)
{
	text_add(out, "\n#%*s", 10 + 2 * depth, "");
}

void view_draw_all(struct text *out)
{
	for (unsigned int block = 0; !has_drawn && block < MAX_BLOCKS; block++)
		pasts[block] = heap_inspect(block).is_freed ? FREED_IN_SETUP : NEVER_LINKED;
	has_drawn = true;
	view_update();
	if (!nr_parts)
		return;

	is_below_root = true;
	view_new_line(out);
	view_draw(out, root);
	is_below_root = false;

	/* The nodes that have left the structure, newest first. */
	for (const struct part *part = &parts[nr_parts - 1]; part > parts; part--) {
		const struct heap_block block = heap_inspect(part->block);

		if (part->is_drawn || !block.is_node || block.is_freed ||
		    (!block.is_retired && pasts[part->block] != WAS_LINKED))
			continue;
		view_new_line(out);
		text_add(out, "%s: ", block.is_retired ? "retired" : "unlinked");
		view_draw(out, part->start);
	}
}

static const struct field *find_field(const struct part *part, const void *address)
{
	if (!part)
		return NULL;
	for (const struct field *field = part->layout->fields; field->name; field++)
		if (address - part->start - field->offset < (field->array_size ?: field->size))
			return field;
	return NULL;
}

static void print_item(struct text *out, const struct field *field, size_t offset)
{
	text_add(out, "%s[%zu]", short_name(field), offset / field->size);
	if (field->kind == FIELD_ELEMENT && field->size > sizeof(u64))
		text_add(out, offset % field->size ? ".value" : ".key");
	text_add(out, " of ");
}

bool view_place(struct text *out, const void *address)
{
	const struct part *part = find_part(address);
	const struct field *field = find_field(part, address);

	if (!field)
		return false;
	if (field->array_size)
		print_item(out, field, address - part->start - field->offset);
	else if (strcmp(short_name(field), "lock") != 0)
		text_add(out, "%s of ", short_name(field));

	if (heap_inspect(part->block).is_freed)
		text_add(out, "freed ");
	else if (heap_inspect(part->block).is_retired)
		text_add(out, "retired ");
	else if (heap_inspect(part->block).is_node && pasts[part->block] == NEVER_LINKED)
		text_add(out, "new ");
	view_title(out, part);
	return true;
}

bool view_value(struct text *out, const void *address)
{
	const struct part *part = find_part(address);
	const struct field *field = find_field(part, address);
	u64 value;

	if (!field)
		return false;
	value = view_read(address, field->size);
	if (view_is_junk(value, min(field->size, sizeof(value)))) {
		text_add(out, "?");
	} else if (field->kind == FIELD_LINK) {
		print_target(out, value & ~1UL);
		text_add(out, "%s", value & 1 ? "+mark" : "");
	} else if (field->kind == FIELD_MARK) {
		text_add(out, "%s", value ? "true" : "false");
	} else if (field->kind == FIELD_STATE) {
		part->layout->print_state(out, value);
	} else {
		view_number(out, value);
	}
	return true;
}
