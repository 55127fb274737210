// SPDX-License-Identifier: GPL-2.0
/* Stops conset save and restore at a chosen ioctl, and changes the sets under them. */
#include <sys/ptrace.h>
#include <sys/wait.h>

#include "named.h"

#define OTHER PREFIX "z"
#define STRANGER 65534
#define TWO_PAGES (CONSET_DUMP_MAX + 1)
#define FILE_TEMPLATE "/tmp/conset-save.XXXXXX"

static char path[] = FILE_TEMPLATE;
static char *const save[] = { "conset", "save", NAME, OTHER, "--output", path, NULL };
static char *const restore[] = { "conset", "restore", path, NULL };

static int exec_traced(char *const *argv)
{
	if (!ptrace(PTRACE_TRACEME, 0, NULL, NULL))
		execvp(*argv, argv);
	return 127;
}

struct command {
	pid_t pid;
	int status;	/* as from reap(), or -1 while it runs */
};

static struct command start(char *const *argv)
{
	const pid_t pid = SPAWN(exec_traced(argv));

	if (waitpid(pid, NULL, 0) != pid ||
	    ptrace(PTRACE_SETOPTIONS, pid, NULL, PTRACE_O_TRACESYSGOOD | PTRACE_O_EXITKILL))
		abort();
	return (struct command){ pid, -1 };
}

/* Lets the command run until it is about to make this ioctl, or any for 0. False if it ends. */
static bool run_until(struct command *command, unsigned int request)
{
	struct __ptrace_syscall_info call;
	long signal = 0;
	int status;

	while (command->status < 0) {
		if (ptrace(PTRACE_SYSCALL, command->pid, NULL, signal) ||
		    waitpid(command->pid, &status, 0) < 0)
			abort();
		if (!WIFSTOPPED(status)) {
			command->status = WIFEXITED(status) ? WEXITSTATUS(status) :
							      128 + WTERMSIG(status);
			break;
		}
		signal = WSTOPSIG(status) == (SIGTRAP | 0x80) ? 0 : WSTOPSIG(status);
		if (ptrace(PTRACE_GET_SYSCALL_INFO, command->pid, sizeof(call), &call) > 0 &&
		    call.op == PTRACE_SYSCALL_INFO_ENTRY && call.entry.nr == SYS_ioctl &&
		    (!request || (unsigned int)call.entry.args[1] == request))
			return true;
	}
	return false;
}

static int finish(struct command command)
{
	while (run_until(&command, 0))
		;
	return command.status;
}

/* Gives the set the keys or addresses @first, @first + 4 and so on. Returns 0 or an errno. */
static int replace_with(int fd, uint64_t first, size_t count)
{
	static struct conset_range_call ranges[TWO_PAGES];
	static struct conset_call calls[TWO_PAGES];
	const uint32_t type = info_of(fd).type;
	const int copy = conset_create_like(fd);
	int err;

	for (size_t i = 0; i < count; i++) {
		const uint64_t key = first + 4 * i, address = htobe64(key);

		calls[i] = (struct conset_call){
			.key = key,
			.code = type == CONSET_TYPE_MAP ? CONSET_OP_STORE : CONSET_OP_ADD,
		};
		ranges[i] = (struct conset_range_call){ .code = CONSET_OP_ADD };
		memcpy(ranges[i].range.first + 8, &address, sizeof(address));
		memcpy(ranges[i].range.last + 8, &address, sizeof(address));
	}
	err = type == CONSET_TYPE_IP ? conset_ip_calls(copy, ranges, count, NULL) :
				       conset_calls(copy, calls, count, NULL);
	err = err ?: conset_replace(fd, copy);
	close(copy);
	return err;
}

/* Counts the saved keys or ranges that replace_with() makes for @first, which is below 4. */
static size_t count_saved(uint64_t first, bool is_ip)
{
	FILE *const in = fopen(path, "re");
	size_t count = 0;
	char line[256];

	while (fgets(line, sizeof(line), in)) {
		const char *const number = is_ip ? strrchr(line, ':') : line;

		if (number && !strchr("cne", *line))
			count += strtoull(number + is_ip, NULL, is_ip ? 16 : 10) % 4 == first;
	}
	fclose(in);
	return count;
}

/* Saves NAME with three keys and an empty OTHER, and returns NAME's descriptor, or -1. */
static int save_two_sets(const struct conset_spec *spec)
{
	const int fd = conset_create_named_from(NAME, spec, 0600, -1, -1);

	memcpy(path, FILE_TEMPLATE, sizeof(path));
	return closed(mkstemp(path)) || closed(create(OTHER, 0600)) || replace_with(fd, 0, 3) ||
	       finish(start(save)) ? -1 : fd;
}

static bool exists(const char *name)
{
	struct conset_entry entry = { 0 };

	return !conset_stat(name, &entry);
}

static int take_as_stranger(const char *name)
{
	return conset_create_named(name, NULL, 0, 0666, STRANGER, STRANGER);
}

static const struct conset_spec plain;

TEST_F(names, a_save_starts_again_after_a_replace)
{
	static const struct {
		struct conset_spec spec;
		unsigned int dump;
	} kinds[] = {
		{ { .type = CONSET_TYPE_SET }, CONSET_IOC_DUMP },
		{ { .type = CONSET_TYPE_MAP }, CONSET_IOC_DUMP_PAIRS },
		{ { .type = CONSET_TYPE_IP }, CONSET_IOC_DUMP_RANGES },
		{ { .ttl_ns = CONSET_TTL_MAX }, CONSET_IOC_DUMP_PAIRS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const bool is_ip = kinds[i].spec.type == CONSET_TYPE_IP;
		const int fd = save_two_sets(&kinds[i].spec);
		struct command command;

		ASSERT_EQ(0, replace_with(fd, 1, TWO_PAGES));
		command = start(save);
		ASSERT_TRUE(run_until(&command, kinds[i].dump));
		ASSERT_TRUE(run_until(&command, kinds[i].dump));
		ASSERT_EQ(0, replace_with(fd, 3, TWO_PAGES));
		EXPECT_EQ(0, finish(command));
		EXPECT_EQ(0, count_saved(1, is_ip));
		EXPECT_EQ(TWO_PAGES, count_saved(3, is_ip));
		unlink(path);
		close(fd);
		destroy_test_sets();
	}
}

TEST_F(names, endless_replaces_fail_a_save_and_keep_the_last)
{
	const int fd = save_two_sets(&plain);
	struct command command = start(save);

	while (run_until(&command, CONSET_IOC_DUMP))
		ASSERT_EQ(0, replace_with(fd, 1, 1));
	EXPECT_EQ(2, command.status);
	EXPECT_EQ(3, count_saved(0, false));
	unlink(path);
}

TEST_F(names, a_restore_shows_the_old_keys_or_the_new)
{
	const int fd = save_two_sets(&plain);
	struct command command = start(restore);

	ASSERT_EQ(0, replace_with(fd, 0, 5));
	while (run_until(&command, 0))
		ASSERT_TRUE(holds_filled(fd, 5, 4) || holds_filled(fd, 3, 4));
	EXPECT_EQ(0, command.status);
	EXPECT_TRUE(holds_filled(fd, 3, 4));
	unlink(path);
}

TEST_F(names, a_signal_takes_back_a_restore)
{
	const int fd = save_two_sets(&plain);
	struct command command = start(restore);

	ASSERT_EQ(0, replace_with(fd, 0, 5) ?: conset_destroy(OTHER));
	ASSERT_TRUE(run_until(&command, CONSET_IOC_CREATE_LIKE));
	EXPECT_TRUE(exists(OTHER));
	kill(command.pid, SIGTERM);
	EXPECT_EQ(128 + SIGTERM, finish(command));
	EXPECT_FALSE(exists(OTHER));
	EXPECT_TRUE(holds_filled(fd, 5, 4));
	unlink(path);
}

TEST_F(names, a_name_is_taken_during_a_restore)
{
	static const unsigned int moments[] = { CONSET_IOC_CREATE_NAMED, CONSET_IOC_CREATE_LIKE };

	ASSERT_EQ(0, closed(save_two_sets(&plain)));
	for (size_t i = 0; i < ARRAY_SIZE(moments); i++) {
		struct command command = start(restore);
		int theirs;

		destroy_test_sets();
		ASSERT_TRUE(run_until(&command, moments[i]));
		conset_destroy(NAME);
		theirs = take_as_stranger(NAME);
		ASSERT_GE(theirs, 0);
		EXPECT_EQ(2, finish(command));
		EXPECT_EQ(0, info_of(theirs).size);
		EXPECT_TRUE(exists(NAME));
		EXPECT_FALSE(exists(OTHER));
		close(theirs);
	}
	unlink(path);
}

/* The restore has opened the stranger's set, and then reads the owner of another. */
TEST_F(names, a_set_is_swapped_as_a_restore_opens_it)
{
	struct command command;
	int theirs;

	ASSERT_EQ(0, closed(save_two_sets(&plain)) ?: conset_destroy(NAME));
	theirs = take_as_stranger(NAME);
	command = start(restore);
	ASSERT_TRUE(run_until(&command, CONSET_IOC_STAT));
	ASSERT_EQ(0, conset_destroy(NAME) ?: closed(create(NAME, 0600)));
	EXPECT_EQ(2, finish(command));
	EXPECT_EQ(0, info_of(theirs).size);
	unlink(path);
}

TEST_HARNESS_MAIN
