// SPDX-License-Identifier: GPL-2.0
/*
 * Times lookups of single addresses in an ip set, an ipset or a BPF LPM trie that exists,
 * directly or through the set's iptables match.
 */
#include <linux/bpf.h>
#include <linux/conset_ip.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/netfilter/ipset/ip_set.h>
#include <uapi/linux/netfilter/xt_conset.h>
#include <uapi/linux/netfilter/xt_set.h>

#include "request.h"

/* The revision of "-m set" that iptables picks, which is the newest. */
#define SET_REVISION 4

/* ipset and the matches take the address from a packet, in which nothing else changes. */
struct packet_query {
	struct sk_buff *packet;
	struct xt_action_param rule;
	/* Only for an ipset that is tested without its match: */
	struct ip_set *set;
	struct ip_set_adt_opt options;
};

typedef bool lookup_fn(void *set, struct probe *probe);

static bool in_conset_v4(void *set, struct probe *probe)
{
	return conset_ip_contains_v4(set, probe->address[0]);
}

static bool in_conset_v6(void *set, struct probe *probe)
{
	return conset_ip_contains_v6(set, (struct in6_addr *)probe->address);
}

/* What ip_set_test() calls, once it has found the set and checked its family. */
static __always_inline bool in_ipset(struct packet_query *query)
{
	return query->set->variant->kadt(query->set, query->packet, &query->rule, IPSET_TEST,
					 &query->options) > 0;
}

/* What a table calls for each match of a rule. */
static __always_inline bool matches(struct packet_query *query)
{
	return query->rule.match->match(query->packet, &query->rule);
}

static struct packet_query *with_source_v4(struct packet_query *query, struct probe *probe)
{
	ip_hdr(query->packet)->saddr = probe->address[0];
	return query;
}

static struct packet_query *with_source_v6(struct packet_query *query, struct probe *probe)
{
	ipv6_hdr(query->packet)->saddr = *(struct in6_addr *)probe->address;
	return query;
}

static bool in_ipset_v4(void *query, struct probe *probe)
{
	return in_ipset(with_source_v4(query, probe));
}

static bool in_ipset_v6(void *query, struct probe *probe)
{
	return in_ipset(with_source_v6(query, probe));
}

static bool matches_v4(void *query, struct probe *probe)
{
	return matches(with_source_v4(query, probe));
}

static bool matches_v6(void *query, struct probe *probe)
{
	return matches(with_source_v6(query, probe));
}

/* What a BPF program's bpf_map_lookup_elem() calls. */
static bool in_trie(void *set, struct probe *probe)
{
	struct bpf_map *map = set;

	return map->ops->map_lookup_elem(map, probe);
}

/* Inlined, so that @lookup is too. A packet's hook runs in an RCU section, and so does this. */
static __always_inline u64 count_wrong(lookup_fn *lookup, void *set, struct probe *probes,
				       u64 count)
{
	u64 wrong = 0;

	rcu_read_lock();
	for (u64 i = 0; i < count; i++)
		wrong += lookup(set, &probes[i]) != probes[i].listed;
	rcu_read_unlock();
	cond_resched();
	return wrong;
}

static __always_inline void time_lookups(lookup_fn *lookup, void *set, struct probe *probes,
					 struct lookup_request *request)
{
	const u64 least_ns = request->ns;
	u64 start;

	/* The first pass warms the caches. */
	request->wrong = count_wrong(lookup, set, probes, request->nr_probes);
	request->lookups = 0;
	start = ktime_get_ns();
	do {
		request->wrong += count_wrong(lookup, set, probes, request->nr_probes);
		request->lookups += request->nr_probes;
		request->ns = ktime_get_ns() - start;
	} while (request->ns < least_ns && !fatal_signal_pending(current));
}

static bool is_ipv4(const struct probe *probe)
{
	return probe->prefix_len == 32;
}

static u8 family_of(const struct probe *probe)
{
	return is_ipv4(probe) ? NFPROTO_IPV4 : NFPROTO_IPV6;
}

static struct sk_buff *make_packet(void)
{
	struct sk_buff *packet = alloc_skb(sizeof(struct ipv6hdr), GFP_KERNEL);

	if (packet) {
		skb_put_zero(packet, sizeof(struct ipv6hdr));
		skb_reset_network_header(packet);
	}
	return packet;
}

static int time_conset(struct probe *probes, struct lookup_request *request)
{
	struct conset_ip *set = conset_ip_open(request->name, GLOBAL_ROOT_UID);

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (is_ipv4(probes))
		time_lookups(in_conset_v4, set, probes, request);
	else
		time_lookups(in_conset_v6, set, probes, request);
	conset_ip_put(set);
	return 0;
}

static ip_set_id_t get_ipset(const char *name, struct ip_set **set)
{
	struct {
		struct nlattr header;
		char name[IPSET_MAXNAMELEN];
	} attribute = { .header.nla_len = nla_attr_size(strlen(name) + 1) };

	strscpy(attribute.name, name, sizeof(attribute.name));
	return ip_set_get_byname(&init_net, &attribute.header, set);
}

static int time_ipset(struct probe *probes, struct lookup_request *request)
{
	struct packet_query query = { .options = {
		.family = family_of(probes),
		.dim = IPSET_DIM_ONE,
		.flags = IPSET_DIM_ONE_SRC,
		.ext.timeout = IPSET_NO_TIMEOUT,
	} };
	const ip_set_id_t index = get_ipset(request->name, &query.set);
	int err = -EINVAL;

	if (index == IPSET_INVALID_ID)
		return -ESRCH;
	if (strcmp(query.set->type->name, "hash:net") || query.set->family != query.options.family)
		goto put;
	err = -ENOMEM;
	query.packet = make_packet();
	if (!query.packet)
		goto put;

	if (is_ipv4(probes))
		time_lookups(in_ipset_v4, &query, probes, request);
	else
		time_lookups(in_ipset_v6, &query, probes, request);
	consume_skb(query.packet);
	err = 0;
put:
	ip_set_put_byindex(&init_net, index);
	return err;
}

/* Sets a match up with @info as a table does for a rule in INPUT, times it, and takes it down. */
static int time_match(const char *name, u8 revision, void *info, size_t size,
		      struct probe *probes, struct lookup_request *request)
{
	const u8 family = family_of(probes);
	const struct xt_match *match = xt_request_find_match(family, name, revision);
	const struct nf_hook_state hook = {
		.net = &init_net, .hook = NF_INET_LOCAL_IN, .pf = family,
	};
	struct packet_query query = {
		.rule = { .match = match, .matchinfo = info, .state = &hook },
	};
	struct xt_mtchk_param check = {
		.net = &init_net, .match = match, .matchinfo = info, .family = family,
		.table = "filter", .hook_mask = BIT(hook.hook),
	};
	const struct xt_mtdtor_param destroy = {
		.net = &init_net, .match = match, .matchinfo = info, .family = family,
	};
	int err;

	if (IS_ERR(match))
		return PTR_ERR(match);
	query.packet = make_packet();
	err = query.packet ? xt_check_match(&check, XT_ALIGN(size), 0, false) : -ENOMEM;
	if (!err) {
		if (is_ipv4(probes))
			time_lookups(matches_v4, &query, probes, request);
		else
			time_lookups(matches_v6, &query, probes, request);
		match->destroy(&destroy);
	}
	consume_skb(query.packet);
	module_put(match->me);
	return err;
}

static int time_conset_match(struct probe *probes, struct lookup_request *request)
{
	struct xt_conset_info info = {};

	strscpy(info.name, request->name, sizeof(info.name));
	return time_match("conset", 0, &info, sizeof(info), probes, request);
}

static int time_ipset_match(struct probe *probes, struct lookup_request *request)
{
	struct ip_set *set;
	struct xt_set_info_match_v4 info = { .match_set = {
		.index = get_ipset(request->name, &set),
		.dim = IPSET_DIM_ONE,
		.flags = IPSET_DIM_ONE_SRC,
	} };
	int err;

	if (info.match_set.index == IPSET_INVALID_ID)
		return -ESRCH;
	err = time_match("set", SET_REVISION, &info, sizeof(info), probes, request);
	ip_set_put_byindex(&init_net, info.match_set.index);
	return err;
}

static int time_trie(struct probe *probes, struct lookup_request *request)
{
	struct bpf_map *map = bpf_map_get(request->trie_fd);
	int err = -EINVAL;

	if (IS_ERR(map))
		return PTR_ERR(map);
	if (map->map_type == BPF_MAP_TYPE_LPM_TRIE && map->key_size <= sizeof(*probes)) {
		time_lookups(in_trie, map, probes, request);
		err = 0;
	}
	bpf_map_put(map);
	return err;
}

static int time_structure(struct probe *probes, struct lookup_request *request)
{
	switch (request->structure) {
	case STRUCTURE_CONSET:
		return time_conset(probes, request);
	case STRUCTURE_IPSET:
		return time_ipset(probes, request);
	case STRUCTURE_TRIE:
		return time_trie(probes, request);
	case STRUCTURE_CONSET_MATCH:
		return time_conset_match(probes, request);
	case STRUCTURE_IPSET_MATCH:
		return time_ipset_match(probes, request);
	default:
		return -EINVAL;
	}
}

static long peers_ioctl(struct file *file, unsigned int command, unsigned long arg)
{
	struct lookup_request __user *user_request = (void __user *)arg;
	struct lookup_request request;
	struct probe *probes;
	int err;

	if (command != IP_PEERS_TIME)
		return -ENOTTY;
	if (copy_from_user(&request, user_request, sizeof(request)))
		return -EFAULT;
	if (!request.nr_probes || request.nr_probes > INT_MAX / sizeof(*probes) ||
	    !memchr(request.name, 0, sizeof(request.name)))
		return -EINVAL;

	probes = vmemdup_user(u64_to_user_ptr(request.probes), request.nr_probes * sizeof(*probes));
	if (IS_ERR(probes))
		return PTR_ERR(probes);
	err = time_structure(probes, &request);
	kvfree(probes);
	if (!err && copy_to_user(user_request, &request, sizeof(request)))
		return -EFAULT;
	return err;
}

static const struct file_operations peers_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = peers_ioctl,
};

static struct miscdevice peers_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = IP_PEERS_NAME,
	.fops = &peers_fops,
	.mode = 0600,
};
module_misc_device(peers_device);

/* For bpf_map_get(). MODULE_IMPORT_NS() takes a string only from Linux 6.13 on. */
MODULE_INFO(import_ns, "BPF_INTERNAL");
MODULE_DESCRIPTION("Benchmarks of conset's ip sets beside ipset and BPF's LPM trie");
MODULE_LICENSE("GPL");
