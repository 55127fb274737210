// SPDX-License-Identifier: GPL-2.0
/*
 * Drops the IPv4 packets whose source is in a named set, in the initial network namespace.
 *
 *	conset create bad --algo hash
 *	insmod conset_blocklist.ko set=bad
 *	conset add bad 192.0.2.1
 *	conset load bad blocklist.txt --replace
 *
 * A key is an address with its first octet most significant: 192.0.2.1 is 0xc0000201.
 * If the name is destroyed, the set goes on blocking until this module is unloaded.
 * For a real firewall, use the iptables match in module/netfilter.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/conset.h>
#include <linux/ip.h>
#include <linux/module.h>
#include <linux/netfilter.h>
#include <linux/netfilter_ipv4.h>

static char *set_name = "blocklist";
module_param_named(set, set_name, charp, 0444);
MODULE_PARM_DESC(set, "The name of the set of addresses to block");

static struct conset *blocked;

static unsigned int filter(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	return conset_contains(blocked, ntohl(ip_hdr(skb)->saddr)) ? NF_DROP : NF_ACCEPT;
}

static const struct nf_hook_ops hook = {
	.hook = filter,
	.pf = NFPROTO_IPV4,
	.hooknum = NF_INET_PRE_ROUTING,
	.priority = NF_IP_PRI_FIRST,	/* before any work is spent on the packet */
};

static int __init blocklist_init(void)
{
	int err;

	/* Accept only a set that root owns, so that no other user can control the firewall. */
	blocked = conset_open_owned(set_name, GLOBAL_ROOT_UID);
	if (IS_ERR(blocked)) {
		pr_notice("root has no set named \"%*pE\" (see: conset list)\n",
			  (int)strlen(set_name), set_name);
		return PTR_ERR(blocked);
	}
	if (!(conset_features(blocked) & CONSET_FEATURE_SCALES))
		pr_notice("the set is a list, which each packet will walk: prefer hash or tree\n");
	err = nf_register_net_hook(&init_net, &hook);
	if (err)
		conset_put(blocked);
	return err;
}
module_init(blocklist_init);

static void __exit blocklist_exit(void)
{
	nf_unregister_net_hook(&init_net, &hook);
	synchronize_net();	/* a packet may still be in filter() */
	conset_put(blocked);
}
module_exit(blocklist_exit);

MODULE_DESCRIPTION("Drops IPv4 packets whose source is in a conset");
MODULE_LICENSE("GPL");
