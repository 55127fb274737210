/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_MATH64_H
#define NATIVE_LINUX_MATH64_H

#define div64_u64(dividend, divisor) ((dividend) / (divisor))

#endif
