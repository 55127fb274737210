// SPDX-License-Identifier: GPL-2.0
/* The plugin that gives iptables and ip6tables "-m conset". */
#include <conset.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/netfilter/xt_conset.h>
#include <linux/nsfs.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xtables.h>

#include "common/quote.h"

/* The kernel fixes the inode number of the initial user namespace. */
#define INITIAL_USER_NAMESPACE 0xeffffffdU

enum { SRC_IN, DST_IN };

static const struct xt_option_entry options[] = {
	{ .name = "src-in", .id = SRC_IN, .excl = 1 << DST_IN,
	  .type = XTTYPE_STRING, .flags = XTOPT_INVERT },
	{ .name = "dst-in", .id = DST_IN, .excl = 1 << SRC_IN,
	  .type = XTTYPE_STRING, .flags = XTOPT_INVERT },
	XTOPT_TABLEEND,
};

static void help(void)
{
	fputs("conset match options:\n"
	      "[!] --src-in NAME    the source address is in the named set\n"
	      "[!] --dst-in NAME    the destination address is in it\n"
	      "Root must own the set. It is an ip set, or for IPv4 a set on hash or tree.\n",
	      stdout);
}

/*
 * The kernel decides whether a rule may use a set, but can give its reason only in its log. So
 * these ask the same questions first. Where they cannot find out, they leave it to the kernel.
 */
static bool in_other_user_namespace(void)
{
	const int net = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
	struct stat status;
	bool is_other;
	int user;

	if (net < 0)
		return false;
	user = ioctl(net, NS_GET_USERNS);
	close(net);
	if (user < 0)
		return false;
	is_other = !fstat(user, &status) && status.st_ino != INITIAL_USER_NAMESPACE;
	close(user);
	return is_other;
}

static bool is_list(const char *algo)
{
	const int fd = conset_open_device(O_RDONLY);
	struct conset_algo_info info;
	bool found = false;

	if (fd < 0)
		return false;
	for (unsigned int i = 0; !found && !conset_get_algo(fd, i, &info); i++)
		found = !strcmp(info.name, algo);
	close(fd);
	return found && !(info.features & CONSET_FEATURE_SCALES);
}

static const char *why_refused(const char *name, bool is_ipv6)
{
	struct conset_entry set;
	int err;

	if (strlen(name) >= CONSET_NAME_LEN)
		return conset_strerror(-ENAMETOOLONG);
	if (in_other_user_namespace())
		return "only the initial user namespace may use a set";
	err = conset_stat(name, &set);
	if (err)
		return err == -ESRCH || err == -EILSEQ ? conset_strerror(err) : NULL;
	if (set.owner != 0)
		return "root does not own the set";
	if (set.type == CONSET_TYPE_IP)
		return NULL;
	if (is_ipv6)
		return "IPv6 needs an ip set (see: conset create --type ip)";
	if (set.type != CONSET_TYPE_SET)
		return "it is a map, not a set";
	if (is_list(set.algo))
		return "it is a list, which each packet would walk (use --type ip, hash or tree)";
	return NULL;
}

static void parse(struct xt_option_call *call, bool is_ipv6)
{
	struct xt_conset_info *info = call->data;
	const char *const reason = why_refused(call->arg, is_ipv6);

	xtables_option_parse(call);
	if (reason)
		xtables_error(OTHER_PROBLEM, "conset: cannot use '%s': %s", QUOTED_PATH(call->arg),
			      reason);
	memcpy(info->name, call->arg, strlen(call->arg) + 1);
	info->flags = (call->entry->id == DST_IN ? XT_CONSET_DST : 0) |
		      (call->invert ? XT_CONSET_INVERT : 0);
}

static void parse_ipv4(struct xt_option_call *call)
{
	parse(call, false);
}

static void parse_ipv6(struct xt_option_call *call)
{
	parse(call, true);
}

static void check(struct xt_fcheck_call *call)
{
	if (!call->xflags)
		xtables_error(PARAMETER_PROBLEM, "conset: give --src-in NAME or --dst-in NAME");
}

/* The kernel allows only safe characters in a name, so it needs no quotes. */
static void show(const struct xt_entry_match *match, const char *dashes)
{
	const struct xt_conset_info *info = (const void *)match->data;

	printf("%s %s%s %s", info->flags & XT_CONSET_INVERT ? " !" : "", dashes,
	       options[info->flags & XT_CONSET_DST ? DST_IN : SRC_IN].name, info->name);
}

static void print(const void *ip __attribute__((unused)), const struct xt_entry_match *match,
		  int numeric __attribute__((unused)))
{
	fputs(" conset", stdout);
	show(match, "");
}

static void save(const void *ip __attribute__((unused)), const struct xt_entry_match *match)
{
	show(match, "--");
}

#define CONSET_MATCH(nfproto, parser) {					\
	.version = XTABLES_VERSION,					\
	.name = "conset",						\
	.family = (nfproto),						\
	.size = XT_ALIGN(sizeof(struct xt_conset_info)),		\
	.userspacesize = offsetof(struct xt_conset_info, ranges),	\
	.help = help,							\
	.print = print,							\
	.save = save,							\
	.x6_parse = (parser),						\
	.x6_fcheck = check,						\
	.x6_options = options,						\
}

static struct xtables_match matches[] = {
	CONSET_MATCH(NFPROTO_IPV4, parse_ipv4),
	CONSET_MATCH(NFPROTO_IPV6, parse_ipv6),
};

static __attribute__((constructor)) void register_matches(void)
{
	xtables_register_matches(matches, sizeof(matches) / sizeof(*matches));
}
