/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_PREFETCH_H
#define NATIVE_LINUX_PREFETCH_H

#define prefetch(address) __builtin_prefetch(address)

#ifdef __x86_64__
/*
 * Use PREFETCHW, as the kernel does. For generic x86 the builtin would prefetch only for
 * reading.
 */
#define prefetchw(address) ({ __asm__ __volatile__("prefetchw (%0)" : : "r"(address)); })
#else
#define prefetchw(address) __builtin_prefetch(address, 1)
#endif

#endif
