// SPDX-License-Identifier: GPL-2.0
/* conset-xdp: puts drop.bpf.c on a network interface, counts its drops, and takes it off. */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <conset.h>
#include <errno.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/fatal.h"
#include "common/quote.h"
#include "embed.h"

#define PROGRAM "conset_drop"

static const char usage[] =
	"usage: conset-xdp attach INTERFACE SET\n"
	"       conset-xdp count INTERFACE\n"
	"       conset-xdp detach INTERFACE\n\n"
	"Drops the packets that arrive on INTERFACE from an address in the ip set SET.\n";

EMBED_BPF_OBJECT(drop);

static const char *interface;

/* Takes a libbpf call's result. */
static int must(int result, const char *action)
{
	if (result < 0)
		die("cannot %s: %s", action, strerror(-result));
	return result;
}

/* Returns the interface's program, or -1 if it has none. Dies if that is someone else's. */
static int attached_program(int index)
{
	struct bpf_prog_info info = { 0 };
	__u32 id, size = sizeof(info);
	int fd;

	must(bpf_xdp_query_id(index, 0, &id), "ask for the interface's program");
	if (!id)
		return -1;
	fd = must(bpf_prog_get_fd_by_id(id), "open the interface's program");
	must(bpf_obj_get_info_by_fd(fd, &info, &size), "describe the interface's program");
	if (strcmp(info.name, PROGRAM) != 0)
		die("'%s' has another XDP program, '%s'", QUOTED(interface), info.name);
	return fd;
}

static int our_program(int index)
{
	const int fd = attached_program(index);

	if (fd < 0)
		die("'%s' has no XDP program", QUOTED(interface));
	return fd;
}

static void require_ethernet(void)
{
	const int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	struct ifreq request = { 0 };

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", interface);
	if (fd < 0 || ioctl(fd, SIOCGIFHWADDR, &request))
		die("cannot describe '%s': %s", QUOTED(interface), strerror(errno));
	if (request.ifr_hwaddr.sa_family != ARPHRD_ETHER &&
	    request.ifr_hwaddr.sa_family != ARPHRD_LOOPBACK)
		die("'%s' does not carry Ethernet frames (use an iptables rule)",
		    QUOTED(interface));
	close(fd);
}

static struct bpf_object *load_object(void)
{
	struct bpf_object *object;

	if (access("/sys/kernel/btf/conset_bpf", F_OK))
		die("the module conset_bpf is not loaded or has no BTF (try: modprobe conset_bpf)");
	object = bpf_object__open_mem(drop_start, drop_end - drop_start, NULL);
	must(object ? bpf_object__load(object) : -errno, "load the program");
	return object;
}

static int program_in(const struct bpf_object *object, const char *name)
{
	return bpf_program__fd(bpf_object__find_program_by_name(object, name));
}

static const char *why_refused(int err)
{
	switch (-err) {
	case ENOENT:
		return conset_strerror(-ESRCH);
	case EPERM:
		return "root does not own the set";
	case EOPNOTSUPP:
		return "it is not an ip set (see: conset create --type ip)";
	default:
		return strerror(-err);
	}
}

static void open_set(const struct bpf_object *object, const char *name)
{
	struct conset_name arg = { 0 };

	LIBBPF_OPTS(bpf_test_run_opts, run, .ctx_in = &arg, .ctx_size_in = sizeof(arg));
	memcpy(arg.name, name, strnlen(name, sizeof(arg.name)));
	must(bpf_prog_test_run_opts(program_in(object, "open_blocklist"), &run), "run the program");
	if (run.retval)
		die("cannot use '%s': %s", QUOTED(name), why_refused((int)run.retval));
}

/* Changes the interface's program in one step, unless someone else has changed it meanwhile. */
static int swap(int index, int old, int new)
{
	LIBBPF_OPTS(bpf_xdp_attach_opts, options, .old_prog_fd = old);

	return bpf_xdp_attach(index, new, 0, &options);
}

static void run_attach(int index, const char *set)
{
	const int old = attached_program(index);
	struct bpf_object *object;

	require_ethernet();
	object = load_object();
	open_set(object, set);
	must(swap(index, old, program_in(object, PROGRAM)), "attach the program");
}

/* Of the program's maps, only the counter is per CPU. */
static int counter_of(int program)
{
	__u32 ids[2] = { 0 }, size = sizeof(struct bpf_prog_info);
	struct bpf_prog_info info = { .nr_map_ids = ARRAY_SIZE(ids), .map_ids = (uintptr_t)ids };

	must(bpf_obj_get_info_by_fd(program, &info, &size), "list the program's maps");
	for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
		const int fd = must(bpf_map_get_fd_by_id(ids[i]), "open the program's map");
		struct bpf_map_info map = { 0 };

		size = sizeof(map);
		must(bpf_obj_get_info_by_fd(fd, &map, &size), "describe the program's map");
		if (map.type == BPF_MAP_TYPE_PERCPU_ARRAY && map.value_size == sizeof(__u64))
			return fd;
	}
	die("the program on '%s' has no counter", QUOTED(interface));
}

static void run_count(int index)
{
	const int cpus = must(libbpf_num_possible_cpus(), "count the CPUs");
	__u64 *counts = xcalloc(cpus, sizeof(*counts)), sum = 0;

	must(bpf_map_lookup_elem(counter_of(our_program(index)), &(__u32){ 0 }, counts),
	     "read the counter");
	for (int cpu = 0; cpu < cpus; cpu++)
		sum += counts[cpu];
	free(counts);
	if (printf("%llu\n", sum) < 0 || fflush(stdout))
		die("cannot write the count: %s", strerror(errno));
}

static int find_interface(const char *name)
{
	const unsigned int index = if_nametoindex(name);

	if (!index)
		die("there is no interface '%s' (see: ip link)", QUOTED(name));
	interface = name;
	return (int)index;
}

static void run_detach(int index)
{
	must(swap(index, our_program(index), -1), "detach the program");
}

int main(int argc, char **argv)
{
	const char *const verb = argc > 1 ? argv[1] : "";

	if (argc == 4 && !strcmp(verb, "attach")) {
		run_attach(find_interface(argv[2]), argv[3]);
	} else if (argc == 3 && !strcmp(verb, "count")) {
		run_count(find_interface(argv[2]));
	} else if (argc == 3 && !strcmp(verb, "detach")) {
		run_detach(find_interface(argv[2]));
	} else if (!strcmp(verb, "--help") || !strcmp(verb, "-h")) {
		fputs(usage, stdout);
	} else {
		fputs(usage, stderr);
		return 2;
	}
	return 0;
}
