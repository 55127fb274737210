// SPDX-License-Identifier: GPL-2.0
/* The format of saves: what is written is read back, and nothing else is read. */
#include <zlib.h>

#include "kselftest_harness.h"

#include "common/address.h"
#include "common/clock.h"
#include "common/fatal.h"
#include "common/random.h"
#include "save/save.h"

/* The Makefile gives the whole path. */
#ifndef VERSION_1_SAVE
#define VERSION_1_SAVE "selftests/command/version-1.save"
#endif

#define PARAMETERS " algo=tree capacity=9 owner=0 group=0 mode=600"
#define SET "name=s type=set" PARAMETERS "\n"
#define MAP "name=s type=map" PARAMETERS "\n"
#define IP "name=s type=ip" PARAMETERS "\n"
#define TIMED(ttl) "name=s type=set" PARAMETERS " ttl=" ttl " time=5.000000000\n"

struct text {
	char *at;
	size_t len;
};

static const char *read_text(struct text text, struct save *save)
{
	FILE *const in = fmemopen(text.at, text.len, "r");
	const char *const cause = save_read(in, save);

	fclose(in);
	return cause;
}

/* Returns why the text is refused, or "". */
static const char *refusal(struct text text)
{
	struct save save = { 0 };
	const char *const cause = read_text(text, &save);

	if (cause && save.count)
		abort();
	save_free(&save);
	return cause ?: "";
}

static int write_to(FILE *out, const struct save *save)
{
	struct save_writer writer;

	save_write_start(&writer, out);
	for (size_t i = 0; i < save->count; i++)
		save_write_set(&writer, &save->sets[i]);
	save_write_end(&writer);
	fclose(out);
	return writer.error;
}

static struct text write_text(const struct save *save)
{
	struct text text;

	if (write_to(open_memstream(&text.at, &text.len), save))
		abort();
	return text;
}

static struct text version_1(void)
{
	static char buffer[4096];
	FILE *const in = fopen(VERSION_1_SAVE, "r");
	const struct text text = { memset(buffer, 0, sizeof(buffer)),
				   fread(buffer, 1, sizeof(buffer), in) };

	fclose(in);
	return text;
}

/* Makes a save of these lines, with the right checksum. */
static struct text sealed(const char *lines)
{
	static char buffer[1024];
	const int len = sprintf(buffer, "conset save 1\n%s", lines);
	const unsigned long crc = crc32(0, (Bytef *)buffer, len);

	return (struct text){ buffer, len + sprintf(buffer + len, "end crc32=%08lx\n", crc) };
}

/* Never change that file: users have saves like it. */
TEST(version_1_opens)
{
	const struct saved_set *bans, *hits;
	struct save save = { 0 };

	ASSERT_EQ(NULL, read_text(version_1(), &save));
	ASSERT_EQ(6, save.count);
	bans = &save.sets[0];
	EXPECT_STREQ("bans", bans->entry.name);
	EXPECT_EQ(CONSET_TYPE_IP, bans->entry.type);
	EXPECT_EQ(600 * NS_PER_SECOND, (uint64_t)bans->entry.ttl_ns);
	EXPECT_EQ(1700000000 * NS_PER_SECOND, bans->time);
	ASSERT_EQ(4, bans->count);
	EXPECT_EQ(0, memcmp(saved_record(bans, 1), "\0\0\0\0\0\0\0\0\0\0\xff\xff\xc0\0\2\x80", 16));
	EXPECT_EQ(4800000000250000000, *saved_data(bans, 1));

	hits = &save.sets[3];
	EXPECT_STREQ("hash", hits->entry.algo);
	EXPECT_EQ(100, hits->entry.capacity);
	EXPECT_EQ(65534, hits->entry.owner);
	EXPECT_EQ(0640, hits->entry.mode);
	EXPECT_EQ(UINT64_MAX, *saved_data(hits, 0));
	EXPECT_EQ(7, *saved_record(hits, 1));
	save_free(&save);
}

TEST(cut_at_every_byte)
{
	struct text text = version_1();

	while (--text.len)
		ASSERT_NE(NULL, strstr(refusal(text), "cut short"))
			TH_LOG("%zu bytes: %s", text.len, refusal(text));
	EXPECT_STREQ("1: the file is empty", refusal(text));
}

TEST(every_byte_changed)
{
	static const char others[] = "019af -.:\n\r";
	const struct text text = version_1();

	for (size_t i = 0; i < text.len; i++) {
		const char byte = text.at[i];

		for (size_t way = 0; way < 8 + sizeof(others); way++) {
			text.at[i] = (char)(way < 8 ? byte ^ 1 << way : others[way - 8]);
			ASSERT_EQ(text.at[i] == byte, !*refusal(text))
				TH_LOG("byte %zu became %d", i, text.at[i]);
		}
		text.at[i] = byte;
	}
}

TEST(every_byte_or_line_lost_or_doubled)
{
	const struct text text = version_1();
	char copy[8192];

	for (size_t i = 0; i < text.len; i++) {
		const size_t lens[] = { 1, strcspn(text.at + i, "\n") + 1 };

		for (size_t j = 0; j < ARRAY_SIZE(lens); j++) {
			const size_t end = i + lens[j];

			memcpy(mempcpy(copy, text.at, i), text.at + end, text.len - end);
			ASSERT_STRNE("", refusal((struct text){ copy, text.len - lens[j] }));
			memcpy(mempcpy(copy, text.at, end), text.at + i, text.len - i);
			ASSERT_STRNE("", refusal((struct text){ copy, text.len + lens[j] }));
		}
	}
}

TEST(other_files)
{
	static const char *const cases[][2] = {
		{ "conset save 2\nanything", "1: the save is of a newer version" },
		{ "conset save 10 and more", "1: the save is of a newer version" },
		{ "conset save 0\n", "bad version" },
		{ "conset save 1\r\n", "line ends" },
		{ "conset save 1\040\n", "a space at the end" },
		{ "192.0.2.1\n", "not a save" },
		{ "\x1f\x8b\x08", "not a save" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *const cause = refusal((struct text){ (char *)cases[i][0],
								 strlen(cases[i][0]) });

		EXPECT_NE(NULL, strstr(cause, cases[i][1]))
			TH_LOG("case %zu: %s", i, cause);
	}
}

TEST(a_right_checksum_is_not_enough)
{
	static const char *const cases[][2] = {
		{ "1\n", "2: the save is damaged: a set must start" },
		{ "name=-s type=set" PARAMETERS "\n", "bad name" },
		{ "name=\033 type=set" PARAMETERS "\n", "bad name" },
		{ "name=s type=list" PARAMETERS "\n", "bad type" },
		{ "name=s type=set algo=a234567890123456 capacity=1\n", "bad algorithm" },
		{ "name=s type=set algo=tree capacity=0\n", "bad capacity" },
		{ "name=s type=set algo=tree capacity=1 owner=4294967295 group=0\n", "bad owner" },
		{ "name=s type=set" PARAMETERS "0\n", "bad mode" },
		{ "name=s type=set" PARAMETERS " new=1\n", "more than it should" },
		{ "name=s type=map" PARAMETERS " ttl=forever time=5.000000000\n", "bad time" },
		{ TIMED("0.000000000"), "bad time" },
		{ TIMED("3153600000.000000001"), "bad time" },
		{ SET SET, "3: the save is damaged: a name is repeated" },
		{ SET "\n", "bad key" },
		{ SET "-1\n", "bad key" },
		{ SET "01\n", "bad key" },
		{ SET "18446744073709551616\n", "bad key" },
		{ SET "1 2\n", "more than it should" },
		{ SET "1\n1\n", "4: the save is damaged: a key is repeated" },
		{ SET "2\n1\n", "out of order" },
		{ MAP "1\n", "bad value" },
		{ TIMED("forever") "1\n", "bad deadline" },
		{ TIMED("forever") "1 5.5\n", "bad deadline" },
		{ TIMED("forever") "1 18446744074.000000000\n", "bad deadline" },
		{ TIMED("forever") "1 18446744073.709551615\n", "bad deadline" },
		{ IP "192.0.2.1\n", "bad range" },
		{ IP "192.0.2.0/24\n", "bad range" },
		{ IP "192.0.2.9-192.0.2.1\n", "bad range" },
		{ IP "192.0.2.9-ffff::\n", "bad range" },
		{ IP "192.0.2.1-192.0.2.5\n192.0.2.5-192.0.2.9\n", "out of order" },
		{ IP "::1-::1\n192.0.2.5-192.0.2.9\n", "out of order" },
	};

	EXPECT_STREQ("", refusal(sealed("")));
	EXPECT_STREQ("", refusal(sealed(TIMED("3153600000.000000000") "1 0.000000000\n")));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *const cause = refusal(sealed(cases[i][0]));

		EXPECT_NE(NULL, strstr(cause, cases[i][1]))
			TH_LOG("case %zu: %s", i, cause);
	}
}

static uint64_t any_size(uint64_t *random)
{
	const unsigned int shift = random_below(random, 64);

	return random_next(random) >> shift;
}

static void fill_randomly(struct saved_set *set, uint64_t *random)
{
	const bool is_ip = set->entry.type == CONSET_TYPE_IP;
	__uint128_t next = is_ip ? IPV4_FIRST : 0;

	set->count = random_below(random, 30);
	set->records = xcalloc(set->count, saved_width(set) * sizeof(uint64_t));
	for (size_t i = 0; i < set->count; i++) {
		const uint64_t step = any_size(random) >> 6;
		struct address_range range;

		if (is_ip && i == 10)
			next = IPV4_LAST + 1;
		range.first = next + (!is_ip ? step :
				      i < 10 ? step >> 32 : (__uint128_t)step << 63);
		range.last = range.first + step % 1000;
		next = range.last + 1;

		*saved_data(set, i) = step % 4 && (set->entry.ttl_ns || !is_ip) ? any_size(random) :
										  CONSET_FOREVER;
		if (is_ip)
			address_range_to(range, (struct conset_range *)saved_record(set, i));
		else
			*saved_record(set, i) = range.first;
	}
}

/* Its line is as long as can be. */
static void make_random_set(struct saved_set *set, size_t number, uint64_t *random)
{
	set->entry = (struct conset_entry){
		.algo = "a23456789012345",
		.type = random_below(random, 3),
		.capacity = random_next(random) | 1,
		.owner = random_below(random, UINT32_MAX),
		.group = random_below(random, UINT32_MAX),
		.mode = random_below(random, 01000),
	};
	snprintf(set->entry.name, sizeof(set->entry.name), "%063zu", number);
	if (set->entry.type != CONSET_TYPE_MAP && random_below(random, 2)) {
		set->entry.ttl_ns = 1 + random_below(random, CONSET_TTL_MAX);
		set->time = random_below(random, CONSET_FOREVER);
	}
	fill_randomly(set, random);
}

TEST(random_sets_come_back)
{
	struct save save = { .count = 500 }, again = { 0 };
	uint64_t random = 1;
	struct text text;

	save.sets = xcalloc(save.count, sizeof(*save.sets));
	for (size_t i = 0; i < save.count; i++)
		make_random_set(&save.sets[i], i, &random);
	text = write_text(&save);
	ASSERT_STREQ("", read_text(text, &again) ?: "");
	ASSERT_EQ(save.count, again.count);

	for (size_t i = 0; i < save.count; i++) {
		const struct saved_set *const a = &save.sets[i], *const b = &again.sets[i];

		ASSERT_EQ(0, memcmp((char *)&a->entry, (char *)&b->entry, sizeof(a->entry)));
		ASSERT_EQ(a->time, b->time);
		ASSERT_EQ(a->count, b->count);
		for (size_t j = 0; j < a->count * saved_width(a); j++)
			ASSERT_EQ(a->records[j], b->records[j]);
	}
	free(text.at);
	save_free(&save);
	save_free(&again);
}

struct flaky_disk {
	FILE *kept;
	int writes_until_failure;
};

static ssize_t write_flakily(void *cookie, const char *bytes, size_t len)
{
	struct flaky_disk *const disk = cookie;

	errno = ENOSPC;
	return disk->writes_until_failure-- ? (ssize_t)fwrite(bytes, 1, len, disk->kept) : 0;
}

TEST(one_failed_write_leaves_no_end)
{
	struct save save = { 0 };
	int failing = 0, error;

	ASSERT_EQ(NULL, read_text(version_1(), &save));
	do {
		struct text text;
		struct flaky_disk disk = { open_memstream(&text.at, &text.len), failing++ };
		FILE *const out = fopencookie(&disk, "w",
					      (cookie_io_functions_t){ .write = write_flakily });

		setlinebuf(out);
		error = write_to(out, &save);
		fclose(disk.kept);
		EXPECT_EQ(disk.writes_until_failure < 0 ? ENOSPC : 0, error);
		EXPECT_EQ(!error, !!strstr(text.at, "end crc32"));
		free(text.at);
	} while (error);
	EXPECT_GT(failing, 20);
	save_free(&save);
}

static uint64_t time_left(uint64_t saved_at, uint64_t left, uint64_t now)
{
	uint64_t record[] = { 1, saved_deadline(left, saved_at) };
	const struct saved_set set = { .entry.ttl_ns = 1, .time = saved_at, .records = record };

	return saved_time_left(&set, 0, now);
}

TEST(clocks_that_jump)
{
	EXPECT_EQ(500, time_left(1000, 600, 1100));
	EXPECT_EQ(1, time_left(1000, 600, 1599));
	EXPECT_EQ(0, time_left(1000, 600, 1600));
	EXPECT_EQ(0, time_left(1000, 600, UINT64_MAX));
	EXPECT_EQ(600, time_left(1000, 600, 0));
	EXPECT_EQ(CONSET_FOREVER, time_left(1000, CONSET_FOREVER, UINT64_MAX));
	EXPECT_EQ(CONSET_TTL_MAX, time_left(INT64_MAX, CONSET_TTL_MAX, 0));
	EXPECT_EQ(CONSET_TTL_MAX, time_left(0, CONSET_FOREVER - 1, 0));
	EXPECT_EQ(9, time_left(UINT64_MAX - 10, CONSET_TTL_MAX, 0));
}

TEST_HARNESS_MAIN
