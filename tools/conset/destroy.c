// SPDX-License-Identifier: GPL-2.0
/* destroy and clear */
#include "named.h"

static const char destroy_usage[] =
	"usage: conset destroy NAME\n\n"
	"Removes the name. Programs and modules that have the set open keep it until they\n"
	"close it, but a pop that waits on it ends.\n";

static const char clear_usage[] =
	"usage: conset clear NAME\n\n"
	"Removes the keys one by one. To do it in one step:\n"
	"conset load NAME /dev/null --replace --min 0\n";

int cmd_destroy(int argc, char **argv)
{
	const char *name;
	int err;

	take_no_options(argc, argv, destroy_usage);
	name = *take_operands(argc, argv, 1, 1, "one name");
	err = conset_destroy(name);
	if (err)
		die_on_set("destroy", name, err);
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
