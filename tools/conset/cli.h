/* SPDX-License-Identifier: GPL-2.0 */
/* What the subcommands share. */
#ifndef CONSET_CLI_H
#define CONSET_CLI_H

#include <getopt.h>
#include <stddef.h>
#include <stdint.h>

#include "check/check.h"
#include "common/fatal.h"
#include "common/lines.h"
#include "common/quote.h"

/* As grep's. */
enum status {
	STATUS_YES,
	STATUS_NO,
	STATUS_ERROR,
	STATUS_UNDECIDED,
};

/* Each gets its own name as argv[0], and returns an enum status. */
int cmd_algos(int argc, char **argv);
int cmd_check(int argc, char **argv);
int cmd_hammer(int argc, char **argv);

/*
 * getopt_long() that dies on a bad option. Returns -1 after the last one. It
 * answers -h, and a "help" option whose value is 'h', by printing @usage and exiting.
 */
int next_option(int argc, char **argv, const struct option *options, const char *usage);

/* The current option's argument. These die if it is malformed or out of bounds. */
uint64_t option_u64(const char *name, uint64_t min, uint64_t max);
double option_seconds(const char *name);

/* lines_open() that dies on failure. */
struct lines *open_input(const char *path);

enum status status_of(enum verdict verdict);

#endif
