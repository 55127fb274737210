// SPDX-License-Identifier: GPL-2.0
/* The netfilter sample, with datagrams from one loopback address to another. */
#include <netinet/in.h>
#include <sys/socket.h>

#include "named.h"

#define LOOPBACK(last) (0x7f000000U + (last))
#define RECEIVER LOOPBACK(1)
#define FRIEND LOOPBACK(2)	/* never blocked */
#define FOE LOOPBACK(3)

#define NEED_SAMPLE() do {								\
	if (!getenv("CONSET_SAMPLE_KO"))						\
		SKIP(return, "set CONSET_SAMPLE_KO to a build of module/samples");	\
} while (0)

static int load_sample(void)
{
	const int fd = open(getenv("CONSET_SAMPLE_KO") ?: "", O_RDONLY | O_CLOEXEC);
	const int err = syscall(SYS_finit_module, fd, "set=" NAME, 0) ? -errno : 0;

	close(fd);
	return err;
}

static int unload_sample(void)
{
	return syscall(SYS_delete_module, "conset_blocklist", 0) ? -errno : 0;
}

static int socket_at(uint32_t host)
{
	struct sockaddr_in address = { .sin_family = AF_INET, .sin_addr = { htonl(host) } };
	const int fd = socket(AF_INET, SOCK_DGRAM, 0);

	if (bind(fd, (struct sockaddr *)&address, sizeof(address)))
		abort();
	return fd;
}

/*
 * Sends from @host and then from FRIEND. One CPU delivers in order, so the second
 * datagram comes first only if the first was dropped, and nothing has to time out.
 */
static bool gets_through(uint32_t host)
{
	const int receiver = socket_at(RECEIVER);
	const int senders[] = { socket_at(host), socket_at(FRIEND) };
	struct sockaddr_in to;
	socklen_t length = sizeof(to);
	char first;

	if (getsockname(receiver, (struct sockaddr *)&to, &length))
		abort();
	for (int i = 0; i < 2; i++) {
		if (sendto(senders[i], &"HF"[i], 1, 0, (struct sockaddr *)&to, length) != 1)
			abort();
		close(senders[i]);
	}
	if (recv(receiver, &first, 1, 0) != 1)
		abort();
	close(receiver);
	return first == 'H';
}

TEST_F(names, it_needs_a_set_of_roots)
{
	NEED_SAMPLE();
	EXPECT_EQ(-ENOENT, load_sample());
	ASSERT_EQ(0, closed(conset_create_named(NAME, NULL, 0, 0600, 1000, -1)));
	EXPECT_EQ(-EPERM, load_sample());
}

TEST_F(names, it_blocks_and_unblocks)
{
	struct conset_algo_info algo;

	NEED_SAMPLE();
	pin(0);
	for (unsigned int i = 0; !conset_get_algo(self->bare, i, &algo); i++) {
		const int fd = conset_create_named(NAME, algo.name, 0, 0600, -1, -1);

		ASSERT_EQ(0, load_sample());
		EXPECT_TRUE(gets_through(FOE));
		EXPECT_EQ(1, conset_add(fd, FOE));
		EXPECT_FALSE(gets_through(FOE));
		EXPECT_TRUE(gets_through(FOE + 1));
		EXPECT_EQ(1, conset_remove(fd, FOE));
		EXPECT_TRUE(gets_through(FOE));

		EXPECT_EQ(1, conset_add(fd, FOE));
		ASSERT_EQ(0, unload_sample());
		EXPECT_TRUE(gets_through(FOE));
		ASSERT_EQ(0, conset_destroy(NAME));
	}
}

TEST_F(names, stat_shows_it_and_takes_its_own_output)
{
	struct conset_entry entry = { .name = NAME };

	NEED_SAMPLE();
	ASSERT_EQ(0, closed(create(NAME, 0600)));
	ASSERT_EQ(0, load_sample());
	EXPECT_EQ(0, raw(self->bare, CONSET_IOC_STAT, &entry));
	EXPECT_EQ(CONSET_IN_USE, entry.flags);
	EXPECT_EQ(1, entry.holders);
	ASSERT_EQ(0, unload_sample());
	EXPECT_EQ(0, raw(self->bare, CONSET_IOC_STAT, &entry));
	EXPECT_EQ(0, entry.flags | entry.holders | entry.pins);
}

static int send_until_through(atomic_int *nr_dropped)
{
	pin(1);
	while (!gets_through(FOE))
		++*nr_dropped;
	return 0;
}

TEST_F(names, nothing_gets_through_a_replace)
{
	const int fd = conset_create_named(NAME, "hash", 0, 0600, -1, -1);
	atomic_int *nr_dropped = shared_memory(sizeof(*nr_dropped));
	const int source = conset_create_like(fd);
	pid_t sender;

	NEED_SAMPLE();
	ASSERT_EQ(1, conset_add(fd, FOE));
	ASSERT_EQ(0, load_sample());
	sender = SPAWN(send_until_through(nr_dropped));
	pin(0);
	/* Keep in step with the sender, because a busy host may keep it from running. */
	for (int round = 0; round < 30 && EVENTUALLY(*nr_dropped > round); round++) {
		EXPECT_EQ(0, fill(source, 100ULL * round, 1));
		EXPECT_EQ(1, conset_add(source, FOE));
		EXPECT_EQ(1, conset_add(source, LOOPBACK(10 + round)));
		EXPECT_EQ(0, conset_replace(fd, source));
		EXPECT_FALSE(gets_through(LOOPBACK(10 + round)));
		EXPECT_TRUE(gets_through(LOOPBACK(9 + round)));
	}
	EXPECT_EQ(128 + SIGKILL, kill_and_reap(sender));
	EXPECT_GE((int)*nr_dropped, 30);
	EXPECT_EQ(0, unload_sample());
}

/* The sample then holds the set's last reference, and drops it while packets arrive. */
TEST_F(names, it_outlives_the_name)
{
	atomic_int *nr_dropped = shared_memory(sizeof(*nr_dropped));
	const int fd = create(NAME, 0600);
	pid_t sender;
	int before;

	NEED_SAMPLE();
	ASSERT_EQ(1, conset_add(fd, FOE));
	close(fd);
	ASSERT_EQ(0, load_sample());
	sender = SPAWN(send_until_through(nr_dropped));
	EXPECT_TRUE(EVENTUALLY(*nr_dropped));
	EXPECT_EQ(0, conset_destroy(NAME));
	EXPECT_EQ(0, closed(create(NAME, 0600)));
	before = *nr_dropped;
	EXPECT_TRUE(EVENTUALLY(*nr_dropped > before + 200));
	ASSERT_EQ(0, unload_sample());
	EXPECT_EQ(0, reap(sender));
}

TEST_HARNESS_MAIN
