/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_PROCESSOR_H
#define NATIVE_LINUX_PROCESSOR_H

#include <urcu/arch.h>

static inline void cpu_relax(void)
{
	caa_cpu_relax();
}

#endif
