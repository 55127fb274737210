/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_CPUMASK_H
#define NATIVE_LINUX_CPUMASK_H

#include <sys/sysinfo.h>

static inline unsigned int num_possible_cpus(void)
{
	static unsigned int count;	/* since asking reads a file */

	if (!count)
		count = get_nprocs_conf();
	return count;
}

#define num_online_cpus()		num_possible_cpus()
#define for_each_possible_cpu(cpu)	for ((cpu) = 0; (cpu) < num_possible_cpus(); (cpu)++)

#endif
