/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXPLORER_LINUX_BOTTOM_HALF_H
#define EXPLORER_LINUX_BOTTOM_HALF_H

#include <hooks.h>

#define local_bh_disable()	explorer_bh_disable()
#define local_bh_enable()	explorer_bh_enable()

#endif
