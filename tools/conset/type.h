/* SPDX-License-Identifier: GPL-2.0 */
/* The names of the types of set. */
#ifndef CONSET_TYPE_H
#define CONSET_TYPE_H

#include <conset.h>

/* A newer module may have a type that this command does not know, which is "unknown". */
const char *type_name(uint32_t type);

/* Parses the current option's argument. An unknown type dies, listing the known types. */
enum conset_type option_type(void);

#endif
