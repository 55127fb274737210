// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/fatal.h"
#include "common/number.h"
#include "words.h"

/* In alphabetical order, for bsearch(). */
static const struct word {
	char text[16];
	enum meaning meaning;
} words[] = {
	{ "accept", MEANS_OPPOSITE },
	{ "allow", MEANS_OPPOSITE },
	{ "allowed", MEANS_OPPOSITE },
	{ "allowlist", MEANS_OPPOSITE },
	{ "body", MEANS_HTML },
	{ "br", MEANS_HTML },
	{ "create", MEANS_COMMAND },
	{ "del", MEANS_COMMAND },
	{ "delete", MEANS_COMMAND },
	{ "denied", MEANS_FAILURE },
	{ "div", MEANS_HTML },
	{ "end", MEANS_LAST },
	{ "endaddress", MEANS_LAST },
	{ "endip", MEANS_LAST },
	{ "error", MEANS_FAILURE },
	{ "errors", MEANS_FAILURE },
	{ "exceeded", MEANS_FAILURE },
	{ "except", MEANS_EXCEPTION },
	{ "exclude", MEANS_EXCEPTION },
	{ "expires", MEANS_LIFE },
	{ "forbidden", MEANS_FAILURE },
	{ "forever", MEANS_LIFE },
	{ "h1", MEANS_HTML },
	{ "head", MEANS_HTML },
	{ "html", MEANS_HTML },
	{ "ipend", MEANS_LAST },
	{ "ipto", MEANS_LAST },
	{ "last", MEANS_TO },
	{ "lastip", MEANS_TO },
	{ "limit", MEANS_FAILURE },
	{ "limited", MEANS_FAILURE },
	{ "mask", MEANS_MASK },
	{ "masklen", MEANS_MASK },
	{ "netmask", MEANS_MASK },
	{ "nomatch", MEANS_EXCEPTION },
	{ "not", MEANS_NOT },
	{ "p", MEANS_HTML },
	{ "permit", MEANS_OPPOSITE },
	{ "please", MEANS_FAILURE },
	{ "prefixlen", MEANS_MASK },
	{ "prefixlength", MEANS_MASK },
	{ "requests", MEANS_FAILURE },
	{ "script", MEANS_HTML },
	{ "subnetmask", MEANS_MASK },
	{ "timeout", MEANS_LIFE },
	{ "to", MEANS_TO },
	{ "unauthorized", MEANS_FAILURE },
	{ "unavailable", MEANS_FAILURE },
	{ "unban", MEANS_COMMAND },
	{ "whitelist", MEANS_OPPOSITE },
	{ "your", MEANS_FAILURE },
};

static int compare(const void *text, const void *word)
{
	return strcmp(text, ((const struct word *)word)->text);
}

enum meaning meaning_of(const char *word, size_t len)
{
	char text[sizeof(words->text)], *end = text;
	const struct word *found;

	if (len >= sizeof(text))
		return MEANS_NOTHING;
	/* A dump's "598s". */
	if (isdigit((unsigned char)*word))
		return strspn(word, DIGITS) == len - 1 && word[len - 1] == 's' ? MEANS_LIFE :
										 MEANS_NOTHING;
	for (size_t i = 0; i < len; i++)
		if (!strchr("-_.", word[i]))
			*end++ = (char)tolower((unsigned char)word[i]);
	*end = '\0';
	found = bsearch(text, words, ARRAY_SIZE(words), sizeof(*words), compare);
	return found ? found->meaning : MEANS_NOTHING;
}
