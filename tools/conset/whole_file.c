// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
#include "undo.h"
#include "whole_file.h"

static char target[PATH_MAX], temporary[PATH_MAX + sizeof(".XXXXXX")];

static void remove_temporary(void)
{
	unlink(temporary);
}

static _Noreturn void die_on_file(const char *path)
{
	die("cannot write %s: %s", QUOTED_PATH(path), strerror(errno));
}

/* A rename would replace a link, or a device such as /dev/null, and not write to it. */
static void find_target(const char *path)
{
	struct stat status;

	if (!lstat(path, &status)) {
		if (!stat(path, &status) && !S_ISREG(status.st_mode))
			die("cannot write %s: not a regular file", QUOTED_PATH(path));
		if (!realpath(path, target))
			die_on_file(path);
	} else if (errno == ENOENT && *path) {
		snprintf(target, sizeof(target), "%s", path);
	} else {
		die_on_file(path);
	}
}

FILE *whole_file_open(const char *path)
{
	FILE *file;
	int fd;

	find_target(path);
	snprintf(temporary, sizeof(temporary), "%s.XXXXXX", target);
	undo_hold_signals(true);
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		die_on_file(path);
	undo_on_failure(remove_temporary);
	undo_hold_signals(false);
	file = fdopen(fd, "w");
	if (!file)
		die_on_file(path);
	return file;
}

void whole_file_commit(FILE *file)
{
	int folder;

	if (fflush(file) || fsync(fileno(file)) || fclose(file) || rename(temporary, target))
		die_on_file(target);
	undo_no_more();

	/* A folder may be closed to reading, and some file systems cannot sync one. */
	folder = open(dirname(temporary), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder < 0)
		return;
	if (fsync(folder) && errno != EINVAL)
		die("%s is written, but may not survive a crash: %s", QUOTED_PATH(target),
		    strerror(errno));
	close(folder);
}
