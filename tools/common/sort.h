/* SPDX-License-Identifier: GPL-2.0 */
/* Sorting in place and in linear time. qsort() gives neither: it takes a copy of the array. */
#ifndef CONSET_SORT_H
#define CONSET_SORT_H

#include <stddef.h>
#include <stdint.h>

/* Sorts @count records of @width words each by their first words. Not stable. */
void sort_records(uint64_t *records, size_t count, size_t width);

#endif
