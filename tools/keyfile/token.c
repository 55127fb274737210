// SPDX-License-Identifier: GPL-2.0
/* No function looks more than MAX_RUN bytes past its token, so a line takes linear time. */
#include <ctype.h>
#include <stdlib.h>

#include "common/blank.h"
#include "common/number.h"
#include "token.h"

#define MAX_RUN 64
#define IPV6_CAUSE "not an IPv6 address"

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool is_alnum(char c)
{
	return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static bool in_word(char c)
{
	return is_alnum(c) || c == '.' || c == '_' || c == '*';
}

/* A full stop may end a sentence. An invisible character must not hide more digits. */
static bool ends_cleanly(const char *end)
{
	if (*end & 0x80)
		return !is_digit(end[invisible_len(end)]);
	return !in_word(end[*end == '.']);
}

static const char *take_ipv4(const char *text, __uint128_t *address)
{
	const char *end = text;
	uint32_t ipv4;

	while (end - text < MAX_RUN && (is_digit(*end) || (*end == '.' && is_digit(end[1]))))
		end++;
	if (parse_ipv4(text, end - text, &ipv4) || !ends_cleanly(end))
		return NULL;
	*address = IPV4_FIRST | ipv4;
	return end;
}

static const char *take_ipv6(const char *text, __uint128_t *address)
{
	const char *end = text;
	unsigned int colons = 0;

	while (end - text < MAX_RUN &&
	       (isxdigit((unsigned char)*end) || *end == ':' || (*end == '.' && is_digit(end[1]))))
		colons += *end++ == ':';
	if (colons < 2 || !ends_cleanly(end))
		return NULL;
	/* As in "from 2001:db8::1: closed". */
	end -= end[-1] == ':' && end[-2] != ':' && *end == ' ';
	return address_parse(text, end - text, address) ? NULL : end;
}

/* Returns the end of the address at @text, or NULL. */
static const char *take_address(const char *text, __uint128_t *address)
{
	return take_ipv4(text, address) ?: take_ipv6(text, address);
}

static const char *end_of_word(const char *text)
{
	while (in_word(*text) || (*text == '-' && is_alnum(text[1])))
		text++;
	return text;
}

static const char *take_prefix(struct token *token, const char *digits, bool as_ipv6)
{
	const char *end = digits;
	uint64_t length = 0;
	__uint128_t mask;

	for (; is_digit(*end) && end - digits < 4; end++)
		length = 10 * length + *end - '0';
	token->form = FORM_BLOCK;
	token->end = end;
	if (end > digits && ends_cleanly(end))
		return address_set_prefix(&token->range, length, as_ipv6);
	token->end = end_of_word(digits);
	if (take_ipv4(digits, &mask))
		return address_set_netmask(&token->range, mask);
	return "a prefix length or a netmask must follow the slash";
}

/* After a blank, a dash may instead start a remark or stand for an empty column. */
static const char *take_last(struct token *token, const char *text, bool attached)
{
	const char *const end = take_address(text, &token->range.last);
	const char *const word_end = end ?: end_of_word(text);

	if (!end) {
		token->range.last = token->range.first;
		if (!attached && (!is_digit(*text) || text[strspn(text, DIGITS ".")]))
			return NULL;
	}
	token->form = FORM_RANGE;
	token->end = word_end;
	if (!end)
		return "a range ends in a whole address";
	if (!memchr(token->start, ':', text - token->start) != !memchr(text, ':', end - text) &&
	    !range_is_ipv4(token->range))
		return "a range's ends are both IPv4 or both IPv6";
	return token->range.last < token->range.first ? "the range ends before it starts" : NULL;
}

static size_t dash_len(const char *text)
{
	return *text == '-' ? 1 : prefix_len(text, "\u2013") ?: prefix_len(text, "\u2014");
}

/* Reads what belongs to the address that @token holds. Returns NULL, or an error message. */
static const char *take_suffix(const char *line, struct token *token)
{
	const char *const start = token->start, *next;
	const bool as_ipv6 = memchr(start, ':', token->end - start);
	const char *const host = start - (start > line && start[-1] == '[');

	if (as_ipv6 && *token->end == '%')
		token->end = end_of_word(token->end + 1);
	if (host < start && *token->end == ']')
		token->end++;
	if (*token->end == ':' && is_digit(token->end[1]) &&
	    ends_cleanly(token->end + 1 + strspn(token->end + 1, DIGITS)))
		token->end += 1 + strspn(token->end + 1, DIGITS);
	/* In a URL, the slash starts a path. */
	if (host - line >= 2 && (host[-1] == '@' || (host[-1] == '/' && strchr("/\\", host[-2]))))
		return NULL;
	if (host > line && host[-1] == '/' && *token->end == '/' && !is_digit(token->end[1]))
		return NULL;

	next = skip_blanks(token->end);
	next += *next == '\\' && next[1] == '/';	/* JSON may escape a slash */
	if (*next == '/' && (next == token->end || is_digit(*skip_blanks(next + 1))))
		return take_prefix(token, skip_blanks(next + 1), as_ipv6);
	if (dash_len(next))
		return take_last(token, skip_blanks(next + dash_len(next)), next == token->end);
	return NULL;
}

/* Takes a word and the colons after it, if they were meant as an IPv6 address. */
static bool take_bad_ipv6(struct token *token)
{
	const char *const start = token->start, *end = start;
	const size_t group = token->end - start;
	size_t colons = 0, digits = 0, others = 0, dots = 0;
	bool compressed = false, hex_group = true;

	for (; end - start < MAX_RUN && (is_alnum(*end) || *end == ':' || *end == '.'); end++) {
		const bool other = *end != ':' && !isxdigit((unsigned char)*end);

		compressed |= *end == ':' && end[1] == ':';
		colons += *end == ':';
		dots += *end == '.';
		others += other;
		digits += !colons && is_digit(*end);
		hex_group &= colons || !other;
	}
	/* A label, as in "ip6:2001:db8::1". */
	if (group > 5 || (!hex_group && digits < 2 && !(digits && isxdigit((unsigned char)*start))))
		return false;
	if (compressed || (group == 4 && colons >= 7 && !dots))
		token->kind = TOKEN_DAMAGED;
	else if (group == 4 && digits && !others)
		token->kind = TOKEN_PARTIAL;
	else
		return false;
	token->number = colons + 1;
	token->end = end;
	token->cause = IPV6_CAUSE;
	return true;
}

/* Letters, but not the "xxx" that stands for any octet. */
static bool is_top_domain(const char *part, size_t len)
{
	return len >= 2 && isalpha((unsigned char)part[0]) && isalpha((unsigned char)part[1]) &&
	       strspn(part, "xX") < len;
}

/* Tells "192.0.2.x" and "192.0.2" from "example.com", "v1.2.3" and the date "15.1.2024". */
static void classify_dotted(struct token *token)
{
	unsigned int parts = 0, octets = 0, leading = 0;
	size_t first_len = 0, len = 0;
	bool numeric = true;
	uint32_t unused;

	for (const char *part = token->start; part <= token->end; part += len + 1) {
		const char *const dot = memchr(part, '.', token->end - part) ?: token->end;
		const bool all_digits = part + strspn(part, DIGITS) >= dot;

		len = dot - part;
		first_len = parts++ ? first_len : len;
		numeric &= all_digits;
		octets += all_digits && len && len <= 3;
		leading += octets == parts;
	}
	if (is_top_domain(token->end - len, len) && (parts != 4 || leading != 3))
		return;
	if (parts >= 4 && (numeric ? octets >= 2 : (octets >= 3 && first_len <= 4) || leading >= 2))
		token->kind = TOKEN_DAMAGED;
	else if (leading && (numeric ? len != 4 : token->end[-1] == '*'))
		token->kind = TOKEN_PARTIAL;
	else
		return;
	token->number = parts;
	token->cause = parse_ipv4(token->start, token->end - token->start, &unused) ?:
		       "an invisible character splits the address";
}

static bool joins_digits(const char *mark)
{
	return (*mark == ':' || *mark == '/') && is_digit(mark[-1]) && is_digit(mark[1]);
}

static void take_word(const char *line, struct token *token)
{
	const char *const start = token->start, *const end = end_of_word(start);

	token->kind = TOKEN_WORD;
	token->end = end;
	if (*end == ':' && take_bad_ipv6(token))
		return;
	if (is_digit(*start) && prefix_len(end, "[.]")) {
		token->kind = TOKEN_DAMAGED;
		token->end += strspn(end, DIGITS "[.]");
		token->cause = "an address has no brackets around its dots";
	} else if (memchr(start, '.', end - start)) {
		classify_dotted(token);
	} else if (start + strspn(start, DIGITS) == end && !joins_digits(end) &&
		   !(start - line >= 2 && joins_digits(start - 1))) {
		token->kind = TOKEN_NUMBER;
		token->number = strtoull(start, NULL, 10);
	}
}

void next_token(const char *line, const char *text, struct token *token)
{
	const char *const start = *text > ' ' && *text <= '~' ? text : skip_blanks(text);
	/* After a word, as in "std::bad", two colons start no address. */
	const bool colons = *start == ':' && start[1] == ':' && start[2] != ':' &&
			    (start == line || !is_alnum(start[-1]));

	token->start = start;
	if (!in_word(*start) && !colons) {
		token->kind = *start ? TOKEN_MARK : TOKEN_END;
		token->end = start + !!*start;
		return;
	}
	token->end = take_address(start, &token->range.first);
	/* "192.0.2.1-static.example.com" is a name. */
	if (!token->end || (*token->end == '-' && isalpha((unsigned char)token->end[1]) &&
			    !take_ipv6(token->end + 1, &token->range.last))) {
		take_word(line, token);
		return;
	}
	token->range.last = token->range.first;
	token->form = FORM_LONE;
	token->cause = take_suffix(line, token);
	token->kind = token->cause ? TOKEN_BROKEN : TOKEN_ADDRESS;
}

bool has_address(const char *text)
{
	struct token token = { .end = text };

	do
		next_token(text, token.end, &token);
	while (token.kind != TOKEN_END && token.kind != TOKEN_ADDRESS);
	return token.kind == TOKEN_ADDRESS;
}
