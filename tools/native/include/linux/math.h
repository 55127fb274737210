/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_MATH_H
#define NATIVE_LINUX_MATH_H

#define DIV_ROUND_UP(number, unit) (((number) + (unit) - 1) / (unit))

#endif
