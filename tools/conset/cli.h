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

/* Exit statuses. The first three mean what they do for grep. */
enum status {
	STATUS_YES,
	STATUS_NO,
	STATUS_ERROR,
	STATUS_UNDECIDED,
};

/* Each subcommand gets its own name as argv[0], and returns an enum status. */
int cmd_add(int argc, char **argv);
int cmd_algos(int argc, char **argv);
int cmd_check(int argc, char **argv);
int cmd_clear(int argc, char **argv);
int cmd_contains(int argc, char **argv);
int cmd_create(int argc, char **argv);
int cmd_destroy(int argc, char **argv);
int cmd_dump(int argc, char **argv);
int cmd_hammer(int argc, char **argv);
int cmd_info(int argc, char **argv);
int cmd_list(int argc, char **argv);
int cmd_load(int argc, char **argv);
int cmd_lookup(int argc, char **argv);
int cmd_next(int argc, char **argv);
int cmd_pop(int argc, char **argv);
int cmd_prev(int argc, char **argv);
int cmd_raise(int argc, char **argv);
int cmd_remove(int argc, char **argv);
int cmd_restore(int argc, char **argv);
int cmd_save(int argc, char **argv);
int cmd_store(int argc, char **argv);

/*
 * getopt_long() that dies on a bad option. Returns -1 after the last one. It
 * answers -h, and a "help" option whose value is 'h', by printing @usage and exiting.
 */
int next_option(int argc, char **argv, const struct option *options, const char *usage);

/* These parse the options of a subcommand that has only --help, or only --help and --json. */
void take_no_options(int argc, char **argv, const char *usage);
bool take_json_option(int argc, char **argv, const char *usage);

/* Returns the operands. Dies, asking for @what, unless there are @min to @max of them. */
char **take_operands(int argc, char **argv, int min, int max, const char *what);

/* These parse the current option's argument, and die if it is malformed or out of bounds. */
uint64_t option_u64(const char *name, uint64_t min, uint64_t max);
double option_real(const char *name, double max);
double option_seconds(const char *name);
double option_seconds_or_zero(const char *name);
uint64_t option_duration(const char *name);	/* in nanoseconds, or CONSET_FOREVER */

/* Returns the argument's index in @choices. Dies, listing them, if it is an unknown @kind. */
size_t option_choice(const char *kind, const char *const *choices, size_t count);

/* These parse one key or one value, and die if it is malformed. */
uint64_t argument_key(const char *text);
uint64_t argument_value(const char *text);

enum status status_of(enum verdict verdict);

#endif
