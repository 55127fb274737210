/* SPDX-License-Identifier: GPL-2.0 */
/* Each evaluates its arguments once. */
#ifndef NATIVE_LINUX_MINMAX_H
#define NATIVE_LINUX_MINMAX_H

#define min_numbered(a, b, n) ({			\
	const typeof(a) min_a##n = (a);			\
	const typeof(b) min_b##n = (b);			\
	min_a##n < min_b##n ? min_a##n : min_b##n;	\
})

/* Each use has its own variables, so that a nested min() shadows none. */
#define min_expanded(a, b, n)	min_numbered(a, b, n)
#define min(a, b)		min_expanded(a, b, __COUNTER__)

#define max(a, b) ({					\
	const typeof(a) max_a = (a);			\
	const typeof(b) max_b = (b);			\
	max_a > max_b ? max_a : max_b;			\
})

#define min_t(type, a, b) min((typeof(type))(a), (typeof(type))(b))
#define max_t(type, a, b) max((typeof(type))(a), (typeof(type))(b))
#define min3(a, b, c) min(min(a, b), c)
#define clamp(value, low, high) min(max(value, low), high)
#define clamp_t(type, value, low, high) \
	clamp((typeof(type))(value), (typeof(type))(low), (typeof(type))(high))

#endif
