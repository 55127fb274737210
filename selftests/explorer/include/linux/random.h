/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXPLORER_LINUX_RANDOM_H
#define EXPLORER_LINUX_RANDOM_H

#include <hooks.h>

#define get_random_u64() explorer_random()

#endif
