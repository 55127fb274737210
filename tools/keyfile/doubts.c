// SPDX-License-Identifier: GPL-2.0
#include "doubts.h"

/* In the filter lists of file-sharing programs, a level from here to 255 allows a range. */
#define FIRST_ALLOWING_LEVEL 128

#define SHORTEST_PREFIX 8

#define COLUMN_ADVICE " (to take the addresses as they stand, give --column)"

/* Whether a number on the row fits the address as a prefix length or as a count. */
static bool starts_block(const struct findings *row)
{
	const __uint128_t address = row->addresses.at->first;
	const uint64_t count = row->next_number;
	const uint8_t octet = address;
	const int bits = address_is_ipv4(address) ? 32 : 128;

	for (int hosts = 2; hosts <= bits - SHORTEST_PREFIX && !(address << (128 - hosts)); hosts++)
		if (row->small_numbers >> (bits - hosts) & 1)
			return true;
	if (bits != 32 || count < 2 || count > UINT32_MAX)
		return false;
	/* A count starts at a /24, or is a round part of one. A port is seldom either. */
	return !octet || (count % 8 == 0 && octet % (count & -count) == 0 && octet + count <= 256);
}

static void learn_lone(struct doubts *doubts, const struct findings *row)
{
	const uint64_t whole = address_is_ipv4(row->addresses.at->first) ? 32 : 128;

	keep_first_place(&doubts->lone, row->line, row->text);
	doubts->lone_leads = row->leads;
	if (row_means(row, MEANS_LAST))
		keep_first_place(&doubts->last, row->line, row->text);
	if (!row->numbers || row->next_number == whole)
		return;
	doubts->numbered++;
	if (starts_block(row)) {
		doubts->sized++;
		keep_first_place(&doubts->size, row->line, row->text);
	}
}

static void learn_range(struct doubts *doubts, const struct findings *row)
{
	if (row->next_number == NO_NUMBER || !address_is_ipv4(row->addresses.at->first))
		return;
	if (row->next_number > UINT8_MAX)
		doubts->no_levels = true;
	else if (row->next_number >= FIRST_ALLOWING_LEVEL)
		keep_first_place(&doubts->level, row->line, row->text);
}

void doubts_learn(struct doubts *doubts, const struct findings *row, enum token_form form)
{
	doubts->names_failure |= row_means(row, MEANS_FAILURE);
	/* After an address, "mask" may be a remark. In a header, it names a column. */
	doubts->names_mask |= row_means(row, MEANS_MASK) &&
			      (!row->addresses.count || (form == FORM_LONE && row->numbers));
	if (!row->addresses.count)
		return;
	doubts->rows++;
	if (row_means(row, MEANS_OPPOSITE)) {
		doubts->opposite_rows++;
		keep_first_place(&doubts->opposite, row->line, row->text);
	}
	if (form == FORM_LONE)
		learn_lone(doubts, row);
	else if (form == FORM_RANGE)
		learn_range(doubts, row);
}

static void fail(struct lines *lines, const struct place *place, const char *cause)
{
	lines_fail_at(lines, place->number, place->text, cause);
}

void doubts_judge(const struct doubts *doubts, struct lines *lines)
{
	if (doubts->level.number && !doubts->no_levels)
		fail(lines, &doubts->level,
		     "the number may be a level, and one above 127 allows the range" COLUMN_ADVICE);
	else if (doubts->opposite_rows && doubts->opposite_rows < doubts->rows)
		fail(lines, &doubts->opposite,
		     "a word such as allow or del sets this row against the others" COLUMN_ADVICE);
	else if (doubts->sized && 2 * doubts->sized >= doubts->numbered)
		fail(lines, &doubts->size,
		     "a number here may be a prefix length or a count of addresses: write ADDRESS/LENGTH or FIRST-LAST"
		     COLUMN_ADVICE);
	else if (doubts->names_mask && doubts->lone.number)
		fail(lines, &doubts->lone,
		     "the file names a mask or prefix length apart from this address: write ADDRESS/LENGTH"
		     COLUMN_ADVICE);
	else if (doubts->last.number)
		fail(lines, &doubts->last,
		     "the end of a range, without its start: write FIRST-LAST" COLUMN_ADVICE);
	else if (doubts->names_failure && doubts->rows == 1 && doubts->lone.number &&
		 !doubts->lone_leads)
		fail(lines, &doubts->lone,
		     "the only address is in what reads as an error message (did the download fail?)");
}
