// SPDX-License-Identifier: GPL-2.0
/*
 * While one process adds, removes and replaces overlapping ranges, readers never see an untouched
 * address change. A line of addresses has a pair of marks in every eight. In every other zone
 * the marks are always present, and adds run over them; in the rest they are always absent, and
 * removals run over them. All other addresses come and go.
 */
#include "addresses.h"
#include "fixture.h"

#define LINE 1024
#define ZONE 64
#define NR_ROUNDS 6
#define MIN_UPDATES 500		/* in each round */
#define MIN_PASSES 5		/* of each reader, in each round */

struct race {
	int fd;
	bool expires;
	__uint128_t base;
	atomic_uint near;	/* where the writer is at work */
	atomic_uint passes[2];
	atomic_bool stop;
};

FIXTURE(line) {
	struct race *race;
};

FIXTURE_VARIANT(line) {
	__uint128_t base;
	uint64_t ttl_ns;
};

FIXTURE_VARIANT_ADD(line, v4) { V4_LAST - LINE + 1 };
FIXTURE_VARIANT_ADD(line, v6) { V6_CARRY - ZONE / 2 };
FIXTURE_VARIANT_ADD(line, v4_expiring) { V4_FIRST, NS_PER_HOUR };
FIXTURE_VARIANT_ADD(line, v6_expiring) { V6_LAST - LINE + 1, NS_PER_HOUR };

FIXTURE_SETUP(line)
{
	const int fd = ip_create(0, variant->ttl_ns);

	SKIP_WITHOUT_DEVICE(fd);
	ASSERT_GE(fd, 0);
	self->race = shared_memory(sizeof(*self->race));
	*self->race = (struct race){ fd, variant->ttl_ns, variant->base };
}

FIXTURE_TEARDOWN(line)
{
}

static bool is_mark(unsigned int at)
{
	return at % 8 == 3 || at % 8 == 4;
}

static bool is_kept(unsigned int at)
{
	return is_mark(at) && at / ZONE % 2 == 0;
}

/* Stops short of any mark that it would change. Some adds expire at once, for the sweeper. */
static int update(struct race *race, int fd, uint64_t *random)
{
	const bool adds = random_below(random, 2);
	const unsigned int length = 1 + random_below(random, random_below(random, 4) ? 6 : ZONE);
	const uint64_t unit = random_below(random, 2) ? NS_PER_MS / 10 : NS_PER_HOUR;
	const uint64_t ttl_ns = (1 + random_below(random, 9)) * unit;
	unsigned int first = random_below(random, LINE), end;

	while (is_mark(first) && is_kept(first) != adds)
		first++;
	for (end = first; end < LINE && end < first + length; end++)
		if (is_mark(end) && is_kept(end) != adds)
			break;
	race->near = first;
	if (adds)
		return ip_add(fd, race->base + first, race->base + end - 1,
			      race->expires ? ttl_ns : 0);
	return ip_remove(fd, race->base + first, race->base + end - 1);
}

static bool replace(struct race *race, uint64_t *random)
{
	const int source = conset_create_like(race->fd);
	bool ok = source >= 0;

	for (unsigned int at = 3; ok && at < LINE; at += 8)
		ok = update(race, source, random) >= 0 &&
		     (!is_kept(at) || ip_add(source, race->base + at, race->base + at + 1, 0) >= 0);
	ok = ok && !conset_replace(race->fd, source);
	close(source);
	return ok;
}

/* Looks up the marks around the writer, one by one and in pairs. */
static bool look_up(const struct race *race, uint64_t *random)
{
	struct conset_range_call calls[128];
	unsigned int marks[ARRAY_SIZE(calls)];
	const unsigned int near = race->near / 8 * 8 + 3;

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		const unsigned int mark = (near + 8 * random_below(random, i % 2 ? 2 : 128)) % LINE;
		const __uint128_t first = race->base + mark;

		marks[i] = mark;
		calls[i] = (struct conset_range_call){
			range_of(first + (i % 3 == 2), first + (i % 3 > 0)),
			.code = CONSET_OP_CONTAINS,
		};
	}
	if (conset_ip_calls(race->fd, calls, ARRAY_SIZE(calls), NULL))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(calls); i++)
		if (calls[i].result != (is_kept(marks[i]) ? CONSET_FOUND : 0))
			return false;
	return true;
}

/* The ranges must be disjoint and ascending, and have just the marks that are kept. */
static bool dump(const struct race *race, uint64_t *random)
{
	struct conset_range_cursor cursor = { 0 };
	struct conset_timed_range page[40];
	bool seen[LINE] = { false };
	unsigned int end = 0;
	size_t count;
	int more;

	do {
		more = conset_ip_dump_page(race->fd, &cursor, page,
					   1 + random_below(random, ARRAY_SIZE(page)), &count);
		for (size_t i = 0; more >= 0 && i < count; i++) {
			const __uint128_t first = address_in(page[i].range.first) - race->base;
			const __uint128_t last = address_in(page[i].range.last) - race->base;

			if (first < end || first > last || last >= LINE)
				return false;
			for (end = first; end <= last; end++)
				seen[end] = true;
		}
	} while (more > 0);

	for (unsigned int at = 0; at < LINE; at++)
		if (is_mark(at) && seen[at] != is_kept(at))
			return false;
	return !more;
}

static int read_on(struct race *race, unsigned int reader)
{
	uint64_t random = reader;

	pin(1);
	while (!race->stop) {
		if (!(reader ? dump : look_up)(race, &random)) {
			race->stop = true;
			return 1;
		}
		race->passes[reader]++;
	}
	return 0;
}

TEST_F(line, readers_never_see_an_untouched_address_change)
{
	struct race *race = self->race;
	uint64_t random = test_seed();
	pid_t readers[2];

	ASSERT_TRUE(replace(race, &random));
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		readers[i] = SPAWN(read_on(race, i));
	pin(0);
	for (int round = 0; round < NR_ROUNDS && !race->stop; round++) {
		race->passes[0] = 0;
		race->passes[1] = 0;
		for (int i = 0; !race->stop && (i < MIN_UPDATES || race->passes[0] < MIN_PASSES ||
						race->passes[1] < MIN_PASSES); i++)
			ASSERT_GE(update(race, race->fd, &random), 0);
		ASSERT_TRUE(replace(race, &random));
	}
	race->stop = true;
	EXPECT_EQ(0, reap(readers[0]));
	EXPECT_EQ(0, reap(readers[1]));
}

TEST_HARNESS_MAIN
