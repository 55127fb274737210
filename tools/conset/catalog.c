// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "catalog.h"
#include "cli.h"

void catalog_load(struct catalog *catalog)
{
	const int fd = conset_open_device(O_RDONLY);

	if (fd < 0)
		die("cannot open " CONSET_DEVICE ": %s", conset_strerror(fd));

	for (catalog->count = 0; catalog->count < CATALOG_MAX; catalog->count++) {
		const int err = conset_get_algo(fd, catalog->count,
						&catalog->algos[catalog->count]);

		if (err == -ENOENT)
			break;
		if (err)
			die("cannot list the algorithms: %s", conset_strerror(err));
	}
	close(fd);
}

const char *catalog_names(const struct catalog *catalog, uint32_t features)
{
	static char names[CATALOG_MAX * CONSET_ALGO_NAME_LEN + 1];
	size_t len = 0;

	for (unsigned int i = 0; i < catalog->count; i++)
		if ((catalog->algos[i].features & features) == features)
			len += snprintf(names + len, sizeof(names) - len, " %s",
					catalog->algos[i].name);
	return len ? names + 1 : "none, as the loaded module is older than this command";
}

const struct conset_algo_info *catalog_find(const struct catalog *catalog, const char *name)
{
	for (unsigned int i = 0; i < catalog->count; i++) {
		const struct conset_algo_info *algo = &catalog->algos[i];

		if (name ? !strcmp(name, algo->name) : algo->features & CONSET_FEATURE_DEFAULT)
			return algo;
	}
	die("unknown algorithm '%s'; the algorithms are: %s", QUOTED(name ? name : ""),
	    catalog_names(catalog, 0));
}
