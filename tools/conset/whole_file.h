/* SPDX-License-Identifier: GPL-2.0 */
/* Writes one file so that, even after a crash, it is the old one or all of the new one. */
#ifndef CONSET_WHOLE_FILE_H
#define CONSET_WHOLE_FILE_H

#include <stdio.h>

/* Returns a temporary file of mode 0600, which goes away if the command fails. Dies on failure. */
FILE *whole_file_open(const char *path);

/* Closes the file, and puts it in the place of the old one. Dies on failure. */
void whole_file_commit(FILE *file);

#endif
