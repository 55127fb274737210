/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_PROCESSOR_H
#define NATIVE_LINUX_PROCESSOR_H

#include <urcu/arch.h>

#define cpu_relax() caa_cpu_relax()

#endif
