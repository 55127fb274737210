/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXPLORER_LINUX_PROCESSOR_H
#define EXPLORER_LINUX_PROCESSOR_H

#include <hooks.h>

#define cpu_relax() explorer_relax()

#endif
