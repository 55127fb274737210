// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <sys/param.h>

#include "common/fatal.h"
#include "common/random.h"
#include "zipf.h"

#define BAND_BITS 6
#define MAX_BANDS ((64 - BAND_BITS + 1) << BAND_BITS)
#define GUIDE_BITS 12
#define GOLDEN_RATIO_64 0x9e3779b97f4a7c15

/* The 64-bit random numbers are lots, and each band owns a run of them. */
struct band {
	uint64_t first_rank;
	uint64_t width;
	uint64_t last_lot;
};

struct zipf {
	uint64_t range;
	uint64_t mask, stride;			/* for zipf_index_of() */
	uint16_t guide[1 << GUIDE_BITS];	/* the first band for a lot's top bits */
	struct band bands[MAX_BANDS];
};

static double weight_of(const struct band *band, double exponent)
{
	const double middle = (double)band->first_rank + ((double)band->width + 1) / 2;

	return (double)band->width * pow(middle, -exponent);
}

/* Returns the number of bands. */
static unsigned int cut_bands(struct zipf *zipf)
{
	unsigned int count = 0;

	for (uint64_t rank = 0; rank < zipf->range; count++) {
		const uint64_t width = 1ULL << (63 - __builtin_clzll((rank + 1) >> BAND_BITS | 1));

		zipf->bands[count].first_rank = rank;
		zipf->bands[count].width = MIN(width, zipf->range - rank);
		rank += zipf->bands[count].width;
	}
	return count;
}

static void deal_lots(struct zipf *zipf, unsigned int nr_bands, double exponent)
{
	double total = 0, sum = 0;

	for (unsigned int i = 0; i < nr_bands; i++)
		total += weight_of(&zipf->bands[i], exponent);
	for (unsigned int i = 0; i < nr_bands - 1; i++) {
		sum += weight_of(&zipf->bands[i], exponent);
		zipf->bands[i].last_lot =
			sum / total < 1 ? (uint64_t)(sum / total * 0x1p64) : UINT64_MAX;
	}
	zipf->bands[nr_bands - 1].last_lot = UINT64_MAX;
}

/* Returns the band that owns @lot, which is @band or a later one. */
static unsigned int find_band(const struct zipf *zipf, unsigned int band, uint64_t lot)
{
	while (zipf->bands[band].last_lot < lot)
		band++;
	return band;
}

struct zipf *zipf_new(uint64_t range, double exponent)
{
	struct zipf *const zipf = xcalloc(1, sizeof(*zipf));
	const int unused_bits = __builtin_clzll((range - 1) | 1);

	zipf->range = range;
	zipf->mask = UINT64_MAX >> unused_bits;
	zipf->stride = GOLDEN_RATIO_64 >> unused_bits | 1;
	deal_lots(zipf, cut_bands(zipf), exponent);
	for (uint64_t i = 1; i < ARRAY_SIZE(zipf->guide); i++)
		zipf->guide[i] = find_band(zipf, zipf->guide[i - 1], i << (64 - GUIDE_BITS));
	return zipf;
}

/* The guide has more entries than there are bands, so a search averages under one step. */
uint64_t zipf_draw_rank(const struct zipf *zipf, uint64_t *random)
{
	const uint64_t lot = random_next(random);
	const struct band *const band =
		&zipf->bands[find_band(zipf, zipf->guide[lot >> (64 - GUIDE_BITS)], lot)];

	return band->first_rank + random_below(random, band->width);
}

/*
 * An odd stride permutes the numbers up to the mask, and repeating the step until it lands in
 * the range permutes the range. The hottest index is the middle one, whatever the seed: a
 * list's speed depends on where its hot keys are, and runs must be comparable.
 */
uint64_t zipf_index_of(const struct zipf *zipf, uint64_t rank)
{
	uint64_t index = rank;

	do
		index = (index * zipf->stride + zipf->range / 2) & zipf->mask;
	while (index >= zipf->range);
	return index;
}
