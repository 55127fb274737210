// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "fatal.h"
#include "keyfile.h"
#include "number.h"

static void sort_distinct(struct key_list *list)
{
	size_t kept = 0;

	if (!list->count)
		return;
	sort_keys(list->keys, list->count);
	for (size_t i = 1; i < list->count; i++)
		if (list->keys[i] != list->keys[kept])
			list->keys[++kept] = list->keys[i];
	list->count = kept + 1;
}

/* Whether the comma in "1,000" may group digits, rather than end a column. */
static bool groups_digits(const char *cell, const char *end)
{
	static const char digits[] = "0123456789";
	const size_t len = strspn(cell, digits);

	return *end == ',' && cell + len == end && len <= 3 && strspn(end + 1, digits) == 3;
}

static const char *parse_first_cell(char *word, uint64_t *key)
{
	char *const end = word + strcspn(word, ",;");

	if (groups_digits(word, end))
		return "ambiguous: drop the comma, or put a space after it if it ends a column";
	*end = '\0';
	return parse_key(word, key);
}

bool keyfile_read(struct lines *lines, struct key_list *list)
{
	size_t room = 0;
	char *line;

	*list = (struct key_list){ 0 };
	while ((line = lines_next(lines))) {
		char *const word = next_word(&line);
		const char *cause;
		uint64_t key;

		if (!word)
			continue;
		cause = parse_first_cell(word, &key);
		if (cause)
			return lines_fail(lines, word, cause);
		list->keys = grow(list->keys, &room, list->count + 1, sizeof(key));
		list->keys[list->count++] = key;
	}
	sort_distinct(list);
	return !lines_error(lines);
}
