// SPDX-License-Identifier: GPL-2.0
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	0

#include "tree.h"
