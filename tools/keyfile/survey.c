// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "common/blank.h"
#include "survey.h"

/* A number with this many digits, where the addresses stand, is probably one in decimal. */
#define DECIMAL_ADDRESS_DIGITS 9

static void end_row(struct survey *survey)
{
	struct findings *const row = &survey->row;

	/* A heading such as "allow:" bears on all the rows below it. */
	if (!row->addresses.count && row->words)
		survey->heading = survey->label_meaning;
	else if (survey->heading == MEANS_OPPOSITE || survey->heading == MEANS_EXCEPTION)
		row->meanings |= 1U << survey->heading;
	if (row->line && !lines_error(survey->lines))
		survey->take_row(survey, row);
	*row = (struct findings){
		.addresses = { .at = row->addresses.at, .room = row->addresses.room },
	};
	survey->previous = TOKEN_END;
	survey->negated = false;
	survey->in_table = false;
	survey->after_damage = false;
}

static void token_place(const struct survey *survey, const struct token *token, struct place *place)
{
	set_place(place, lines_number(survey->lines), token->start);
	if ((size_t)(token->end - token->start) < sizeof(place->text))
		place->text[token->end - token->start] = '\0';
}

static void take_damage(struct survey *survey, const struct token *token, const char *cause,
			bool sure)
{
	struct findings *const row = &survey->row;

	if (row->damage && (row->damage_is_sure || !sure))
		return;
	row->damage = cause;
	row->damage_is_sure = sure;
	token_place(survey, token, &row->damaged);
}

/* Whether the token comes after the same word as the last address did, or both after none. */
static bool in_place_of_address(const struct survey *survey)
{
	return survey->label == survey->address_label;
}

/* A version number is harmless. But just beside an address, this may be its range's other end. */
static void take_lookalike(struct survey *survey, const struct token *token)
{
	const bool beside = survey->previous == TOKEN_ADDRESS;
	const bool long_enough = token->kind != TOKEN_PARTIAL || token->number >= 3;

	if (token->kind == TOKEN_BROKEN)
		take_damage(survey, token, token->cause, true);
	else if (token->kind == TOKEN_DAMAGED || (beside && long_enough))
		take_damage(survey, token, token->cause, beside);
	else if (!survey->row.addresses.count &&
		 (in_place_of_address(survey) ||
		  (long_enough && survey->seen_address && !survey->json)))
		take_damage(survey, token, token->cause, false);
	survey->after_damage = long_enough && survey->row.damage;
}

static void take_address(struct survey *survey, const char *line, const struct token *token)
{
	struct findings *const row = &survey->row;
	struct address_list *const list = &row->addresses;
	const enum meaning label = survey->previous == TOKEN_WORD ? survey->label_meaning :
								    MEANS_NOTHING;
	const bool labelled = label == MEANS_LAST || label == MEANS_TO || label == MEANS_MASK;
	const bool minus = token->start > line && token->start[-1] == '-' &&
			   survey->previous != TOKEN_ADDRESS;

	if (survey->negated || minus || label == MEANS_NOT)
		row->meanings |= 1U << MEANS_EXCEPTION;
	row->damage_is_sure |= survey->after_damage;
	if (!list->count) {
		row->line = lines_number(survey->lines);
		row->form = token->form;
		row->leads = survey->previous == TOKEN_END && !survey->json;
		/* Outside JSON, brackets hold a list. */
		row->like_pair = token->form == FORM_LONE && (survey->json || !survey->depth);
		row->meanings |= (label == MEANS_LAST) << MEANS_LAST;
		survey->address_label = survey->label;
		if (survey->json)
			token_place(survey, token, &survey->first_address);
	} else if (list->count == 1) {
		row->like_pair &= token->form == FORM_LONE && survey->gap == labelled;
	}
	survey->seen_address = true;
	row->next_number = NO_NUMBER;

	if (list->count == 1 && !memcmp(list->at, &token->range, sizeof(token->range)))
		row->form = row->like_pair ? FORM_RANGE : row->form;
	else if (may_append(survey->lines, list->count, sizeof(*list->at)))
		address_list_add(list, token->range);
}

static void take_number(struct survey *survey, const struct token *token)
{
	struct findings *const row = &survey->row;

	row->numbers++;
	if (survey->previous == TOKEN_ADDRESS || (survey->json && survey->gap == 1))
		row->next_number = token->number;
	if (token->number < 128)
		row->small_numbers |= (__uint128_t)1 << token->number;
	if (survey->previous == TOKEN_END && survey->seen_address && !survey->depth &&
	    in_place_of_address(survey) && token->end - token->start >= DECIMAL_ADDRESS_DIGITS)
		take_damage(survey, token, "a number, not an address", false);
}

/* Whether the word is part of a name or of a remark in a cell, and so commands nothing. */
static bool is_prose(const struct survey *survey, const char *line, const struct token *token,
		     enum meaning meaning)
{
	const char *const start = token->start;
	const bool in_phrase = (*token->end == ' ' && isalnum((unsigned char)token->end[1])) ||
			       (start - line >= 2 && start[-1] == ' ' &&
				isalpha((unsigned char)start[-2]));
	const bool like_name = isupper((unsigned char)start[0]) && islower((unsigned char)start[1]);

	return in_phrase && (survey->quoted || (survey->in_table && meaning == MEANS_OPPOSITE) ||
			     (like_name && survey->previous != TOKEN_END));
}

static void take_word(struct survey *survey, const char *line, const struct token *token)
{
	enum meaning meaning = meaning_of(token->start, token->end - token->start);

	if (meaning == MEANS_HTML && !survey->quoted && token->start > line &&
	    (token->start[-1] == '<' || *token->end == '>') && (*line == '<' || !survey->row.leads))
		lines_fail(survey->lines, line, "a web page, not a list (did the download fail?)");
	if (meaning == MEANS_COMMAND && !survey->row.addresses.count &&
	    islower((unsigned char)*line))
		meaning = MEANS_OPPOSITE;
	if (meaning && meaning != MEANS_FAILURE && is_prose(survey, line, token, meaning))
		meaning = MEANS_NOTHING;
	if (meaning != MEANS_LAST)
		survey->row.meanings |= 1U << meaning;
	survey->row.words++;
	survey->label_meaning = meaning;
	survey->label = 0;
	for (const char *c = token->start; c < token->end; c++)
		survey->label = 31 * survey->label + *c;
}

/* In JSON, each element of an array is a row, unless the array is itself a row of a table. */
static void take_bracket(struct survey *survey, char mark)
{
	if (mark == '{' || mark == '[') {
		if (!survey->depth++)
			survey->open_line = lines_number(survey->lines);
		survey->arrays = survey->arrays << 1 | (mark == '[');
	} else if (survey->depth) {
		survey->depth--;
		survey->arrays >>= 1;
	}
	if (survey->json)
		end_row(survey);
}

/* Outside JSON, only braces nest, and not one that is part of a name. */
static bool nests(const struct survey *survey, const char *line, const char *mark)
{
	if (survey->json)
		return strchr("{}[]", *mark);
	if (*mark != '{' || survey->depth)
		return *mark == '{' || *mark == '}';
	return (mark == line || mark[-1] == ' ' || mark[-1] == '\t') &&
	       (!mark[1] || mark[1] == ' ' || survey->previous == TOKEN_END ||
		isdigit((unsigned char)mark[1]));
}

static void take_mark(struct survey *survey, const char *line, struct token *token)
{
	const char *const mark = token->start;
	const size_t addresses = survey->row.addresses.count;

	if (*mark == '"')
		survey->quoted = !survey->quoted;
	else if (*mark == '\\' && survey->json && (mark[1] == '"' || mark[1] == '\\'))
		token->end++;
	else if (*mark == '!' || (*mark == '@' && mark[1] == '@'))
		survey->negated |= mark == line || strchr(" \t\"',;=([{", mark[-1]) ||
				   survey->previous == TOKEN_END;
	else if (!survey->quoted && nests(survey, line, mark))
		take_bracket(survey, *mark);
	else if (!survey->quoted && *mark == ',' && survey->json && (survey->arrays & 3) == 1)
		end_row(survey);
	/* Neither "A -> B" nor "[A, B]" is a range. */
	else if ((*mark == '>' && addresses == 1) || (*mark == ']' && addresses == 2))
		survey->row.like_pair = false;
}

/*
 * Before a row's address, a comment needs a blank on both sides of its mark: the name in
 * "Pool #2:192.0.2.0/24" must not hide the block.
 */
static bool starts_comment(const struct survey *survey, const char *line, const char *mark)
{
	const size_t len = *mark == '#' || *mark == ';' ? 1 : prefix_len(mark, "//");
	const bool first = survey->previous == TOKEN_END;
	const bool after_blank = mark == line || mark[-1] == ' ' || mark[-1] == '\t';

	if (!len)
		return *mark == '%' && first && !survey->json;
	/* A spreadsheet may have put quotes around a whole comment. */
	if (first && !survey->json)
		return *mark != ';' || mark == line || !strchr(",;", mark[-1]);
	if (survey->quoted)
		return false;
	if (survey->row.addresses.count || survey->json)
		return after_blank || (*mark == '#' && survey->previous == TOKEN_ADDRESS);
	return after_blank && (!mark[len] || blank_len(mark + len));
}

/* Returns what follows the block comments at @text, which may have begun on an earlier line. */
static const char *skip_block_comments(struct survey *survey, const char *text)
{
	while (survey->in_comment || prefix_len(text, "/*")) {
		const char *const close = strstr(text, "*/");

		if (!survey->in_comment && !survey->depth)
			survey->open_line = lines_number(survey->lines);
		survey->in_comment = !close;
		if (!close)
			return text + strlen(text);
		text = skip_blanks(close + 2);
	}
	return text;
}

/* "[hosts]" and "[2001:db8::1]:80" start with a bracket too. */
static bool starts_json(const char *text)
{
	return (*text == '{' || *text == '[') && strchr("\"'{[]}", *skip_blanks(text + 1));
}

static void take_token(struct survey *survey, const char *line, const struct token *token)
{
	if (!survey->row.line)
		survey->row.line = lines_number(survey->lines);
	survey->started = true;
	if (token->kind == TOKEN_ADDRESS)
		take_address(survey, line, token);
	survey->after_damage = false;
	if (token->kind == TOKEN_WORD)
		take_word(survey, line, token);
	else if (token->kind == TOKEN_NUMBER)
		take_number(survey, token);
	else if (token->kind != TOKEN_ADDRESS)
		take_lookalike(survey, token);
	survey->gap = token->kind == TOKEN_ADDRESS ? 0 : survey->gap + 1;
	survey->previous = token->kind;
}

void survey_line(struct survey *survey, const char *line)
{
	const char *const text = skip_block_comments(survey, skip_blanks(line));
	struct token token = { .end = text };

	if (!survey->started && !survey->by_line && starts_json(text))
		survey->json = true;
	survey->last_line = lines_number(survey->lines);
	survey->quoted = false;
	while (*token.end) {
		survey->in_table |= survey->row.addresses.count &&
				    (*token.end == ',' || *token.end == '|' || *token.end == '\t');
		next_token(line, token.end, &token);
		survey->row.text = survey->json ? survey->first_address.text : line;
		if (token.kind == TOKEN_END || lines_error(survey->lines))
			break;
		if (token.kind != TOKEN_MARK) {
			take_token(survey, line, &token);
			continue;
		}
		if (starts_comment(survey, line, token.start)) {
			survey->row.address_in_comment = survey->row.line &&
				!survey->row.addresses.count && has_address(token.end);
			survey->quoted = false;
			break;
		}
		take_mark(survey, line, &token);
	}
	if (!survey->json) {
		end_row(survey);
		survey->label = 0;
	}
}

void survey_end(struct survey *survey)
{
	end_row(survey);
	if (lines_error(survey->lines))
		return;
	if (survey->depth || survey->in_comment)
		lines_fail_at(survey->lines, survey->open_line, NULL,
			      "a bracket or comment opens here, and never closes (was the file cut short?)");
	else if (survey->quoted && !lines_terminated(survey->lines))
		lines_fail_at(survey->lines, survey->last_line, NULL,
			      "the file ends inside quotes (was it cut short?)");
}
