// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

#include "core/kind.h"
#include "core/names.h"
#include "dev/device.h"
#include "host/headroom.h"
#include "version.h"

static_assert(IS_ENABLED(CONFIG_64BIT), "a lookup without locks must read a key in one load");

static int __init conset_init(void)
{
	int err;

	conset_headroom_init();
	err = conset_kinds_init();
	if (err)
		return err;
	err = conset_backlogs_init();
	if (err)
		goto exit_kinds;
	err = conset_contents_init();
	if (err)
		goto exit_backlogs;
	err = conset_device_init();
	if (err)
		goto exit_contents;
	return 0;

exit_contents:
	conset_contents_exit();
exit_backlogs:
	conset_backlogs_exit();
exit_kinds:
	conset_kinds_exit();
	return err;
}
module_init(conset_init);

static void __exit conset_exit(void)
{
	conset_device_exit();
	conset_names_exit();
	conset_contents_exit();
	conset_backlogs_exit();
	conset_kinds_exit();
}
module_exit(conset_exit);

MODULE_DESCRIPTION("Linearizable concurrent sets and maps");
MODULE_LICENSE("GPL");
MODULE_VERSION(CONSET_VERSION);
