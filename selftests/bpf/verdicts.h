/* SPDX-License-Identifier: GPL-2.0 */
/* The verifier's verdicts on programs that make one call, written from the module's BTF. */
#ifndef CONSET_VERDICTS_H
#define CONSET_VERDICTS_H

#include <linux/bpf.h>
#include <stdbool.h>

#define NO_NULL (-1)

/* Call it first. Returns the number of the module's kfuncs. */
int find_kfuncs(void);

const char *kfunc_name(int kfunc);
bool takes_pointer(int kfunc, int parameter);

/*
 * Each pointer is to the stack, except that of the parameter @null, counted from 0.
 * Returns 0 if the program loads, or a negative errno.
 */
int verdict_on(enum bpf_prog_type type, int kfunc, int null);

#endif
