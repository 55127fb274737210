// SPDX-License-Identifier: GPL-2.0
/* The reader of key files: each form gives the right keys, and each mistake its cause. */
#include "kselftest_harness.h"

#include <iconv.h>

#include "common/random.h"
#include "keyfile/row.h"
#include "reading.h"

#define CAPACITY 1000
#define NBSP "\u00a0"
#define BOM "\ufeff"

static const char *read_bytes(const void *data, size_t size)
{
	return scan(data, size, (struct keyfile){ .capacity = CAPACITY });
}

static const char *read_text(const char *text)
{
	return read_bytes(text, strlen(text));
}

static const char *read_as(const char *text, bool with_values, bool skip_bad)
{
	struct keyfile file = { CAPACITY, .with_values = with_values, .skip_bad = skip_bad };

	return scan(text, strlen(text), file);
}

static const char *read_skipping(const char *text)
{
	return read_as(text, false, true);
}

/* These are macros so that a failure reports the caller's line. */
#define GIVES(text, keys) EXPECT_STREQ(keys, read_text(text))
#define FAILS(text, part) do { read_text(text); HAS(got.result, part); } while (0)
#define MAPS(text, pairs) EXPECT_STREQ(pairs, read_as(text, true, false))
#define MAP_FAILS(text, part) do { read_as(text, true, false); HAS(got.result, part); } while (0)

TEST(keys)
{
	GIVES("", "");
	GIVES("0\n18446744073709551615\n", "0 18446744073709551615");
	GIVES("0x10\n0XfF\n0xffffffffffffffff\n0x1e5", "16 255 485 18446744073709551615");
	GIVES("010\n0000000000000000000000000099\n", "10 99");
	GIVES("192.000.002.010\n0.0.0.0\n255.255.255.255", "0 3221225994 4294967295");
	GIVES("9\n7\n0x7\n0.0.0.7\n9\n", "7 9");
}

TEST(blocks_and_ranges)
{
	GIVES("0.0.1.0/24\n0.0.0.9/32", "9 256-511");
	GIVES("0.0.1.77/24", "256-511");
	GIVES("255.255.255.254/31", "4294967294-4294967295");
	GIVES("1-3\n10 - 12\n20- 22\n30 \u2013 32\n40" NBSP "-" NBSP "42\n50-50",
	      "1-3 10-12 20-22 30-32 40-42 50");
	GIVES("0x10-0x1f,a\n100 - 102 b", "16-31 100-102");
	GIVES("0.0.0.250-0.0.1.4\n0.0.2.0 - 0.0.2.1\t7\n0.0.3.0\t-\t0.0.3.1\n0.0.4.0 -0.0.4.1",
	      "250-260 512-513 768-769 1024-1025");
	GIVES("0xfffffffffffffffe-0xffffffffffffffff\n0xffffffffffffffff\n0",
	      "0 18446744073709551614-18446744073709551615");
}

TEST(dashes_that_make_no_range)
{
	GIVES("5 - a remark\n7 -\n9 - - x\n11 -3\n13\t-20\n15,-,20", "5 7 9 11 13 15");
	GIVES("0.0.0.1 -5\n0.0.0.3\t-\t10\n0.0.0.8/31 - 20", "1 3 8-9");
	GIVES("0.0.0.1 - - [21/Dec/2026:10:00:00 +0000] \"GET /\"", "1");
}

TEST(comments_and_empty_rows)
{
	GIVES("# 1\n; 2\n  # 3\n\t;4\n5 # 6\n7#8\n9 ; 10\n11;12\n", "5 7 9 11");
	GIVES("\n \t\n" NBSP "\n,,,\n;;;\n\"\",\"\"\n, , # x\n\"\";\"\"\n\f\n5\n,\n\x1a", "5");
	GIVES("# caf\xe9\n5 # \xff\xfe\n", "5");
	GIVES("\"# Sat, 22 Aug\",\n\"; x\"\n5", "5");
	GIVES("5 ; say,\"hi\n7 # a,\"b\n9", "5 7 9");
	GIVES("# nothing today\n", "");
	EXPECT_STREQ("", got.notes);
}

TEST(blanks)
{
	GIVES("  1  \t\n\t3\t\n" NBSP "5" NBSP "\n\u202f7\u3000\n\u200b9\u200e\n", "1 3 5 7 9");
	GIVES("\2405\240\n7\240# Latin-1\n9" NBSP "x\n1000" NBSP "500", "5 7 9 1000");
}

TEST(columns)
{
	GIVES("1\t100\n3 100\n5,10\n7;100\n9, 100\n1000,100\n11,1000\n0,100",
	      "0-1 3 5 7 9 11 1000");
	GIVES("0.0.0.4,100\n0x6,100\n0x100,100\n8,192.0.2.1", "4 6 8 256");
	GIVES("0.0.0.1,1.7E+01\n3,1.7E+01\n55,1E+05", "1 3 55");
	GIVES("key,count\n7,100\n9,250", "7 9");
	GIVES("1,\"two\n2 lines, \"\"quoted\"\"\n3\",\"and\n4\"\n5,6\" nail\n7", "1 5 7");
}

TEST(quotes)
{
	GIVES("\"1\"\n\"3\",\"100\"\n\" 5 \";x\n'7'\n=\"9\"\n\u201c11\u201d\n\"13\",100",
	      "1 3 5 7 9 11 13");
	GIVES("\"5 - 7\",x\n\"0.0.1.0/31\"\n\"0.0.0.1,100\"\n\"9\t100\"", "1 5-7 9 256-257");
}

TEST(headers)
{
	static const char *const headers[] = {
		"ip", "IPv4", "ip,count", "\"ip\",\"count\"", "Top 100 hosts",
		"\"Top 100, by count\"", "sep=;", "key;u64", "u64", "feed", "Date: 2026-12-21",
		"v1.2.3", "AS64496 prefixes", "=== 2026 ===", "-----", "[hosts]",
		"\u0410\u0434\u0440\u0435\u0441", "Cl\xe9", "IP-Adresse", "src_ip\thits", "A1",
		"\ufeffip", "'tis a list", "EC2 hosts", "B2B customers", "x86 ids", "X509 serials",
		"2FA users", "64-bit keys", "2024-01-15 export", "15.1.2024 export", "5G cells",
		"\"EC2 hosts\",,", "\u52171", "\311tat",
	};

	for (size_t i = 0; i < ARRAY_SIZE(headers); i++) {
		char text[64];

		snprintf(text, sizeof(text), "%s\n5\n", headers[i]);
		GIVES(text, "5");
		HAS(got.notes, ":1: '");
		HAS(got.notes, "': skipped as a header\n");
	}
	GIVES("# c\nsep=;\nBad hosts;;\n;;\n\nip;count\n0.0.0.5;100\n", "5");
	HAS(got.notes, ":2: 'sep=;': skipped as a header of 3 lines\n");
	GIVES("ip,n\n5,1\n" BOM "ip,n\n7,1\n", "5 7");
}

TEST(text_that_is_no_header)
{
	char prose[256] = "";

	FAILS("5\nip\n", "line 2: 'ip': not a decimal");
	FAILS("\nip,count\n", "line 2: 'ip,count': not a key, and no keys follow");
	FAILS("<html>\n<h1>Not Found</h1>\n</html>\n", "line 1: '<html>': not a key");
	FAILS(",ip\n0,0.0.0.5\n", "line 1: ',ip': the first column is empty");
	for (size_t i = 0; i < 33; i++)
		sprintf(prose + 3 * i, "hi\n5");
	GIVES(prose + 3, "5");
	FAILS(prose, "line 33: 'hi'");
}

TEST(titles_that_need_the_rows_below)
{
	GIVES("100 worst hosts\n0.0.0.1\n0.0.0.3\n", "1 3");
	HAS(got.notes, ":1: '100 worst hosts': skipped as a title");
	GIVES("2024 blocklist\nip,n\n0.0.0.4,1", "4");
	HAS(got.notes, ":2: 'ip,n': skipped");
	GIVES("2024 list\n15 January 2024\nid\n5\n2024 list\nid\n7", "5 7");
	GIVES("\"2024 blocklist\",\n0.0.0.4,1", "4");
	GIVES(",Generated today,\nip,n,x\n0.0.0.4,1,2", "4");
	HAS(got.notes, ":1: ',Generated today,': skipped");
	FAILS("ip,n\n,none\n0.0.0.4,1", "line 2: ',none': the first column is empty");
	FAILS("1 alice\nbob\n3 carol\n4", "line 2: 'bob'");
	FAILS("1 alice\ntotal", "line 2: 'total'");
	EXPECT_STREQ("1 3", read_skipping("1 alice\nbob\n3 carol"));
}

TEST(other_rows_prove_columns)
{
	static char text[32768];
	char *end = text;

	GIVES("1,50\n2,100", "1-2");
	GIVES("2,100\n1,50", "1-2");
	GIVES("1,alice\n2,bob\n3,404", "1-3");
	GIVES("1001,5\n17,250", "17 1001");
	GIVES("1,50 # a,b\n2,100\n7,007", "1-2 7");
	GIVES("id, count\n1,100\n2,200", "1-2");
	GIVES("# id,count\n1,100\n2,200", "1-2");
	GIVES("id,code\n5\n7,007", "5 7");
	GIVES("1 234 567\n2 34 5", "1-2");
	GIVES("1,2,3,4\n5,100,7,8", "1 5");
	GIVES("id,version\n1,1.2.3", "1");
	GIVES("1,2.5,3\n2,0.5,4", "1-2");
	GIVES("0.0.0.1,1,2,3\n10,0,0,1", "1 10");
	GIVES("id,sha\n1,5e3f9a\n2,1234e56", "1-2");
	GIVES("1,550e8400-e29b-41d4", "1");
	for (int id = 1; id <= 2000; id++)
		end += sprintf(end, "%d,%d\n", id, 100 + id % 900);
	EXPECT_STREQ("1-2000", scan(text, end - text, (struct keyfile){ .capacity = 2000 }));

	FAILS("1,234\n2,345", "line 1: '1,234': ambiguous");
	FAILS("1,50\n2,100\n7\nx", "line 2: '2,100': ambiguous");
	FAILS("1,50\n1,000", "line 2: '1,000': ambiguous");
	FAILS("1,234,alice\n2,bob", "line 1: '1,234,alice': ambiguous");
	FAILS("# Copyright, Acme\n1,234", "ambiguous");
	FAILS("Top 1,000 hosts\n1,234", "ambiguous");
	FAILS("1 234 567\n2 345 678", "line 1: '1 234 567': ambiguous");
	FAILS("10,0.0.1", "line 1: '10,0.0.1': ambiguous");
	FAILS("ip,n\n0.0.0.1,5\n10,0.0.1", "line 3: '10,0.0.1': ambiguous");
	FAILS("10,0,0,1\n0.0.0.1", "line 1: '10,0,0,1': ambiguous");
	FAILS("0.0.0.1\n10 0 0 1", "line 2: '10 0 0 1': ambiguous");
	EXPECT_STREQ("1", read_skipping("10,0,0,1\n0.0.0.1"));
}

TEST(doubts_do_not_pile_up)
{
	static char text[6 * 100000 + 8];
	char *end = text;

	for (int i = 0; i < 99999; i++)
		end = stpcpy(end, "1,234\n");
	stpcpy(end, "3,x");
	GIVES(text, "1 3");
	stpcpy(end, "1,234\n3,x");
	FAILS(text, "line 1: '1,234': ambiguous");
}

TEST(leading_tabs)
{
	FAILS("ip\tcount\n1.2.3.4\t5\n\t7", "line 3: '7': the first column is empty");
	FAILS("\t7\n1.2.3.4\t5", "line 1: '7': the first column is empty");
	GIVES("5\t# five\n\t7\n\t\t9", "5 7 9");
	GIVES("5\t1\n\t7\t1", "5 7");
	EXPECT_STREQ("", got.notes);
	GIVES("3\n5\t1\n\t7", "3 5 7");
	HAS(got.notes, ":3: '7': read as an indented key");
}

TEST(quotes_that_span_lines)
{
	GIVES("5;\"he said\n6", "5-6");
	GIVES("5,a # x,\"y\n6", "5-6");
	GIVES("5;\"old\n6\n7;new\"\n8", "5-8");
	HAS(got.notes, "the open quote is in a comment");
	GIVES("id;note\n5;\"old\n6\n7;new\"\n8", "5 8");
	HAS(got.notes, ":3: '6': skipped as part of a quoted cell");
	GIVES("5,C#,\"two\n2 lines\"\n7", "5 7");
	GIVES("id,\"count\n2024 total\"\n5,1", "5");
	GIVES("\"id\n2024\",count\n5,1", "5");
}

TEST(doubtful_rows_get_a_note)
{
	GIVES("2024 blocklist\n5\n6", "5-6 2024");
	HAS(got.notes, ":1: '2024 blocklist': read as a key");
	GIVES("Blocklist\n15 January 2024\n100\n200", "15 100 200");
	HAS(got.notes, ":2: '15 January 2024': read as a key");
	GIVES("42 alice\n0.0.0.1 bob", "1 42");
	HAS(got.notes, "read as a key");
	GIVES("0.0.0.1\n192,0.2\n0.0.0.3", "1 3 192");
	HAS(got.notes, ":2: '192,0.2': read as a number");
	GIVES("   12 0.0.0.1\n", "12");
	HAS(got.notes, "the key is the first column");
	GIVES("100 apples\n7 pears\n", "7 100");
	EXPECT_STREQ("", got.notes);
}

static const struct mistake {
	const char *line, *cause;
} mistakes[] = {
	{ "1.2.3.256", "over 255" }, { "999.2.3.4,x", "over 255" },
	{ "1.2.3.x", "four octets" }, { "1.2.3", "four octets" }, { "1.2.3.4.5", "four octets" },
	{ "x.2.3.4", "four octets" }, { "l92.0.2.1", "four octets" }, { "1.000", "four octets" },
	{ ".1.2.3", "four octets" }, { "ip=1.2.3.4", "four octets" }, { "1..2.3", "four octets" },
	{ "18446744073709551616", "past 2^64-1" }, { "0x10000000000000000", "past 2^64-1" },
	{ "-5", "negative" }, { "\u22125", "negative" }, { "\"-5\"", "negative" },
	{ "-0x5", "negative" }, { "1--5", "negative" },
	{ "::1", "IPv6" }, { "fe80::1", "IPv6" }, { "dead::beef", "IPv6" }, { "::", "IPv6" },
	{ "2001:db8::/32", "IPv6" }, { "[fe80::1]:80", "IPv6" }, { "::ffff:1.2.3.4", "IPv6" },
	{ "1.2.3.4:80", "ports" },
	{ "1.84467E+19", "spreadsheet" }, { "1,84467E+19;x", "spreadsheet" },
	{ "1e6", "spreadsheet" }, { "\"1E+19\"", "spreadsheet" },
	{ "1,000", "ambiguous" }, { "12,345,678", "ambiguous" }, { "\"1,000\"", "ambiguous" },
	{ "1,234.50", "ambiguous" }, { "1-2,000", "ambiguous" }, { "\"1 234\",x", "ambiguous" },
	{ "1 000", "ambiguous" }, { "1" NBSP "000", "ambiguous" }, { "1\u202f234", "ambiguous" },
	{ "1\240234", "ambiguous" }, { "5 -7", "ambiguous" }, { "5\t-\t7", "ambiguous" },
	{ "12ab", "not a decimal" }, { "0x", "not a decimal" }, { "0xg", "not a decimal" },
	{ "+5", "not a decimal" }, { "1_000", "not a decimal" }, { "1'000", "not a decimal" },
	{ "deadbeef", "not a decimal" }, { "ff00", "not a decimal" }, { "Ox1f", "not a decimal" },
	{ "l23", "not a decimal" }, { "\uff15", "not a decimal" }, { "- 5", "not a decimal" },
	{ "[1,2]", "not a decimal" }, { "5" BOM "6", "invisible" },
	{ "9-5", "ends before" }, { "9 - 5", "ends before" }, { "5-", "no end" },
	{ "2026-12-21", "one dash" }, { "1.2.3.4-9", "both addresses" },
	{ "1.2.3.4 - 1.2.3.x", "four octets" }, { "\"5\" - \"9\"", "one pair of quotes" },
	{ "1.2.3.4/33", "prefix" }, { "1.2.3.4/", "prefix" }, { "1.2.3.0/255.255.255.0", "prefix" },
	{ "16/28", "only an IPv4" }, { "1.2.3.0 /24", "no blank" },
	{ "0.0.0.0/0", "capacity of 1000" }, { "0-1000", "capacity of 1000" },
	{ "0-0xffffffffffffffff", "capacity of 1000" },
	{ ",5", "first column is empty" }, { "\"\",5", "first column is empty" },
	{ "192,168.1.1", "octets" }, { "10,0.0.1", "octets" }, { "192 .168.1.1", "octets" },
	{ "192 168.1.1", "octets" }, { "10,0.0.0/8", "octets" }, { "1 234 567", "ambiguous" },
	{ "1,84467e19", "spreadsheet" }, { "7,007", "ambiguous" },
	{ "l2O45", "not a decimal" }, { "l2", "not a decimal" }, { "\3775", "not a decimal" },
	{ "\ufffd\ufffd42", "not a decimal" }, { "l23 bob", "not a decimal" },
	{ "12x bob", "not a decimal" }, { "ff00 bob", "not a decimal" }, { "-5 bob", "negative" },
	{ "1.2.3.x bob", "four octets" }, { "1E6 bob", "spreadsheet" },
	{ "\"5", "not closed" }, { "\"5\"6", "closing quote" },
};

/* Tries the mistake on the second line and on the first, and then skips it. */
static void expect_mistake(struct __test_metadata *_metadata, struct mistake mistake, bool in_map)
{
	char text[64];

	snprintf(text, sizeof(text), in_map ? "3 4\n%s\n7 8\n" : "3\n%s\n7\n", mistake.line);
	read_as(text, in_map, false);
	HAS(got.result, "line 2: '");
	HAS(got.result, mistake.cause);
	read_as(strchr(text, '\n') + 1, in_map, false);
	HAS(got.result, "line 1: '");
	HAS(got.result, mistake.cause);
	EXPECT_STREQ(in_map ? "3=4 7=8" : "3 7", read_as(text, in_map, true));
	HAS(got.notes, mistake.cause);
}

TEST(mistakes_on_the_first_line_and_later)
{
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++)
		expect_mistake(_metadata, mistakes[i], false);
}

TEST(mistakes_that_depend_on_other_lines)
{
	FAILS("key\n1,234\n", "line 2: '1,234': ambiguous");
	FAILS("Keys, by size\n1,234\n", "ambiguous");
	FAILS("key,count\n1,234,5\n", "ambiguous");
	FAILS("key,count\n1,000\n", "ambiguous");
	FAILS("key;count\n1,5;7\n", "ambiguous");
	FAILS("1\n3,\"open\n5\n", "line 2: a column's quote is not closed");
	FAILS("3,\"open\n5\n7,\"x\"\n", "line 1: a column's quote is not closed");
	FAILS("5\n\033[2J\n", "'\\x1b[2J'");
}

TEST(encodings_and_line_ends)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE" };
	static const char *const ends[] = { "\n", "\r\n", "\r", "\r\r\n" };

	for (size_t i = 0; i < ARRAY_SIZE(encodings) * ARRAY_SIZE(ends) * 2; i++) {
		const char *const end = ends[i / 2 % ARRAY_SIZE(ends)];
		iconv_t converter = iconv_open(encodings[i / 2 / ARRAY_SIZE(ends)], "UTF-8");
		char text[128], bytes[256], *in = text, *out = bytes;
		size_t room = sizeof(bytes), left;

		left = sprintf(text, "%s\u0418\u041f%s1 # \u010a\U0001f600%s\ufeff3\u00a0%s5 - 6",
			       i % 2 ? BOM : "", end, end, end);
		ASSERT_EQ(0, iconv(converter, &in, &left, &out, &room));
		EXPECT_STREQ("1 3 5-6", read_bytes(bytes, out - bytes));
		iconv_close(converter);
	}
	FAILS("1\r\n\r\n3\r\rx", "line 5: 'x'");
	EXPECT_STREQ("7", read_bytes("7", 2));
	HAS(read_bytes("\377\3767\0\n\0008", 7), "line 2: the file ends inside");
}

TEST(binary_files)
{
	struct lines *const folder = lines_open("/");
	struct key_list list;

	FAILS("\x1f\x8b\x08", "line 1: the gzip data is cut short");
	FAILS("PK\3\4", "as CSV");
	FAILS("\177ELF\2\1\1\n5\n", "line 1: '\\x02': a binary file");
	HAS(read_bytes("1\n3\n5\0\n7\n", 9), "line 3: a NUL byte");
	HAS(read_bytes("\377\376\0\0007\0\0\0", 8), "save it as UTF-8");
	HAS(read_skipping("1\n\1\n3\n"), "line 2: '\\x01': a binary file");

	EXPECT_FALSE(keyfile_read(folder, &list));
	EXPECT_STREQ("/:1: Is a directory", lines_error(folder));
	lines_close(folder);
}

TEST(long_lines)
{
	static char text[20 * LINE_MAX_BYTES];

	sprintf(text, "1\n%0*d\n5\n", LINE_MAX_BYTES, 3);
	GIVES(text, "1 3 5");
	sprintf(text, "1\n%0*d\n5\n", LINE_MAX_BYTES + 1, 3);
	FAILS(text, "line 2: '0000");
	HAS(got.result, "...': the line is longer than 4096 bytes");
	sprintf(text, "1\r\n%0*d\r\n5\r\nx", 19 * LINE_MAX_BYTES, 3);
	EXPECT_STREQ("1 5", read_skipping(text));
	HAS(got.notes, ":4: 'x'");
}

TEST(capacity)
{
	const char *const halves = "0-0x7fffffffffffffff\n0x8000000000000000-0xffffffffffffffff";

	GIVES("1-1000", "1-1000");
	GIVES("1-600\n400-1000\n1-1000\n7\n", "1-1000");
	FAILS("1-1000\n0\n", "line 2: by this line the file has more keys than the set's capacity");
	HAS(read_skipping("1-600\n2001-2600\n"), "capacity of 1000");
	HAS(scan(halves, strlen(halves), (struct keyfile){ .capacity = 1ULL << 63 }), "capacity");
}

TEST(skipping_says_little)
{
	static char text[4096] = "ip\n1\n";
	unsigned int notes = 0;

	for (size_t i = 0; i < 500; i++)
		sprintf(text + 5 + 3 * i, "2x\n3");
	EXPECT_STREQ("1 3", read_skipping(text));
	for (const char *c = got.notes; *c; c++)
		notes += *c == '\n';
	EXPECT_EQ(10 + 1 + 1, notes);
	HAS(got.notes, ":12: '2x'");
	HAS(got.notes, "skipped 490 more bad lines");
	HAS(read_skipping("1x\n2x\n"), "no keys");
}

TEST(arguments)
{
	struct range range;

	EXPECT_EQ(NULL, parse_range(" 0x10 - 20 ", &range));
	EXPECT_TRUE(range.first == 16 && range.last == 20);
	HAS(parse_range("1,2", &range), "text follows");
	HAS(parse_range("1 2", &range), "text follows");
	HAS(parse_range("1,000", &range), "ambiguous");
	HAS(parse_range("", &range), "not a decimal");
}

/* Compares with a bitmap, around a base that makes each byte of the keys vary in turn. */
TEST(random_ranges_merge)
{
	uint64_t random = 1;

	for (int round = 0; round < 400; round++) {
		const uint64_t base = (random_next(&random) << 8 * (1 + round % 7)) - CAPACITY / 2;
		static char text[32768], listed[32768];
		char *to_text = text, *to_listed = listed;
		bool present[CAPACITY] = { 0 };

		if (base > UINT64_MAX - CAPACITY)
			continue;
		for (int rows = 1 + random_below(&random, 600); rows; rows--) {
			const uint64_t first = random_below(&random, CAPACITY - 8);
			const uint64_t last = first + random_below(&random, 8);

			to_text += sprintf(to_text, "%" PRIu64 "-%#" PRIx64 "\n", base + first,
					   base + last);
			memset(present + first, true, last - first + 1);
		}
		for (int i = 0; i < CAPACITY; i++) {
			if (present[i] && (!i || !present[i - 1]))
				to_listed += sprintf(to_listed, " %" PRIu64, base + i);
			else if (present[i] && !present[i + 1])
				to_listed += sprintf(to_listed, "-%" PRIu64, base + i);
		}
		GIVES(text, listed + 1);
	}
}

TEST(values)
{
	MAPS("", "");
	MAPS("0 0\n18446744073709551615 18446744073709551615",
	     "0=0 18446744073709551615=18446744073709551615");
	MAPS("0x10 0xfF\n0.0.0.1 0.0.1.0\n2 010\n0.0.0.3/32 4", "1=256 2=10 3=4 16=255");
	MAPS("1,2\n3;4\n5\t6\n  7   8\t\n9 , 10\n11 ; 12\n13" NBSP "14",
	     "1=2 3=4 5=6 7=8 9=10 11=12 13=14");
	MAPS("\"1\",\"2\"\n'3' '4'\n=\"5\";=\"6\"\n7,\" 8 \"", "1=2 3=4 5=6 7=8");
	MAPS("# 1 2\n; 3 4\n5 6 # 7\n8,9#1\n10 11 ; 12\n13,14,,\n15 16,\n,,\n",
	     "5=6 8=9 10=11 13=14 15=16");
	MAPS("1,2,3\n4;5;x\n6\t7\t8\n9 10 a remark\n11 12\tx\n13,14,\"two\n2,3 lines\"",
	     "1=2 4=5 6=7 9=10 11=12 13=14");
	MAPS("1,192.0.2.1", "1=3221225985");
	EXPECT_STREQ("", got.notes);
}

TEST(values_under_titles_and_headers)
{
	MAPS("Hits\nkey,value\n1,2\n" BOM "key,value\n3,4", "1=2 3=4");
	MAPS("2024 report\nkey,value\n1,2", "1=2");
	HAS(got.notes, ":1: '2024 report': skipped as a title");
	MAP_FAILS("2024 report\n1 2", "line 1: '2024 report': bad value");
	MAP_FAILS("key,value\n1,\"2", "line 2: '1,\"2': bad value: the quote is not closed");
	MAP_FAILS("key,value\n", "no keys follow");
	MAP_FAILS("id\tn\tx\n\t7\t8", "line 2: '7\\x098': the first column is empty");
}

TEST(values_or_groups_of_digits)
{
	MAPS("7,100\n8 200\n9,007\n10,300,alice", "7=100 8=200 9=7 10=300");
	MAPS("1,234,5\n6,7,8", "1=234 6=7");
	MAPS("id,n,x\n5,1,234", "5=1");
	MAPS("5 1 234\n6 7 8", "5=1 6=7");
	MAP_FAILS("id,n\n5,1,234", "line 2: '5,1,234': ambiguous");
	MAP_FAILS("id;n\n1,234;5", "line 2: '1,234;5': ambiguous");
}

static const struct mistake map_mistakes[] = {
	{ "5", "no value" }, { "5,", "no value" }, { "5 # 6", "no value" }, { "5,,6", "no value" },
	{ "5;;6", "no value" }, { "5,\"\"", "no value" }, { "0.0.0.5", "no value" },
	{ "5\t\t6", "second column is empty" }, { ",6", "first column is empty" },
	{ "5,x", "bad value: not a decimal" }, { "5 alice", "bad value: not a" },
	{ "5,6x", "bad value: not a decimal" }, { "5\t-\t6", "bad value" },
	{ "5,-6", "negative" }, { "5 -6", "negative" }, { "5 -1", "negative" },
	{ "5\t-6", "negative" }, { "5 18446744073709551616", "past 2^64-1" },
	{ "5,1.5", "bad value: neither" }, { "5,1.2E+10", "spreadsheet" },
	{ "5;1,2E+10", "spreadsheet" },
	{ "5;1,5", "whole number" }, { "5 1,234", "whole number" }, { "5\t1 234", "whole number" },
	{ "5,1,234", "ambiguous" }, { "5 1 234", "ambiguous" }, { "5,\"1,234\"", "ambiguous" },
	{ "5,1" NBSP "234", "ambiguous" }, { "1,234 5", "ambiguous" }, { "1,234;5", "ambiguous" },
	{ "1 234\t5", "ambiguous" }, { "1 234 5", "ambiguous" }, { "1,234,5", "ambiguous" },
	{ "1,000", "ambiguous" }, { "5,10,0.0.1", "octets" },
	{ "5,12 kB", "text follows" }, { "5,\"12 kB\"", "text follows" },
	{ "5,6-9", "text follows" }, { "5-6 7", "not a block or range" },
	{ "0.0.0.0/0 7", "not a block or range" }, { "\"0.0.0.5,6\",7", "more than the key" },
	{ "\"5 -7\",8", "more than the key" },
};

TEST(mistakes_in_a_map)
{
	for (size_t i = 0; i < ARRAY_SIZE(map_mistakes); i++)
		expect_mistake(_metadata, map_mistakes[i], true);
}

/* The indented rows are deferred, and so are added after the rows below them. */
TEST(the_last_row_of_a_key_wins)
{
	static char text[131072], listed[32768];
	char *to_text = text, *to_listed = listed;
	uint64_t random = 1, values[CAPACITY];

	for (int row = 0; row < 8 * CAPACITY; row++) {
		const uint64_t key = row < CAPACITY ? row : random_below(&random, CAPACITY);

		values[key] = random_below(&random, 2000);
		to_text += sprintf(to_text, "%s%" PRIu64 " %" PRIu64 "\n", row % 3 ? "" : "\t", key,
				   values[key]);
	}
	for (int key = 0; key < CAPACITY; key++)
		to_listed += sprintf(to_listed, " %d=%" PRIu64, key, values[key]);
	MAPS(text, listed + 1);
	sprintf(to_text, "%d 1", CAPACITY);
	MAP_FAILS(text, "line 8001: by this line the file has more keys than the set's capacity");
}

static const char *read_columns(const char *text, unsigned int column, unsigned int last)
{
	return scan_text(text, (struct keyfile){ CAPACITY, .column = column, .last_column = last });
}

TEST(chosen_columns)
{
	const struct keyfile map = { CAPACITY, .with_values = true, .column = 2 };

	EXPECT_STREQ("5 7", read_columns("Hosts\nname,id\n\"a, b\",5,1\n# c,6\n,\"7\"\n", 2, 0));
	EXPECT_STREQ("1 3", read_columns("    412 0.0.0.1\n      3 0.0.0.3 # x\n", 2, 0));
	EXPECT_STREQ("5 7 9", read_columns("a b\t5\na;5;1,5\na|7|b\nx, 9 ,y", 2, 0));
	EXPECT_STREQ("1 7", read_columns("1,000\n7,100", 1, 0));
	EXPECT_STREQ("5 7", read_columns("a,5,\"x\ny,6\"\nb,7", 2, 0));
	EXPECT_STREQ("1-3 256-511", read_columns("from,x,to\n1,a,3\n0.0.1.0,b,0.0.1.255", 1, 3));
	EXPECT_STREQ("5=6 7=8", scan_text("name,key,value\na,5,6,x\nb,7,8", map));
	HAS(scan_text("a,5,6\nb,7,", map), "line 2: 'b,7,': the key has no value");
	HAS(read_columns("5\na,7", 2, 0), "line 1: '5': the row has too few columns");
	HAS(read_columns("a,5\nb,,c", 2, 0), "line 2: 'b,,c': the key's column is empty");
	HAS(read_columns("a,5\nb,\"1,000\"", 2, 0), "ambiguous");
	HAS(read_columns("0.0.0.1,a\n0.0.0.2,5", 2, 0), "line 1: '0.0.0.1,a': not a decimal");
	HAS(read_columns("name,id\na\tb,5\nc,7", 2, 0), "line 2: ");
	HAS(read_columns("name,id\n\"a\nb\",5\nc,7", 2, 0), "line 2: ");
	HAS(read_columns("9,5", 1, 2), "ends before");
}

TEST(all_addresses)
{
	const struct keyfile all = { CAPACITY, .all = true };

	EXPECT_STREQ("1 3 8-9", scan_text("{\"a\":[\"0.0.0.1\"]}\nx 0.0.0.3, 0.0.0.8/31", all));
	HAS(scan_text("0.0.0.1\n0.0.0.3 ::1", all), "line 2: '0.0.0.3 ::1': an IPv6 address needs");
	HAS(scan_text("10.0.0.0/8", all), "capacity of 1000");
}

TEST(notes_on_addresses)
{
	GIVES("0.0.0.1 # 0.0.0.2\n0.0.0.3 ; 0.0.0.4\n0.0.1.0/24,5", "1 3 256-511");
	EXPECT_STREQ("", got.notes);
	GIVES("0.0.0.1,a\n\"0.0.0.4\",\"0.0.0.7\"", "1 4");
	HAS(got.notes, ":2: '\"0.0.0.4\",\"0.0.0.7\"': only the first address");
	HAS(got.notes, "--column 1-2");
	EXPECT_STREQ("65536-131071", scan_text("0.1.0.0/16", (struct keyfile){ 65536 }));
	HAS(got.notes, "expand to 65536 keys; a set of --type ip");
	FAILS("10.0.0.0/8", "--type ip");
}

TEST(failed_downloads)
{
	FAILS("429 Too Many Requests\n", "line 1: '429 Too Many Requests': a server's error");
	FAILS("Error\n503 - Slow down", "line 2: '503 - Slow down': a server's error");
	HAS(read_skipping("404 page not found\nSorry."), "a server's error");
	HAS(read_columns("429 Too Many Requests", 1, 0), "a server's error");
	GIVES("200 OK\n404 Not Found", "200 404");
	GIVES("429 # Too Many Requests", "429");
}

TEST(json_is_named_as_the_cause)
{
	static char text[2 * LINE_MAX_BYTES];

	FAILS("{\n  \"a\": [\n    \"0.0.0.1\",\n    \"::1\"\n  ]\n}", "line 1: '{': JSON");
	FAILS("{\"cidr\":\"0.0.1.0/24\"}", "': JSON");
	sprintf(text, "[{\"a\":%*d}]", LINE_MAX_BYTES, 1);
	FAILS(text, "': JSON");
}

TEST(several_files_and_exceptions)
{
	struct keyfile except = { .capacity = UINT64_MAX };
	const struct keyfile set = { CAPACITY, .except = &except };
	const struct keyfile map = { CAPACITY, .with_values = true, .except = &except };

	ASSERT_TRUE(add_file(&except, "0-1\n5\n7-8\n20-0xffffffffffffffff"));
	EXPECT_STREQ("2-4 6 9-19", scan_text("0-0xffffffffffffffff", set));
	EXPECT_EQ(15, got.entries);
	EXPECT_STREQ("3-4 6 10", scan_files(FILES("a\n3-5", "b\n5-7\n10"), set));
	EXPECT_STREQ("2=3 6=1", scan_files(FILES("5 1\n6 1\n2 1", "2 3\n8 8"), map));
	HAS(scan_files(FILES("3", "Not found"), set), "line 1: 'Not found': not a key");
	HAS(scan_files(FILES("1-600", "1001-1600"), (struct keyfile){ CAPACITY }), "capacity");
	keyfile_free(&except);
}

TEST_HARNESS_MAIN
