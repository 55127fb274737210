// SPDX-License-Identifier: GPL-2.0
/* next and pop */
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"
#include "keyfile/row.h"
#include "format.h"
#include "named.h"

static const char next_usage[] =
	"usage: conset next NAME [KEY] [--format F]\n\n"
	"Prints the smallest key that is at least KEY, by default 0.\n"
	"The exit status is 1 if there is none.\n\n"
	FORMAT_USAGE;

static const char pop_usage[] =
	"usage: conset pop NAME [KEY] [OPTION]...\n\n"
	"Removes and prints the smallest key that is at least KEY, by default 0.\n"
	"The exit status is 1 if there is none. A key that cannot be printed is put back.\n\n"
	"  --wait       until there is such a key\n"
	"  --timeout S  wait, but for at most S seconds\n"
	FORMAT_USAGE;

static const struct option next_options[] = {
	{ "format", required_argument, NULL, 'f' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static const struct option pop_options[] = {
	{ "wait", no_argument, NULL, 'w' },
	{ "timeout", required_argument, NULL, 't' },
	{ "format", required_argument, NULL, 'f' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

struct request {
	const char *name;
	uint64_t from;
	uint64_t timeout_ns;
	enum format format;
};

static uint64_t parse_bound(const char *text)
{
	struct range range;
	const char *const cause = parse_range(text, &range);

	if (cause || range.first != range.last)
		die("'%s': %s", QUOTED(text), cause ?: "give one key, not a block or range");
	return range.first;
}

static struct request parse_request(int argc, char **argv, const struct option *options,
				    const char *usage)
{
	struct request request = { 0 };
	uint64_t limit = CONSET_FOREVER;
	char **operands;
	int option;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 't')
			limit = (uint64_t)(option_seconds_or_zero("timeout") * NS_PER_SECOND);
		if (option == 'f')
			request.format = option_format();
		else
			request.timeout_ns = limit;
	}
	operands = take_operands(argc, argv, 1, 2, "a name and at most one key");
	request.name = operands[0];
	request.from = operands[1] ? parse_bound(operands[1]) : 0;
	return request;
}

static void check_result(const struct named_set *set, const char *command, int ret)
{
	if (ret == -EOPNOTSUPP)
		die("'%s' is a %s set, which has no %s (see: conset algos)", set->entry.name,
		    set->entry.algo, command);
	if (ret < 0)
		die_on_set("get a key from", set->entry.name, ret);
}

int cmd_next(int argc, char **argv)
{
	const struct request request = parse_request(argc, argv, next_options, next_usage);
	const struct named_set set = open_set(request.name, O_RDONLY);
	char text[KEY_TEXT_SIZE];
	uint64_t key;
	const int found = conset_next(set.fd, request.from, &key);

	check_result(&set, "next", found);
	if (found)
		puts(format_key(text, key, request.format));
	return found ? STATUS_YES : STATUS_NO;
}

static atomic_int deferred_signal;

static void defer_signal(int number)
{
	if (!deferred_signal)
		deferred_signal = number;
	/* If the signal came just before the blocking call, the alarm interrupts that call. */
	alarm(1);
}

/* Dying between the removal and the output would lose the key. */
static void defer_signals(void)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2 };
	const struct sigaction defer = { .sa_handler = defer_signal };
	struct sigaction old;

	sigaction(SIGALRM, &defer, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++)
		if (!sigaction(fatal[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(fatal[i], &defer, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

static void print_or_put_back(const struct named_set *set, uint64_t key, enum format format)
{
	char text[KEY_TEXT_SIZE];
	int cause, err;

	if (puts(format_key(text, key, format)) != EOF && !fflush(stdout))
		return;
	cause = errno;
	err = conset_add(set->fd, key);
	if (err < 0)
		die("key %s is lost: cannot print it (%s) or put it back (%s)", text,
		    strerror(cause), conset_strerror(err));
	die("cannot print key %s, so it is back in '%s': %s", text, set->entry.name,
	    strerror(cause));
}

int cmd_pop(int argc, char **argv)
{
	const struct request request = parse_request(argc, argv, pop_options, pop_usage);
	const struct named_set set = open_set(request.name, O_RDWR);
	uint64_t key;
	int found;

	defer_signals();
	found = conset_remove_ge_wait(set.fd, request.from, &key, request.timeout_ns);
	if (found > 0) {
		print_or_put_back(&set, key, request.format);
		return STATUS_YES;
	}
	if (deferred_signal) {
		signal(deferred_signal, SIG_DFL);
		raise(deferred_signal);
	}
	check_result(&set, "pop", found);
	return STATUS_NO;
}
