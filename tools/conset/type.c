// SPDX-License-Identifier: GPL-2.0
#include "cli.h"
#include "type.h"

static const char *const names[] = {
	[CONSET_TYPE_SET] = "set",
	[CONSET_TYPE_MAP] = "map",
	[CONSET_TYPE_IP] = "ip",
};

const char *type_name(uint32_t type)
{
	return type < ARRAY_SIZE(names) ? names[type] : "unknown";
}

enum conset_type option_type(void)
{
	return option_choice("type", names, ARRAY_SIZE(names));
}
