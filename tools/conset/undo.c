// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdlib.h>

#include "common/fatal.h"
#include "undo.h"

static const int signals[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXFSZ };

static void (*pending)(void);

static sigset_t all_signals(void)
{
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&set, signals[i]);
	return set;
}

static void run_pending(void)
{
	if (pending)
		pending();
}

static void undo_and_end(int number)
{
	run_pending();
	raise(number);
}

void undo_hold_signals(bool hold)
{
	const sigset_t set = all_signals();

	sigprocmask(hold ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}

void undo_on_failure(void (*undo)(void))
{
	const struct sigaction action = {
		.sa_handler = undo_and_end,
		.sa_mask = all_signals(),
		.sa_flags = SA_RESETHAND,
	};
	struct sigaction old;

	pending = undo;
	atexit(run_pending);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		if (!sigaction(signals[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
}

void undo_no_more(void)
{
	undo_hold_signals(true);
	pending = NULL;
}
