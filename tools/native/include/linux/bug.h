/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_BUG_H
#define NATIVE_LINUX_BUG_H

#include "common/fatal.h"

#define WARN_ON_ONCE(condition) ((condition) && (die("%s() warns: %s", __func__, #condition), 1))

#endif
