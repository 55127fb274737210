/* SPDX-License-Identifier: GPL-2.0 */
/* Unpacks a gzipped file as it is read, in constant memory. */
#ifndef CONSET_GUNZIP_H
#define CONSET_GUNZIP_H

#include <sys/types.h>

struct gunzip;

/* @start holds the @len bytes that were already read from @fd. Dies if there is no memory. */
struct gunzip *gunzip_open(int fd, const void *start, size_t len);

/* Like read(), but a failure sets *cause. Returns 0 only once the last checksum has matched. */
ssize_t gunzip_read(struct gunzip *gunzip, void *buffer, size_t size, const char **cause);

/* Leaves the file open. */
void gunzip_close(struct gunzip *gunzip);

#endif
