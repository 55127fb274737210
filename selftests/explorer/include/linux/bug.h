/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXPLORER_LINUX_BUG_H
#define EXPLORER_LINUX_BUG_H

#include <hooks.h>

#define WARN_ON_ONCE(condition) ((condition) && (explorer_warn(__func__, #condition), true))

#endif
