/* SPDX-License-Identifier: GPL-2.0 */
/* What lookups.c asks of the module. */
#ifndef BENCH_IP_REQUEST_H
#define BENCH_IP_REQUEST_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define IP_PEERS_NAME "conset_ip_peers"

enum structure {
	STRUCTURE_CONSET,
	STRUCTURE_IPSET,
	STRUCTURE_TRIE,
	STRUCTURE_CONSET_MATCH,		/* iptables' "-m conset" */
	STRUCTURE_IPSET_MATCH,		/* iptables' "-m set" */
};

/* An address to look up. It starts as a key of an LPM trie does. */
struct probe {
	__u32 prefix_len;	/* 32 or 128, which tells the family */
	__be32 address[4];
	__u32 listed;		/* the right answer */
};

/**
 * struct lookup_request - checks the answer to each probe, and then times lookups of them all
 * @structure: an enum structure
 * @trie_fd: the BPF map, for STRUCTURE_TRIE
 * @name: the set, for the others
 * @probes: a pointer to probes of one family
 * @nr_probes: how many there are
 * @ns: the least time to go on for; out: the time taken
 * @lookups: out: how many were timed
 * @wrong: out: how many answers were wrong
 */
struct lookup_request {
	__u32 structure;
	__u32 trie_fd;
	char name[32];
	__aligned_u64 probes;
	__aligned_u64 nr_probes;
	__aligned_u64 ns;
	__aligned_u64 lookups;
	__aligned_u64 wrong;
};

#define IP_PEERS_TIME _IOWR('p', 0, struct lookup_request)

#endif
