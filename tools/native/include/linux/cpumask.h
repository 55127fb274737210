/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_CPUMASK_H
#define NATIVE_LINUX_CPUMASK_H

#include <sys/sysinfo.h>

static inline unsigned int num_possible_cpus(void)
{
	return get_nprocs_conf();
}

#endif
