// SPDX-License-Identifier: GPL-2.0
/* The reader of address files: each kind of feed loads as meant, or is refused with its cause. */
#include "kselftest_harness.h"

#include <zlib.h>

#include "reading.h"

#define IP(...) ((struct keyfile){ .capacity = 100000, .with_addresses = true, __VA_ARGS__ })
#define COLUMNS(first, last) IP(.column = (first), .last_column = (last))

#define GIVES(text, blocks) EXPECT_STREQ(blocks, scan_text(text, IP()))
#define GIVES_WITH(options, text, blocks) EXPECT_STREQ(blocks, scan_text(text, options))
#define FAILS_WITH(options, text, line, cause) \
	expect_error(_metadata, scan_text(text, options), line, cause)
#define FAILS(text, line, cause) FAILS_WITH(IP(), text, line, cause)

static void expect_error(struct __test_metadata *_metadata, const char *result, int line,
			 const char *cause)
{
	char start[32];

	snprintf(start, sizeof(start), "line %d: ", line);
	HAS(result, start);
	HAS(result, cause);
}

TEST(feeds_that_need_no_option)
{
	GIVES("# the shape of a list that starts with reserved blocks\n0.0.0.0/8\n"
	      "10.0.0.0/8\n192.0.2.0/24\n224.0.0.0/3\n",
	      "0.0.0.0/8 10.0.0.0/8 192.0.2.0/24 224.0.0.0/3");
	GIVES("0.0.0.0/0\n",
	      "0.0.0.0/0");
	GIVES("; list, v6\n2001:db8:1::/48 ; X1\n2001:db8::/48 ; X2\n"
	      "2001:db8:1:5::/64 ; X3\n2001:db8:ffff::1/128 ; X4\n",
	      "2001:db8::/47 2001:db8:ffff::1");
	GIVES("192.0.2.0/24,AA,AA-1,Town,\n2001:db8:1::/48,AA,AA-1,Town,\n"
	      "198.51.100.0/25,BB,BB-2,City,\n",
	      "192.0.2.0/24 198.51.100.0/25 2001:db8:1::/48");
	GIVES("::ffff:192.0.2.1\n::ffff:198.51.100.0/120\n203.0.113.9\n",
	      "192.0.2.1 198.51.100.0/24 203.0.113.9");
	GIVES("# top networks\n"
	      "# columns: first, last, prefix, targets, name, country, contact\n"
	      "192.0.2.0\t192.0.2.255\t24\t117\t-\t-\t-\n"
	      "198.51.100.0\t198.51.100.255\t24\t96\tEXAMPLE-NET\tZZ\tnone\n"
	      "203.0.113.0\t203.0.113.255\t24\t41\tOTHER-NET\tZZ\tnone\n",
	      "192.0.2.0/24 198.51.100.0/24 203.0.113.0/24");
	GIVES("192.0.2.0,192.0.2.127,AA\n192.0.2.128,192.0.2.255,BB\n"
	      "198.51.100.0,198.51.100.255,\"Example, Republic of\"\n",
	      "192.0.2.0/24 198.51.100.0/24");
	GIVES("192.0.2.0/255.255.255.0\n198.51.100.0/255.255.255.128\n",
	      "192.0.2.0/24 198.51.100.0/25");
	GIVES("{\"cidr\":\"192.0.2.0/24\",\"sblid\":\"X1\",\"rir\":\"arin\"}\n"
	      "{\"cidr\":\"198.51.100.0/25\",\"sblid\":\"X2\",\"rir\":\"apnic\"}\n"
	      "{\"type\":\"metadata\",\"timestamp\":1700000000,\"records\":2}\n",
	      "192.0.2.0/24 198.51.100.0/25");
	GIVES("First Org:192.0.2.0-192.0.2.255\n"
	      "Second Org, branch: east:198.51.100.0-198.51.100.127\n",
	      "192.0.2.0/24 198.51.100.0/25");
	GIVES("// first list\n192.000.002.000 - 192.000.002.255 , 000 , a\n"
	      "// second list\n203.000.113.000 - 203.000.113.015 , 100 , b\n",
	      "192.0.2.0/24 203.0.113.0/28");
	GIVES("{\n  \"syncToken\": \"1700000000\",\n  \"prefixes\": [\n    {\n"
	      "      \"ip_prefix\": \"192.0.2.0/24\",\n      \"region\": \"north-1\"\n"
	      "    }\n  ],\n  \"ipv6_prefixes\": [\n    {\n"
	      "      \"ipv6_prefix\": \"2001:db8::/40\",\n      \"region\": \"north-1\"\n"
	      "    }\n  ]\n}\n",
	      "192.0.2.0/24 2001:db8::/40");
	GIVES("ExitNode 0000000000000000000000000000000000000001\n"
	      "Published 2024-01-01 10:00:00\nLastStatus 2024-01-01 11:00:00\n"
	      "ExitAddress 192.0.2.1 2024-01-01 11:05:00\n",
	      "192.0.2.1");
	GIVES("# feed\n\"first_seen\",\"ip\",\"port\",\"status\"\n"
	      "\"2024-01-02 10:00:00\",\"192.0.2.1\",\"443\",\"online\"\n"
	      "\"2024-01-03 11:30:00\",\"198.51.100.7\",\"8080\",\"offline\"\n"
	      "# END 2 entries\n",
	      "192.0.2.1 198.51.100.7");
	GIVES("    412 192.0.2.1\n     97 198.51.100.7\n      3 203.0.113.9\n",
	      "192.0.2.1 198.51.100.7 203.0.113.9");
}

TEST(feeds_that_need_an_option)
{
	const char *const spaces =
		"192.0.2.1 198.51.100.7 203.0.113.9\n";
	const char *const nft =
		"table inet filter {\n\tset bad {\n\t\ttype ipv4_addr\n\t\tflags interval\n"
		"\t\telements = { 192.0.2.1, 192.0.2.8/29,\n"
		"\t\t\t     192.0.2.64-192.0.2.70, 198.51.100.0/24,\n"
		"\t\t\t     203.0.113.5, 203.0.113.9 }\n\t}\n}\n";
	const char *const decimal =
		"\"3221225984\",\"3221226239\",\"AA\",\"AAA\",\"FIRST LAND\"\n"
		"\"3325256704\",\"3325256959\",\"BB\",\"BBB\",\"SECOND LAND\"\n";

	FAILS(spaces, 1, "--all");
	GIVES_WITH(IP(.all = true), spaces, "192.0.2.1 198.51.100.7 203.0.113.9");
	FAILS(nft, 5, "--all");
	FAILS_WITH(IP(.skip_bad = true), nft, 5, "--all");
	GIVES_WITH(IP(.all = true), nft,
		   "192.0.2.1 192.0.2.8/29 192.0.2.64/30 192.0.2.68/31 192.0.2.70 198.51.100.0/24 203.0.113.5 203.0.113.9");
	FAILS(decimal, 1, "--column");
	GIVES_WITH(COLUMNS(1, 2), decimal, "192.0.2.0/24 198.51.100.0/24");
}

TEST(feeds_that_mean_more_than_their_addresses)
{
	FAILS("network,prefix_length\n192.0.2.0,24\n198.51.100.0,25\n",
	      2, "prefix length");
	FAILS("192.000.002.000 - 192.000.002.255 , 000 , blocked\n"
	      "198.051.100.000 - 198.051.100.255 , 200 , allowed\n"
	      "203.000.113.000 - 203.000.113.015 , 100 , blocked\n",
	      2, "level");
	FAILS("create bad hash:net family inet hashsize 1024 maxelem 65536 timeout 600 comment\n"
	      "add bad 192.0.2.0/24 timeout 512 comment \"scan\"\n"
	      "add bad 192.0.2.64/26 timeout 0 nomatch\nadd bad 203.0.113.9 timeout 17\n",
	      3, "exception");
	FAILS("2|test|20240101|3|19900101|20240101|+0000\ntest|*|ipv4|*|2|summary\n"
	      "test|AA|asn|64496|1|20100101|allocated\n"
	      "test|AA|ipv4|192.0.2.0|256|20100101|allocated\n"
	      "test|BB|ipv4|198.51.100.0|96|20110101|assigned\n"
	      "test|AA|ipv6|2001:db8::|32|20120101|allocated\n",
	      4, "count of addresses");
	GIVES("create bad hash:net family inet hashsize 1024 maxelem 65536 timeout 600 comment\n"
	      "add bad 192.0.2.0/24 timeout 512 comment \"scan\"\nadd bad 203.0.113.9 timeout 17\n",
	      "192.0.2.0/24 203.0.113.9");
	HAS(got.notes, "timeouts are dropped");
}

TEST(failed_downloads)
{
	FAILS("429 Too Many Requests\n",
	      1, "no address");
	FAILS("<!DOCTYPE html>\n<html><body>\n<h1>Access denied</h1>\n"
	      "<p>Your address: 203.0.113.9</p>\n</body></html>\n",
	      1, "web page");
	FAILS("198.51.100.0/24\n203.0.113.0/25\n192.0.2.0/2",
	      3, "cut short");
	FAILS_WITH(IP(.skip_bad = true), "<h1>No</h1>\n203.0.113.9\n", 1, "web page");
	FAILS_WITH(COLUMNS(1, 0), "429 Too Many Requests\n", 1, "too small");
	FAILS("{\"message\":\"API rate limit exceeded for 203.0.113.9.\"}", 1, "error message");
	FAILS("Access denied.\nClient: 2001:db8::1\n", 2, "error message");
	FAILS("{\"error\": \"not found\"}", 1, "no address");
	FAILS("{\"a\": [\n\"192.0.2.0/24\",\n", 1, "cut short");
	FAILS("{\"a\":\"192.0.2.1\"}\n{\"a\":\"192.0.2.2", 2, "cut short");
	FAILS("set s {\n\telements = { 192.0.2.1,\n", 1, "cut short");
	FAILS("\"a\",\"192.0.2.1\"\n\"b\",\"192.0.2.2", 2, "cut short");
	FAILS("192.0.2.0,192.0.2.255\n198.51.100.0,198.5", 2, "cut short");
	FAILS("192.0.2.1\n198", 2, "not an address");
	GIVES("192.0.2.1 auth error\n", "192.0.2.1");
	GIVES("# nothing today\n", "");
}

static const struct spelling {
	const char *row, *blocks;
} spellings[] = {
	{ "192.000.002.010", "192.0.2.10" }, { "192.0.2.77/24", "192.0.2.0/24" },
	{ "192.0.2.0 / 24", "192.0.2.0/24" }, { "192.0.2.0 \u2013 192.0.2.3", "192.0.2.0/30" },
	{ "192.0.2.1:8080", "192.0.2.1" }, { "192.0.2.1:8080:user:word", "192.0.2.1" },
	{ "[2001:db8::1]:443", "2001:db8::1" }, { "[2001:db8::]/32", "2001:db8::/32" },
	{ "fe80::1%eth0", "fe80::1" }, { "2001:DB8:0:0:0:0:0:1", "2001:db8::1" },
	{ "::", "::" }, { "::/0", "::/0" }, { "ip6:2001:db8::/32", "2001:db8::/32" },
	{ "2001:db8::-2001:db8::ff", "2001:db8::/120" }, { "fe80::-fe80::1", "fe80::/127" },
	{ "http://192.0.2.1/24", "192.0.2.1" }, { "http://a@192.0.2.1:81/b.sh", "192.0.2.1" },
	{ "192.0.2.1,https://example.com/192.0.2.1/about", "192.0.2.1" },
	{ "deny 192.0.2.0/24;", "192.0.2.0/24" }, { "- 192.0.2.1", "192.0.2.1" },
	{ "-A INPUT -s 192.0.2.1/32 -j DROP", "192.0.2.1" }, { "ALL: 192.0.2.1", "192.0.2.1" },
	{ "add list=bad address=192.0.2.0/24", "192.0.2.0/24" },
	{ "<IpRange Subnet=\"192.0.2.0/24\" />", "192.0.2.0/24" },
	{ "2024;192.0.2.1;x", "192.0.2.1" }, { "192.0.2.1#4#2#198.51.100.1", "192.0.2.1" },
	{ "192.0.2.1 // was 192.0.2.9", "192.0.2.1" }, { "192.0.2.1 ; 192.0.2.9", "192.0.2.1" },
	{ "Pool #2:192.0.2.0-192.0.2.3", "192.0.2.0/30" },
	{ "Cafe 2001:192.0.2.0-192.0.2.3", "192.0.2.0/30" },
	{ "Wow!! Accept Inc:192.0.2.0-192.0.2.3", "192.0.2.0/30" },
	{ "192.0.2.1,0.95,37.75,-97.8", "192.0.2.1" },
	{ "192.0.2.1,1.2.0.192.in-addr.arpa", "192.0.2.1" },
	{ "192.0.2.1 - - [21/Dec/2026:10:00:00 +0000] \"GET / HTTP/1.1\"", "192.0.2.1" },
	{ "Jan 5 10:00:00 sshd[7]: closed by 2001:db8::1: bye", "2001:db8::1" },
	{ "00:00:5e:00:53:01 seen at 192.0.2.1.", "192.0.2.1" },
	{ "192.0.2.0/24 598s", "192.0.2.0/24" }, { "192.0.2.0 24s", "192.0.2.0" },
	{ "192.0.2.0-192.0.2.3 forever", "192.0.2.0/30" },
	{ "\ufeff\u00a0192.0.2.1\u200b\r", "192.0.2.1" },
};

TEST(an_address_is_wherever_it_stands)
{
	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		GIVES(spellings[i].row, spellings[i].blocks);
}

TEST(structure_is_skipped)
{
	GIVES("15.1.2024 export, version 1.2.3\n[hosts]\nstd::bad\n192.0.2.1\nexample.com\n"
	      "Made in 0.5 s\n192.0.2.2.example.com\n", "192.0.2.1");
	HAS(got.notes, "skipped 6 rows with no address");
	GIVES("% 192.0.2.2\n\"# 192.0.2.3\",\n/* 192.0.2.4\n192.0.2.5 */ 192.0.2.1\n", "192.0.2.1");
	GIVES("acl bad { # from 192.0.2.2\n\t192.0.2.1;\n};\n", "192.0.2.1");
	HAS(got.notes, "the address is in a comment");
}

static const struct spelling mistakes[] = {
	{ "192.0.2.256", "over 255" }, { "192.0.2", "four octets" }, { "192.0", "four octets" },
	{ "192.0.2.", "four octets" }, { "192.0.2.1.5", "four octets" },
	{ "192.0.2.x", "four octets" }, { "192.0.*.*", "four octets" }, { "10.*", "four octets" },
	{ "l92.0.2.1", "four octets" }, { "192.0.2.1O", "four octets" },
	{ "x,192.0.2,y", "four octets" }, { "192[.]0[.]2[.]1", "brackets" },
	{ "192,0,2,1", "not an address" }, { "3221225985", "not an address" },
	{ "3221225985,x", "not an address" }, { "192.0.2.1\u200b5", "invisible" },
	{ "192.0.2.0/33", "0 to 32" }, { "192.0.2.0/", "must follow" },
	{ "192.0.2.0/24x", "must follow" }, { "192.0.2.0/255.0.255.0", "netmask" },
	{ "192.0.2.9-192.0.2.1", "ends before" }, { "192.0.2.1-9", "whole address" },
	{ "192.0.2.1-", "whole address" }, { "192.0.2.1 - 9", "whole address" },
	{ "192.0.2.1 - 192.0.2.256,x", "over 255" }, { "192.0.2.1-2001:db8::1", "both IPv4" },
	{ "192.0.2.0,192.0.2,x", "four octets" }, { "192.0.2.256,192.0.3.0", "over 255" },
	{ "2001:db8::g", "IPv6" }, { "2001:dg8:1::5", "IPv6" }, { "2OO1:db8::1", "IPv6" },
	{ "2001:db8:1", "IPv6" }, { "2001::1::2", "IPv6" }, { "2001:db8::/129", "0 to 128" },
	{ "2001:db8:1:2:3:4:5:6:7", "IPv6" }, { "2001:db8::/3", "cut short" },
};

TEST(damaged_addresses)
{
	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++) {
		char text[128];

		snprintf(text, sizeof(text), "::1\n%s\n::3\n", mistakes[i].row);
		FAILS(text, 2, mistakes[i].blocks);
		GIVES_WITH(IP(.skip_bad = true), text, "::1 ::3");
		HAS(got.notes, mistakes[i].blocks);
	}
	FAILS_WITH(IP(.all = true), "192.0.2.1 and 192.0.2.256", 1, "over 255");
	FAILS_WITH(IP(.skip_bad = true), "192.0.2.256\n", 1, "bad lines and no address");
}

TEST(two_addresses_on_a_row)
{
	GIVES("192.0.2.1,192.0.2.1\n224.0.0.0,255.255.255.255\n::2,::3\n10.0.0.1\n",
	      "10.0.0.1 192.0.2.1 224.0.0.0/3 ::2/127");
	HAS(got.notes, "read as a first and a last address");
	GIVES("10.0.0.0 255.255.255.255\n192.0.2.0 netmask 255.255.255.0\n198.51.100.0 0.0.0.127\n",
	      "10.0.0.0 192.0.2.0/24 198.51.100.0/25");
	GIVES("192.0.2.1 255.255.255.255\n", "192.0.2.1");
	GIVES("0.0.0.0,255.255.255.255\n", "0.0.0.0/0");
	GIVES("from 192.0.2.0 to 192.0.2.3\n", "192.0.2.0/30");

	FAILS("192.0.2.0,192.0.2.3\n192.0.2.9,192.0.2.8\n", 2, "several addresses");
	FAILS("192.0.2.0,192.0.2.3\n198.51.100.0,255.255.255.0\n", 2, "several addresses");
	FAILS("192.0.2.1,198.51.100.7\n", 1, "several addresses");
	FAILS("192.0.2.1,2001:db8::1\n", 1, "several addresses");
	FAILS("192.0.2.0/25,192.0.2.200\n", 1, "several addresses");
	FAILS("SRC=192.0.2.1 DST=192.0.2.9\n", 1, "several addresses");
	FAILS("192.0.2.1 -> 192.0.2.9\n", 1, "several addresses");
	FAILS("elements = { 192.0.2.1, 192.0.2.9 }\n", 1, "several addresses");
	FAILS("[192.0.2.1, 192.0.2.9]\n", 1, "several addresses");
}

TEST(json_reads_the_same_on_one_line_or_many)
{
	GIVES("{\"v\":\"1.2.3\",\"a\":[\"192.0.2.1\",\"192.0.2.9\"],\"b\":[\"2001:db8::\\/32\"]}",
	      "192.0.2.1 192.0.2.9 2001:db8::/32");
	GIVES("[{\"p\":\"192.0.2.0/24\",\"n\":\"a \\\"}\\\" # b\"},{\"p\":\"::1\",\"n\":[80,443]}]",
	      "192.0.2.0/24 ::1");
	GIVES("[{\n\"start\": \"192.0.2.0\",\n\"end\": \"192.0.2.3\"\n}]", "192.0.2.0/30");
	GIVES("[[\"192.0.2.0\",\"192.0.2.3\"],[\"::2\",\"::3\"]]", "192.0.2.0/30 ::2/127");
	FAILS("[{\n\"ip\": \"192.0.2.1\",\n\"by\": \"192.0.2.9\"\n}]", 2, "several addresses");
	FAILS("[{\n\"ip\": \"192.0.2.0\",\n\"bits\": 24\n}]", 2, "prefix length");
	FAILS("[\n\"192.0.2.1\",\n\"192.0.2\"\n]", 3, "four octets");
}

TEST(a_line_may_be_long)
{
	static char text[1 << 20];
	char *end = stpcpy(text, "[\"::1\"");

	for (int i = 0; i < 65536; i++)
		end += sprintf(end, ",\"10.0.%d.%d\"", i >> 8, i & 255);
	stpcpy(end, "]");
	GIVES(text, "10.0.0.0/16 ::1");
	EXPECT_EQ(65537, got.entries);
}

TEST(nothing_that_changes_a_meaning_is_dropped)
{
	static const char *const exceptions[] = {
		"!192.0.2.1", "-192.0.2.1", "-A X ! -s 192.0.2.1", "ip saddr != 192.0.2.1",
		"not 192.0.2.1", "except 192.0.2.1", "192.0.2.1 nomatch", "@@||192.0.2.1^",
	};

	for (size_t i = 0; i < ARRAY_SIZE(exceptions); i++) {
		FAILS_WITH(IP(.all = true, .skip_bad = true), exceptions[i], 1, "--except");
		FAILS_WITH(COLUMNS(1, 0), exceptions[i], 1, "--except");
	}
	FAILS("allow 192.0.2.1;\ndeny 192.0.2.0/24;\n", 1, "against the others");
	FAILS("192.0.2.0/24, drop\n192.0.2.1, accept\n", 2, "against the others");
	FAILS("add s 192.0.2.0/24\ndel s 192.0.2.1\n", 2, "against the others");
	FAILS("deny:\n- 192.0.2.0/24\nallow:\n- 192.0.2.1\n", 4, "against the others");
	FAILS("{\"deny\":[\"::/0\"],\"allow\":[\"::1\"]}", 1, "against the others");
	FAILS("create s bitmap:ip range 192.0.2.0-192.0.2.255\nadd s 192.0.2.1\n", 1, "against");
	FAILS("192.0.2.0,AA,24\n203.0.113.9,AA,32\n", 1, "prefix length");
	FAILS("48 2001:db8::\n", 1, "prefix length");
	FAILS("address,prefix_len\n192.0.2.77,24\n", 2, "prefix length");
	FAILS("start: 192.0.2.0\nend: 192.0.2.255\n", 2, "end of a range");
	FAILS("192.0.2.0 , 192.0.2.255 , 200 , x\n", 1, "level");

	GIVES("allow 192.0.2.1;\nallow ::1;\ndeny all;\n", "192.0.2.1 ::1");
	GIVES("192.0.2.0\t8\n192.0.2.9\t24\n192.0.2.77\t3\n", "192.0.2.0 192.0.2.9 192.0.2.77");
	GIVES("192.0.2.0,192.0.2.3,174,a\n192.0.2.4,192.0.2.7,64496,b\n", "192.0.2.0/29");
	GIVES("::1,MX,Playa del Carmen\n::3\tPERMIT LTD\nCasa del Sol:::5\n::7\n",
	      "::1 ::3 ::5 ::7");
	GIVES("192.0.2.4,4444\n192.0.2.16,8080\n", "192.0.2.4 192.0.2.16");
	GIVES_WITH(COLUMNS(1, 0), "192.0.2.0,24\n", "192.0.2.0");
}

TEST(chosen_columns)
{
	GIVES_WITH(COLUMNS(2, 0), "src,dst\n192.0.2.1,198.51.100.7:80\n::1,\"::2/127\"\n",
		   "198.51.100.7 ::2/127");
	GIVES_WITH(COLUMNS(1, 3), "192.0.2.0\tx y\t192.0.2.3\n::2\t\t::3\n",
		   "192.0.2.0/30 ::2/127");
	GIVES_WITH(COLUMNS(1, 2), "192.0.2.0|255.255.255.0|192.0.2.1\n", "192.0.2.0/24");
	GIVES_WITH(COLUMNS(1, 0), "3221225985\n", "192.0.2.1");
	GIVES_WITH(COLUMNS(1, 2),
		   "from,to\n0,16777215\n281473902969344,281473902969599\n"
		   "42540766411282592856903984951653826560,42540766411282592856903984951653826561\n",
		   "0.0.0.0/8 192.0.2.0/24 2001:db8::/127");
	FAILS_WITH(COLUMNS(2, 0), "192.0.2.1,443\n", 1, "too small");
	FAILS_WITH(COLUMNS(2, 0), "192.0.2.1,x\n", 1, "holds no address");
	FAILS_WITH(COLUMNS(2, 0), "a,::1\n192.0.2.1\n", 2, "too few columns");
	FAILS_WITH(COLUMNS(2, 0), "a,::1 ::2\n", 1, "several addresses");
	FAILS_WITH(COLUMNS(1, 0), "3.22123E+09,x\n", 1, "spreadsheet");
	FAILS_WITH(COLUMNS(1, 0), "\"3,221,225,985\",x\n", 1, "digits together");
	FAILS_WITH(COLUMNS(1, 2), "NaN,3221225985\n", 1, "holds no address");
	FAILS_WITH(COLUMNS(1, 2), "192.0.2.0,256\n", 1, "not a first and a last");
	FAILS_WITH(COLUMNS(1, 2), "192.0.2.9,192.0.2.1\n", 1, "not a first and a last");
	FAILS_WITH(COLUMNS(1, 2), "3221225985,3221225984\n", 1, "ends before");
}

TEST(several_files_and_exceptions)
{
	struct keyfile except = IP(), small = IP();

	ASSERT_TRUE(add_file(&except, "192.0.2.64/26\n::/1\n"));
	EXPECT_STREQ("192.0.2.0/26 192.0.2.128/25 8000::/1",
		     scan_files(FILES("192.0.2.0 192.0.2.127\n",
				      "192.0.2.128 255.255.255.128\n::/0"),
				IP(.except = &except)));
	EXPECT_EQ(3, got.entries);
	GIVES_WITH(IP(.except = &except), "192.0.2.65", "");
	EXPECT_EQ(0, got.entries);
	HAS(scan_files(FILES("::1", "Not found"), IP()), "no address");
	keyfile_free(&except);

	small.capacity = 2;
	GIVES_WITH(small, "::2\n::4\n::6\n::3", "::2/127 ::4 ::6");
	FAILS_WITH(small, "::2\n::4\n::6\n", 3, "more ranges than the set's capacity of 2");
}

/* Appends one gzip member to the @len bytes at @out, and returns the new length. */
static size_t pack(const char *text, unsigned char *out, size_t len, size_t size)
{
	z_stream stream = {
		.next_in = (unsigned char *)text, .avail_in = strlen(text),
		.next_out = out + len, .avail_out = size - len,
	};

	deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
	deflate(&stream, Z_FINISH);
	deflateEnd(&stream);
	return len + stream.total_out;
}

TEST(gzip)
{
	static unsigned char packed[1 << 18];
	static char text[1 << 20];
	const size_t first = pack("192.0.2.0/24\n", packed, 0, sizeof(packed));
	const size_t both = pack("::1\n", packed, first, sizeof(packed));
	char *end = text;
	size_t len;

	EXPECT_STREQ("192.0.2.0/24 ::1", scan(packed, both, IP()));
	for (size_t cut = 2; cut < both; cut++)
		if (cut != first)
			HAS(scan(packed, cut, IP(.skip_bad = true)), "gzip data is cut short");
	packed[first] ^= 1;
	HAS(scan(packed, both, IP()), "gzip data is damaged");

	for (int i = 0; i < 65536; i++)
		end += sprintf(end, "10.0.%d.%d\n", i >> 8, i & 255);
	len = pack(text, packed, 0, sizeof(packed));
	EXPECT_STREQ("10.0.0.0/16", scan(packed, len, IP()));
	for (size_t at = 100; at < len; at += len / 5) {
		packed[at] ^= 0x10;
		HAS(scan(packed, len, IP()), "the gzip data is");
		packed[at] ^= 0x10;
	}
}

TEST_HARNESS_MAIN
