// SPDX-License-Identifier: GPL-2.0
/* destroy and clear */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "named.h"

/* The kernel frees a deleted nft rule or BPF program, and so its pin, in the background. */
#define PINNED_TRIES 40
#define PINNED_PAUSE_US 50000

static const char destroy_usage[] =
	"usage: conset destroy NAME\n\n"
	"Removes the name. Programs and modules that have the set open keep it until they\n"
	"close it, but a pop that waits on it ends. It fails while an iptables rule or a BPF\n"
	"program uses the set.\n";

static const char clear_usage[] =
	"usage: conset clear NAME\n\n"
	"Removes the keys one by one. To do it in one step:\n"
	"conset load NAME /dev/null --replace --min 0\n";

int cmd_destroy(int argc, char **argv)
{
	struct conset_entry entry = { 0 };
	const char *name;
	int err;

	take_no_options(argc, argv, destroy_usage);
	name = *take_operands(argc, argv, 1, 1, "one name");
	for (int tries = 1;; tries++) {
		conset_stat(name, &entry);	/* only for the messages, so it may fail */
		err = conset_destroy(name);
		if (err != -EBUSY || tries == PINNED_TRIES)
			break;
		usleep(PINNED_PAUSE_US);
	}
	if (err == -EBUSY)
		die("cannot destroy '%s': it is in use by %s (remove that first; see: %s)", name,
		    "an iptables rule or a BPF program", "iptables-save, ip link");
	if (err)
		die_on_set("destroy", name, err);
	if (entry.holders)
		fprintf(stderr, "conset: warning: a kernel module still holds '%s'; %s\n", name,
			"it goes on using the old set, and will not see a new one of that name");
	return STATUS_YES;
}

int cmd_clear(int argc, char **argv)
{
	const char *name;
	int err;

	take_no_options(argc, argv, clear_usage);
	name = *take_operands(argc, argv, 1, 1, "one name");
	err = conset_clear(open_set(name, O_WRONLY).fd);
	if (err)
		die_on_set("clear", name, err);
	return STATUS_YES;
}
