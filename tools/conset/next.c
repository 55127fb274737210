// SPDX-License-Identifier: GPL-2.0
/* next, prev and pop */
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "catalog.h"
#include "common/clock.h"
#include "format.h"
#include "named.h"
#include "type.h"

#define MAP_USAGE "For a map, the line is KEY VALUE.\n\n"

static const char next_usage[] =
	"usage: conset next NAME [KEY] [--format F]\n\n"
	"Prints the smallest key that is at least KEY, by default 0.\n"
	"The exit status is 1 if there is none.\n" MAP_USAGE
	FORMAT_USAGE;

static const char prev_usage[] =
	"usage: conset prev NAME KEY [--format F]\n\n"
	"Prints the largest key that is at most KEY. The exit status is 1 if there is none.\n"
	MAP_USAGE
	FORMAT_USAGE;

static const char pop_usage[] =
	"usage: conset pop NAME [KEY] [OPTION]...\n\n"
	"Removes and prints the smallest key that is at least KEY, by default 0.\n"
	"The exit status is 1 if there is none. A key that cannot be printed is put back.\n"
	MAP_USAGE
	"  --until KEY  take no key above this one\n"
	"  --wait       until there is such a key\n"
	"  --timeout S  wait, but for at most S seconds\n"
	FORMAT_USAGE;

static const struct option pop_options[] = {
	{ "until", required_argument, NULL, 'u' },
	{ "wait", no_argument, NULL, 'w' },
	{ "timeout", required_argument, NULL, 't' },
	{ "format", required_argument, NULL, 'f' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* One of the ordered subcommands. */
struct verb {
	const char *name;
	uint32_t feature;	/* what the algorithm needs for it */
	enum conset_op_code code;
};

static const struct verb next = { "next", CONSET_FEATURE_NEXT, CONSET_OP_NEXT };
static const struct verb prev = { "prev", CONSET_FEATURE_PREV, CONSET_OP_PREV };
static const struct verb pop = { "pop", CONSET_FEATURE_REMOVE_GE, CONSET_OP_REMOVE_GE };

struct request {
	const char *name;
	struct conset_call call;
	uint64_t timeout_ns;
	enum format format;
};

static struct request parse_request(int argc, char **argv, const struct verb *verb,
				    const struct option *options, const char *usage)
{
	struct request request = { .call.code = verb->code };
	uint64_t limit = CONSET_FOREVER;
	char **operands;
	int option;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 't')
			limit = (uint64_t)(option_seconds_or_zero("timeout") * NS_PER_SECOND);
		if (option == 'f') {
			request.format = option_format();
		} else if (option == 'u') {
			request.call.code = CONSET_OP_REMOVE_BETWEEN;
			request.call.to = argument_key(optarg);
		} else {
			request.timeout_ns = limit;
		}
	}
	operands = verb == &prev ? take_operands(argc, argv, 2, 2, "a name and one key") :
				   take_operands(argc, argv, 1, 2, "a name and at most one key");
	request.name = operands[0];
	request.call.key = operands[1] ? argument_key(operands[1]) : 0;
	return request;
}

/* Dies if the set cannot have @verb, and says what can. */
static void require_verb(const struct named_set *set, const struct verb *verb)
{
	const uint32_t features = verb->feature | (is_map(set) ? CONSET_FEATURE_MAP : 0);
	struct catalog catalog;

	if (is_ip(set) || expires_keys(set))
		die("'%s' is %s, which has no %s (use: conset contains, or conset dump)",
		    set->entry.name, is_ip(set) ? "an ip set" : "a set that expires keys",
		    verb->name);
	catalog_load(&catalog);
	if (!(catalog_find(&catalog, set->entry.algo)->features & verb->feature))
		die("'%s' is a %s %s, which has no %s; the algorithms that have it are: %s",
		    set->entry.name, set->entry.algo, type_name(set->entry.type), verb->name,
		    catalog_names(&catalog, features));
}

/*
 * Returns a positive number if it found a key, 0 if not, or libconset's error. An upgrade may
 * leave an older module loaded, so a set gets the ioctls for sets where they suffice.
 */
static int seek(const struct named_set *set, struct request *request)
{
	struct conset_call *const call = &request->call;
	uint64_t key = 0;
	int found;

	if (!is_map(set) && call->code == CONSET_OP_NEXT)
		found = conset_next(set->fd, call->key, &key);
	else if (!is_map(set) && call->code == CONSET_OP_REMOVE_GE)
		found = conset_remove_ge_wait(set->fd, call->key, &key, request->timeout_ns);
	else
		return conset_call(set->fd, call, request->timeout_ns);
	call->key = key;
	return found;
}

static const char *format_found(char text[static ROW_TEXT_SIZE], const struct named_set *set,
				const struct request *request)
{
	const uint64_t value = request->call.value;

	return format_row(text, request->call.key, is_map(set) ? &value : NULL, request->format);
}

static enum status status_of_seek(const struct named_set *set, const struct verb *verb, int found)
{
	if (found >= 0)
		return found ? STATUS_YES : STATUS_NO;
	require_verb(set, verb);
	die_on_set("get a key from", set->entry.name, found);
}

static int print_neighbour(int argc, char **argv, const struct verb *verb, const char *usage)
{
	struct request request = parse_request(argc, argv, verb, format_options, usage);
	const struct named_set set = open_set(request.name, O_RDONLY);
	char text[ROW_TEXT_SIZE];
	int found;

	found = seek(&set, &request);
	if (found > 0)
		puts(format_found(text, &set, &request));
	return status_of_seek(&set, verb, found);
}

int cmd_next(int argc, char **argv)
{
	return print_neighbour(argc, argv, &next, next_usage);
}

int cmd_prev(int argc, char **argv)
{
	return print_neighbour(argc, argv, &prev, prev_usage);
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

/* Returns NULL, or why the key of @call could not go back. A newer value is not overwritten. */
static const char *put_back(const struct named_set *set, const struct conset_call *call)
{
	int ret;

	if (is_map(set))
		ret = conset_map_insert(set->fd, call->key, call->value, NULL);
	else
		ret = conset_add(set->fd, call->key);
	if (ret < 0)
		return conset_strerror(ret);
	return is_map(set) && !ret ? "the key has been stored again" : NULL;
}

static void print_or_put_back(const struct named_set *set, const struct request *request)
{
	const char *const what = is_map(set) ? "entry" : "key", *failure;
	char text[ROW_TEXT_SIZE];
	int cause;

	if (puts(format_found(text, set, request)) != EOF && !fflush(stdout))
		return;
	cause = errno;
	failure = put_back(set, &request->call);
	if (failure)
		die("%s %s is lost: cannot print it (%s) or put it back (%s)", what, text,
		    strerror(cause), failure);
	die("cannot print %s %s, so it is back in '%s': %s", what, text, set->entry.name,
	    strerror(cause));
}

int cmd_pop(int argc, char **argv)
{
	struct request request = parse_request(argc, argv, &pop, pop_options, pop_usage);
	const struct named_set set = open_set(request.name, O_RDWR);
	int found;

	defer_signals();
	found = seek(&set, &request);
	if (found > 0) {
		print_or_put_back(&set, &request);
	} else if (deferred_signal) {
		signal(deferred_signal, SIG_DFL);
		raise(deferred_signal);
	}
	return status_of_seek(&set, &pop, found);
}
