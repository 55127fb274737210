// SPDX-License-Identifier: GPL-2.0
/*
 * The iptables match "conset": is a packet's source or destination in a named set?
 *
 * A rule pins the name, so it always sees the set that userspace sees. It must: at each
 * change, iptables-legacy checks all of a table's rules again, and looks their names up anew.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/conset_ip.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/module.h>
#include <linux/netfilter/x_tables.h>
#include <uapi/linux/netfilter/xt_conset.h>

static_assert(sizeof_field(struct xt_conset_info, name) == CONSET_NAME_LEN);

static bool conset_mt4(const struct sk_buff *skb, struct xt_action_param *par)
{
	const struct xt_conset_info *info = par->matchinfo;
	const struct iphdr *header = ip_hdr(skb);
	const __be32 address = info->flags & XT_CONSET_DST ? header->daddr : header->saddr;
	const bool found = info->ranges ? conset_ip_contains_v4(info->ranges, address) :
					  conset_contains(info->keys, ntohl(address));

	return found != !!(info->flags & XT_CONSET_INVERT);
}

static bool conset_mt6(const struct sk_buff *skb, struct xt_action_param *par)
{
	const struct xt_conset_info *info = par->matchinfo;
	const struct ipv6hdr *header = ipv6_hdr(skb);
	const bool found = conset_ip_contains_v6(info->ranges, info->flags & XT_CONSET_DST ?
						 &header->daddr : &header->saddr);

	return found != !!(info->flags & XT_CONSET_INVERT);
}

/* Only a set that root owns, so that no other user controls the firewall. */
static int pin_set(struct xt_conset_info *info, u8 family)
{
	struct conset_ip *ranges = conset_ip_pin(info->name, GLOBAL_ROOT_UID);

	info->ranges = IS_ERR(ranges) ? NULL : ranges;
	info->keys = NULL;
	if (PTR_ERR(ranges) != -EOPNOTSUPP || family != NFPROTO_IPV4)
		return PTR_ERR_OR_ZERO(ranges);

	/* Not a list, which each packet would walk. */
	info->keys = conset_pin(info->name, GLOBAL_ROOT_UID, CONSET_FEATURE_SCALES);
	return PTR_ERR_OR_ZERO(info->keys);
}

static const char *why_refused(int err, u8 family)
{
	if (err == -ENOENT)
		return "there is no such set";
	if (err == -EPERM)
		return "root does not own the set";
	return family == NFPROTO_IPV4 ? "it is not an ip set, nor a set on hash or tree" :
					"IPv6 needs an ip set";
}

static int conset_mt_check(const struct xt_mtchk_param *par)
{
	struct xt_conset_info *info = par->matchinfo;
	const size_t length = strnlen(info->name, sizeof(info->name));
	int err;

	/* Names are global, so a container could otherwise probe and pin the host's sets. */
	if (par->net->user_ns != &init_user_ns) {
		pr_info_ratelimited("only the initial user namespace may use a set\n");
		return -EPERM;
	}
	if (info->flags & ~(XT_CONSET_DST | XT_CONSET_INVERT) || info->reserved ||
	    length == sizeof(info->name)) {
		pr_info_ratelimited("the rule has an unknown flag, or too long a name\n");
		return -EINVAL;
	}
	err = pin_set(info, par->family);
	if (!err)
		return 0;
	pr_info_ratelimited("cannot use \"%*pE\": %s\n", (int)length, info->name,
			    why_refused(err, par->family));
	/* For this errno iptables points to the log. For ENOENT it would blame the chain. */
	return -EINVAL;
}

/* No packet is in the rule by now. */
static void conset_mt_destroy(const struct xt_mtdtor_param *par)
{
	const struct xt_conset_info *info = par->matchinfo;

	conset_unpin(info->name);
}

#define CONSET_MATCH(nfproto, function) {			\
	.name = "conset",					\
	.family = nfproto,					\
	.match = function,					\
	.checkentry = conset_mt_check,				\
	.destroy = conset_mt_destroy,				\
	.matchsize = sizeof(struct xt_conset_info),		\
	.usersize = offsetof(struct xt_conset_info, ranges),	\
	.me = THIS_MODULE,					\
}

static struct xt_match conset_matches[] __read_mostly = {
	CONSET_MATCH(NFPROTO_IPV4, conset_mt4),
	CONSET_MATCH(NFPROTO_IPV6, conset_mt6),
};

static int __init conset_mt_init(void)
{
	return xt_register_matches(conset_matches, ARRAY_SIZE(conset_matches));
}
module_init(conset_mt_init);

static void __exit conset_mt_exit(void)
{
	xt_unregister_matches(conset_matches, ARRAY_SIZE(conset_matches));
}
module_exit(conset_mt_exit);

MODULE_ALIAS("ipt_conset");
MODULE_ALIAS("ip6t_conset");
MODULE_DESCRIPTION("Xtables: match addresses in conset's named sets");
MODULE_LICENSE("GPL");
