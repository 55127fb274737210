// SPDX-License-Identifier: GPL-2.0
/* An XDP program that drops the packets whose source is in an ip set. conset-xdp loads it. */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include <bpf/bpf_endian.h>
#include <conset_bpf.h>

#define VLAN_TAG_SIZE 4
#define MAX_VLAN_TAGS 2

struct blocklist {
	const struct bpf_conset __kptr * set;
	__u64 handle;
};

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct blocklist);
} blocklist SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u64);
} dropped SEC(".maps");

static void *value_in(void *map)
{
	const __u32 zero = 0;

	return bpf_map_lookup_elem(map, &zero);
}

/* The loader runs this once, with the set's name. */
SEC("syscall")
int open_blocklist(const struct conset_name *arg)
{
	struct blocklist *list = value_in(&blocklist);
	struct conset_name name = *arg;
	struct bpf_conset *set;
	int err = -1;

	if (!list)
		return err;
	set = bpf_conset_open(name.name, sizeof(name.name), CONSET_TYPE_IP, &err);
	if (!set)
		return err;
	list->handle = bpf_conset_handle(set);
	set = bpf_kptr_xchg(&list->set, set);
	if (set)
		bpf_conset_release(set);
	return 0;
}

static __always_inline int is_vlan(__be16 protocol)
{
	return protocol == bpf_htons(ETH_P_8021Q) || protocol == bpf_htons(ETH_P_8021AD);
}

static __always_inline int is_blocked(__u64 handle, const void *frame, const void *end)
{
	const __be16 *protocol = frame + offsetof(struct ethhdr, h_proto);
	const struct ipv6hdr *v6;
	const struct iphdr *v4;

	for (int tags = 0;; tags++) {
		if ((const void *)(protocol + 1) > end)
			return 0;
		if (tags == MAX_VLAN_TAGS || !is_vlan(*protocol))
			break;
		protocol += VLAN_TAG_SIZE / sizeof(*protocol);
	}
	v4 = (const void *)(protocol + 1);
	v6 = (const void *)(protocol + 1);
	if (*protocol == bpf_htons(ETH_P_IP) && (const void *)(v4 + 1) <= end)
		return bpf_conset_contains_v4(handle, v4->saddr) == 1;
	if (*protocol == bpf_htons(ETH_P_IPV6) && (const void *)(v6 + 1) <= end)
		return bpf_conset_contains_v6(handle, &v6->saddr, sizeof(v6->saddr)) == 1;
	return 0;
}

/* It reads only the first buffer of a frame, so it can accept jumbo frames, which have several. */
SEC("xdp.frags")
int conset_drop(const struct xdp_md *xdp)
{
	const struct blocklist *list = value_in(&blocklist);
	const void *frame = (void *)(long)xdp->data, *end = (void *)(long)xdp->data_end;
	__u64 *count;

	if (!list || !is_blocked(list->handle, frame, end))
		return XDP_PASS;
	count = value_in(&dropped);
	if (count)
		++*count;
	return XDP_DROP;
}

char licence[] SEC("license") = "GPL";
