// SPDX-License-Identifier: GPL-2.0
/*
 * usage: lookups ipv4|ipv6 ROUNDS PROBES MS [match]
 *
 * Has the module time each subject on the blocks in the file of that name, and prints
 * "lookup FAMILY,WORKLOAD SUBJECT ROUND NS". The ip set "conset" and the ipsets "SUBJECT-FAMILY"
 * must hold those blocks already. With "match", it times those sets' iptables matches instead,
 * on the same addresses, and the lines start with that word.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/bpf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "blocks.h"
#include "common/fatal.h"
#include "common/random.h"
#include "kmod/request.h"

#define MOST_TRIES 100000

struct subject {
	const char *name;
	enum structure structure;
};

struct workload {
	const char *name;
	__uint128_t (*draw)(const struct block_list *list, uint64_t *random);
};

struct contest {
	const char *what;
	const struct subject *subjects;
	size_t nr_subjects;
	const char *family;
	struct block_list list;
	int device;
	struct lookup_request request;
	struct probe *probes;
};

static const struct subject lookups[] = {
	{ "conset", STRUCTURE_CONSET },
	{ "hash:net", STRUCTURE_IPSET },
	{ "hash:net-roomy", STRUCTURE_IPSET },
	{ "lpm-trie", STRUCTURE_TRIE },
};

static const struct subject matches[] = {
	{ "conset", STRUCTURE_CONSET_MATCH },
	{ "hash:net", STRUCTURE_IPSET_MATCH },
	{ "hash:net-roomy", STRUCTURE_IPSET_MATCH },
};

static __uint128_t draw_within(__uint128_t address, unsigned int prefix_len, uint64_t *random)
{
	const __uint128_t high = random_next(random), mask = host_mask(prefix_len);

	return (address & ~mask) | ((high << 64 | random_next(random)) & mask);
}

static const struct block *draw_block(const struct block_list *list, uint64_t *random)
{
	return &list->blocks[random_below(random, list->count)];
}

static __uint128_t draw_hit(const struct block_list *list, uint64_t *random)
{
	const struct block *block = draw_block(list, random);

	return draw_within(block->first, block->prefix_len, random);
}

/* An address in the block, 256 times as large, around a listed one. */
static __uint128_t draw_near(const struct block_list *list, uint64_t *random)
{
	const struct block *block = draw_block(list, random);

	return draw_within(block->first, block->prefix_len > 8 ? block->prefix_len - 8 : 0, random);
}

/* Any IPv4 address, or any in IPv6's global unicast space, 2000::/3. */
static __uint128_t draw_any(const struct block_list *list, uint64_t *random)
{
	return draw_within((__uint128_t)1 << 125, list->bits == 32 ? 0 : 3, random);
}

static __uint128_t draw_miss(const struct block_list *list, uint64_t *random,
			     __uint128_t (*draw)(const struct block_list *list, uint64_t *random))
{
	for (int i = 0; i < MOST_TRIES; i++) {
		const __uint128_t address = draw(list, random);

		if (!is_listed(list, address))
			return address;
	}
	die("the list leaves too few addresses to miss");
}

static __uint128_t draw_near_miss(const struct block_list *list, uint64_t *random)
{
	return draw_miss(list, random, draw_near);
}

static __uint128_t draw_far_miss(const struct block_list *list, uint64_t *random)
{
	return draw_miss(list, random, draw_any);
}

static __uint128_t draw_mixed(const struct block_list *list, uint64_t *random)
{
	return random_below(random, 2) ? draw_hit(list, random) : draw_near_miss(list, random);
}

static const struct workload workloads[] = {
	{ "mixed", draw_mixed },
	{ "hits", draw_hit },
	{ "near-misses", draw_near_miss },
	{ "far-misses", draw_far_miss },
};

static int call_bpf(enum bpf_cmd command, union bpf_attr *attr)
{
	const int result = (int)syscall(SYS_bpf, command, attr, sizeof(*attr));

	if (result < 0)
		die("bpf: %s", strerror(errno));
	return result;
}

/* Its values are single bytes, the least that it allows. */
static int create_trie(const struct block_list *list)
{
	const size_t key_size = sizeof(uint32_t) + list->bits / 8;
	char *keys = xcalloc(list->count, key_size), *values = xcalloc(list->count, 1);
	union bpf_attr attr;
	int fd;

	for (size_t i = 0; i < list->count; i++) {
		struct probe key = { list->blocks[i].prefix_len };

		store_address(key.address, list->blocks[i].first);
		memcpy(keys + i * key_size, &key, key_size);
	}

	memset(&attr, 0, sizeof(attr));
	attr.map_type = BPF_MAP_TYPE_LPM_TRIE;
	attr.key_size = key_size;
	attr.value_size = 1;
	attr.max_entries = list->count;
	attr.map_flags = BPF_F_NO_PREALLOC;
	fd = call_bpf(BPF_MAP_CREATE, &attr);

	memset(&attr, 0, sizeof(attr));
	attr.batch.map_fd = fd;
	attr.batch.keys = (uintptr_t)keys;
	attr.batch.values = (uintptr_t)values;
	attr.batch.count = list->count;
	call_bpf(BPF_MAP_UPDATE_BATCH, &attr);
	free(keys);
	free(values);
	return fd;
}

/* Returns the nanoseconds that a lookup takes. */
static double time_subject(const struct contest *contest, const struct subject *subject)
{
	struct lookup_request request = contest->request;

	request.structure = subject->structure;
	if (subject->structure == STRUCTURE_IPSET || subject->structure == STRUCTURE_IPSET_MATCH)
		snprintf(request.name, sizeof(request.name), "%s-%s", subject->name,
			 contest->family);
	else
		snprintf(request.name, sizeof(request.name), "%s", subject->name);
	if (ioctl(contest->device, IP_PEERS_TIME, &request))
		die("%s: %s", subject->name, strerror(errno));
	if (request.wrong)
		die("%s gave %llu wrong answers for %s", subject->name, request.wrong,
		    contest->family);
	return (double)request.ns / (double)request.lookups;
}

static void play_round(const struct contest *contest, const struct workload *workload,
		       unsigned int round)
{
	uint64_t random = round;

	for (size_t i = 0; i < contest->request.nr_probes; i++) {
		const __uint128_t address = workload->draw(&contest->list, &random);
		struct probe *probe = &contest->probes[i];

		probe->prefix_len = contest->list.bits;
		store_address(probe->address, address);
		probe->listed = is_listed(&contest->list, address);
	}
	/* No subject is always first. */
	for (size_t i = 0; i < contest->nr_subjects; i++) {
		const size_t turn = (round + i) % contest->nr_subjects;
		const struct subject *subject = &contest->subjects[turn];

		printf("%s %s,%s %s %u %.2f\n", contest->what, contest->family, workload->name,
		       subject->name, round, time_subject(contest, subject));
	}
}

int main(int argc, char **argv)
{
	struct contest contest = { "lookup", lookups, ARRAY_SIZE(lookups) };
	unsigned long rounds;

	if (argc == 6 && !strcmp(argv[5], "match"))
		contest = (struct contest){ "match", matches, ARRAY_SIZE(matches) };
	else if (argc != 5)
		die("usage: lookups ipv4|ipv6 ROUNDS PROBES MS [match]");
	contest.family = argv[1];
	rounds = strtoul(argv[2], NULL, 10);
	contest.request.nr_probes = strtoul(argv[3], NULL, 10);
	contest.request.ns = strtoull(argv[4], NULL, 10) * 1000000;

	contest.device = open("/dev/" IP_PEERS_NAME, O_RDWR);
	if (contest.device < 0)
		die("/dev/" IP_PEERS_NAME ": %s", strerror(errno));
	contest.list = read_blocks(contest.family);
	contest.request.trie_fd = create_trie(&contest.list);
	contest.probes = xcalloc(contest.request.nr_probes, sizeof(*contest.probes));
	contest.request.probes = (uintptr_t)contest.probes;

	for (size_t i = 0; i < ARRAY_SIZE(workloads); i++)
		for (unsigned int round = 1; round <= rounds; round++)
			play_round(&contest, &workloads[i], round);
	free(contest.probes);
	free(contest.list.blocks);
	return 0;
}
