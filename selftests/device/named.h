/* SPDX-License-Identifier: GPL-2.0 */
/* TEST_F(names, ...) runs once, as root. It leaves no set whose name starts with PREFIX. */
#ifndef CONSET_NAMED_H
#define CONSET_NAMED_H

#include <grp.h>
#include <linux/capability.h>
#include <linux/securebits.h>
#include <sys/fsuid.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "fixture.h"

#define PREFIX "selftest."
#define NAME PREFIX "set"
#define ALL_CAPS UINT64_MAX
#define CAP(name) (1ULL << CAP_##name)

static inline void use_caps(uint64_t caps)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct data[2];

	if (syscall(SYS_capget, &header, data))
		abort();
	data[0].effective = data[0].permitted & caps;
	data[1].effective = data[1].permitted & (caps >> 32);
	if (syscall(SYS_capset, &header, data))
		abort();
}

/*
 * Takes on these credentials until the next call. The file-system user stays root, so that
 * the device still opens.
 */
static inline void become(uid_t user, gid_t group, gid_t other_group, uint64_t caps)
{
	use_caps(ALL_CAPS);
	if (prctl(PR_SET_SECUREBITS, SECBIT_NO_SETUID_FIXUP) || setgroups(1, &other_group) ||
	    setresgid(group, group, group) || setresuid(user, user, user))
		abort();
	setfsuid(0);
	use_caps(caps);
}

static inline void become_root(void)
{
	become(0, 0, 0, ALL_CAPS);
}

/* Returns a name in a static buffer. The names sort in the order of their numbers. */
static inline const char *numbered(unsigned int number)
{
	static char name[CONSET_NAME_LEN];

	snprintf(name, sizeof(name), PREFIX "%06u", number);
	return name;
}

/* Closes @fd and returns 0, or returns @fd if it is an error code. */
static inline int closed(int fd)
{
	return fd < 0 ? fd : close(fd);
}

static inline int create(const char *name, mode_t mode)
{
	return conset_create_named(name, NULL, 0, mode, -1, -1);
}

static inline bool has_prefix(const struct conset_entry *entry)
{
	return !strncmp(entry->name, PREFIX, strlen(PREFIX));
}

/* Returns the number of sets destroyed. */
static inline int destroy_test_sets(void)
{
	struct conset_entry *entries;
	int destroyed = 0;
	size_t count;

	if (conset_list(&entries, &count))
		abort();
	for (size_t i = 0; i < count; i++)
		destroyed += has_prefix(&entries[i]) && !conset_destroy(entries[i].name);
	free(entries);
	return destroyed;
}

FIXTURE(names) {
	int bare;	/* a file with no set */
};

/* As in fixture.h. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"

FIXTURE_SETUP(names)
{
	self->bare = conset_open_device(O_RDWR);
	if (self->bare == -ENODEV || geteuid())
		SKIP(return, "needs root, and the module");
	ASSERT_GE(self->bare, 0);
	destroy_test_sets();
}

FIXTURE_TEARDOWN(names)
{
	if (self->bare < 0)
		return;
	become_root();
	destroy_test_sets();
}

#pragma GCC diagnostic pop

#endif
