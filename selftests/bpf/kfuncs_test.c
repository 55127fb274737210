// SPDX-License-Identifier: GPL-2.0
/* The calls of <conset_bpf.h>, and the program of conset-xdp, through BPF_PROG_TEST_RUN. */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/if_ether.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <sys/utsname.h>

#include "../device/addresses.h"
#include "../device/named.h"
#include "call.h"
#include "verdicts.h"
#include "xdp/embed.h"

#define OTHER_NAME PREFIX "other"
#define NR_KFUNCS 17
#define UNTOUCHED 0x5555555555555555ULL
#define BIG (1ULL << 63)	/* shows a key or a value that is cut to 32 bits */
#define BAD_V4 0xc0000201U
#define BAD_V6 ADDRESS(0x20010db800000000, 1)

EMBED_BPF_OBJECT(calls);
EMBED_BPF_OBJECT(drop);

static struct bpf_object *calls;
static const char *caller = "from_syscall";	/* the program that run() uses */
static struct call last;			/* as the latest call left it */

static bool is_rt(void)
{
	struct utsname kernel;

	return !uname(&kernel) && strstr(kernel.version, "PREEMPT_RT");
}

static struct bpf_object *load_object(const char *start, const char *end)
{
	const struct bpf_object_open_opts options = {
		.sz = sizeof(options),
		.kconfig = is_rt() ? "CONFIG_PREEMPT_RT=y" : "CONFIG_PREEMPT_RT=n",
	};
	struct bpf_object *object = bpf_object__open_mem(start, end - start, &options);

	if (!object || bpf_object__load(object))
		ksft_exit_fail_msg("cannot load a program: this needs root, and conset_bpf\n");
	return object;
}

/* Once for all the tests, since a load takes a second in an emulator. */
static void __attribute__((constructor)) load_calls(void)
{
	calls = load_object(calls_start, calls_end);
	if (find_kfuncs() != NR_KFUNCS)
		ksft_exit_fail_msg("the module has other kfuncs than the tests know\n");
}

/* Returns what the program does. It may change @data, which is its context or its packet. */
static int test_run(const struct bpf_object *object, const char *name, void *data, size_t size)
{
	const struct bpf_program *program = bpf_object__find_program_by_name(object, name);
	struct bpf_test_run_opts options = { .sz = sizeof(options) };

	if (bpf_program__type(program) == BPF_PROG_TYPE_SYSCALL) {
		options.ctx_in = data;
		options.ctx_size_in = size;
	} else {
		options.data_in = data;
		options.data_size_in = size;
		options.data_out = data;
		options.data_size_out = size;
	}
	if (bpf_prog_test_run_opts(bpf_program__fd(program), &options))
		abort();
	return (int)options.retval;
}

static int run(struct call call)
{
	last = call;
	if (test_run(calls, call.op == OPEN ? "from_syscall" : caller, &last, sizeof(last)))
		abort();
	return last.result;
}

static int call(enum op op, uint64_t handle, uint64_t key, uint64_t arg)
{
	return run((struct call){ .op = op, .handle = handle, .key = key, .arg = arg, .size = 16,
				  .out = { UNTOUCHED, UNTOUCHED } });
}

static int compare(enum op op, uint64_t handle, uint64_t key, uint64_t expected, uint64_t value)
{
	return run((struct call){ .op = op, .handle = handle, .key = key, .arg = value,
				  .out.value = expected });
}

static int contains_v6(uint64_t handle, __uint128_t address, unsigned int size)
{
	struct call call = { .op = CONTAINS_V6, .handle = handle, .size = size };

	memcpy(call.bytes + 1, range_of(address, address).first, sizeof(address));
	return run(call);
}

static bool gave(uint64_t key, uint64_t value)
{
	return last.out.key == key && last.out.value == value;
}

/* A later open in the same slot releases the set. */
static int open_in(unsigned int slot, const char *name, unsigned int size, unsigned int type)
{
	struct call call = { .op = OPEN, .key = slot, .arg = type, .size = size };

	memcpy(call.bytes, name, strnlen(name, sizeof(call.bytes)));
	return run(call);
}

static int try_open(const char *name, unsigned int type)
{
	return open_in(0, name, CONSET_NAME_LEN, type);
}

static int release(unsigned int slot)
{
	return call(RELEASE, 0, slot, 0);
}

static int make(const char *name, struct conset_spec spec)
{
	return conset_create_named_from(name, &spec, 0600, -1, -1);
}

struct opened {
	int fd;
	uint64_t handle;
};

/* Creates the set numbered(@slot), and opens it both ways. */
static struct opened make_open(unsigned int slot, struct conset_spec spec)
{
	const int fd = make(numbered(slot), spec);

	if (fd < 0 || open_in(slot, numbered(slot), CONSET_NAME_LEN, spec.type))
		abort();
	return (struct opened){ fd, last.handle };
}

#define MAKE_OPEN(slot, ...) make_open(slot, (struct conset_spec){ __VA_ARGS__ })
#define NR_SLOTS 4	/* that the tests use, and clean_up() empties */

static int pins_of(const char *name)
{
	struct conset_entry entry;

	return conset_stat(name, &entry) ?: (int)entry.pins;
}

static bool clean_up(void)
{
	bool unpinned = true;

	become_root();
	for (int slot = 0; slot < NR_SLOTS; slot++)
		release(slot);
	for (int slot = 0; slot < NR_SLOTS; slot++)
		unpinned &= EVENTUALLY(pins_of(numbered(slot)) <= 0);
	destroy_test_sets();
	return unpinned;
}

/* TEST_F(program, ...) runs once for each type of program. */
FIXTURE(program) {};

FIXTURE_VARIANT(program) {
	const char *name;
	enum bpf_prog_type type;
};

FIXTURE_VARIANT_ADD(program, xdp) { "from_xdp", BPF_PROG_TYPE_XDP };
FIXTURE_VARIANT_ADD(program, tc) { "from_tc", BPF_PROG_TYPE_SCHED_CLS };
FIXTURE_VARIANT_ADD(program, syscall) { "from_syscall", BPF_PROG_TYPE_SYSCALL };

FIXTURE_SETUP(program)
{
	caller = variant->name;
}

FIXTURE_TEARDOWN(program)
{
	EXPECT_TRUE(clean_up());
}

static const char *const algos[] = { "hash", "tree" };

TEST_F(program, sets)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(algos); i++) {
		const struct opened set = MAKE_OPEN(i, CONSET_TYPE_SET, algos[i], .capacity = 2);

		EXPECT_EQ(1, call(ADD, set.handle, BIG, 0));
		EXPECT_EQ(0, call(ADD, set.handle, BIG, CONSET_FOREVER));
		EXPECT_EQ(1, conset_contains(set.fd, BIG));
		EXPECT_EQ(0, call(CONTAINS, set.handle, 0, 0));
		EXPECT_EQ(1, conset_add(set.fd, 0));
		EXPECT_EQ(1, call(CONTAINS, set.handle, 0, 0));
		EXPECT_EQ(-ENOSPC, call(ADD, set.handle, 1, 0));

		EXPECT_EQ(1, call(REMOVE, set.handle, BIG, 0));
		EXPECT_EQ(0, call(REMOVE, set.handle, BIG, 0));
		EXPECT_EQ(0, call(CONTAINS, set.handle, BIG, 0));
		EXPECT_EQ(-EOPNOTSUPP, call(ADD, set.handle, BIG, NS_PER_HOUR));
		EXPECT_TRUE(holds_filled(set.fd, 1, 1));
	}
}

TEST_F(program, times_to_live)
{
	const struct opened set = MAKE_OPEN(0, CONSET_TYPE_SET, .ttl_ns = NS_PER_HOUR);
	struct conset_pair *left;
	size_t count;

	EXPECT_EQ(-EOVERFLOW, call(ADD, set.handle, 0, CONSET_TTL_MAX + 1));
	EXPECT_EQ(1, call(ADD, set.handle, 0, 1));
	EXPECT_TRUE(EVENTUALLY(call(CONTAINS, set.handle, 0, 0) == 0));

	/* Each key is its time to live, in hours. */
	EXPECT_EQ(1, call(ADD, set.handle, 1, 0));
	EXPECT_EQ(1, call(ADD, set.handle, 5, 5 * NS_PER_HOUR));
	ASSERT_EQ(0, conset_dump_timed(set.fd, &left, &count));
	EXPECT_EQ(2, count);
	for (size_t i = 0; i < count; i++)
		EXPECT_EQ(left[i].key, (left[i].value + NS_PER_HOUR / 2) / NS_PER_HOUR);
	free(left);
}

static uint64_t value_in(int fd, uint64_t key)
{
	uint64_t value = UNTOUCHED;

	conset_map_lookup(fd, key, &value);
	return value;
}

/* Checks a call's result, and what it left in its "value", "old" or "expected". */
#define EXPECT_CALL(result, output, call) do {					\
	EXPECT_EQ(result, call);						\
	EXPECT_EQ(output, last.out.value);					\
} while (0)

TEST_F(program, maps)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(algos); i++) {
		const struct opened map = MAKE_OPEN(i, CONSET_TYPE_MAP, algos[i], .capacity = 2);

		EXPECT_CALL(0, UNTOUCHED, call(LOOKUP, map.handle, BIG, 0));
		EXPECT_CALL(1, UNTOUCHED, call(INSERT, map.handle, BIG, BIG + 1));
		EXPECT_CALL(0, BIG + 1, call(INSERT, map.handle, BIG, 2));
		EXPECT_EQ(BIG + 1, value_in(map.fd, BIG));
		EXPECT_CALL(0, BIG + 1, call(STORE, map.handle, BIG, BIG + 3));
		EXPECT_EQ(BIG + 3, value_in(map.fd, BIG));
		EXPECT_CALL(1, UNTOUCHED, call(STORE, map.handle, 0, 4));
		EXPECT_EQ(1, conset_map_store(map.fd, 0, 5, NULL));
		EXPECT_CALL(1, 5, call(LOOKUP, map.handle, 0, 0));
		EXPECT_CALL(-ENOSPC, UNTOUCHED, call(INSERT, map.handle, 1, 0));
		EXPECT_CALL(-ENOSPC, UNTOUCHED, call(STORE, map.handle, 1, 0));

		EXPECT_CALL(-ENOENT, 5, compare(CMPXCHG, map.handle, 1, 5, 6));
		EXPECT_CALL(-EAGAIN, 5, compare(CMPXCHG, map.handle, 0, BIG + 5, 6));
		EXPECT_CALL(0, 5, compare(CMPXCHG, map.handle, 0, 5, BIG + 6));
		EXPECT_EQ(BIG + 6, value_in(map.fd, 0));

		EXPECT_CALL(-EAGAIN, BIG + 6, compare(ERASE_IF_EQUAL, map.handle, 0, 6, 0));
		EXPECT_CALL(0, BIG + 6, compare(ERASE_IF_EQUAL, map.handle, 0, BIG + 6, 0));
		EXPECT_CALL(-ENOENT, BIG + 6, compare(ERASE_IF_EQUAL, map.handle, 0, BIG + 6, 0));
		EXPECT_CALL(1, BIG + 3, call(ERASE, map.handle, BIG, 0));
		EXPECT_CALL(0, UNTOUCHED, call(ERASE, map.handle, BIG, 0));
		EXPECT_EQ(0, info_of(map.fd).size);
	}
}

/* Enough keys for several leaves. */
#define NR_ORDERED 100
#define ORDERED_KEY(i) (BIG + 10ULL * (i))

TEST_F(program, order)
{
	for (int is_map = 0; is_map < 2; is_map++) {
		const enum conset_type type = is_map ? CONSET_TYPE_MAP : CONSET_TYPE_SET;
		const struct opened tree = MAKE_OPEN(is_map, type, "tree");
		const struct opened hash = MAKE_OPEN(2 + is_map, type, "hash");

		for (enum op op = NEXT; op <= REMOVE_BETWEEN; op++) {
			EXPECT_EQ(-EOPNOTSUPP, call(op, hash.handle, 0, UINT64_MAX));
			EXPECT_EQ(0, call(op, tree.handle, 0, UINT64_MAX));
			EXPECT_TRUE(gave(UNTOUCHED, UNTOUCHED));
		}
		for (int i = 0; i < NR_ORDERED; i++)
			ASSERT_EQ(1, is_map ? conset_map_insert(tree.fd, ORDERED_KEY(i), i, NULL) :
					      conset_add(tree.fd, ORDERED_KEY(i)));
		for (int i = 0; i < NR_ORDERED; i++) {
			const uint64_t key = ORDERED_KEY(i), value = is_map ? i : UNTOUCHED;
			const uint64_t gap = i % 10;

			ASSERT_EQ(1, call(NEXT, tree.handle, key - gap, 0));
			ASSERT_TRUE(gave(key, value));
			ASSERT_EQ(1, call(PREV, tree.handle, key + gap, 0));
			ASSERT_TRUE(gave(key, value));
			ASSERT_EQ(0, call(REMOVE_BETWEEN, tree.handle, 0, key - 1));
			ASSERT_EQ(0, call(REMOVE_BETWEEN, tree.handle, key + 1, key + 9));
			ASSERT_EQ(1, call(REMOVE_BETWEEN, tree.handle, key - gap, key + 3 * gap));
			ASSERT_TRUE(gave(key, value));
		}
		EXPECT_EQ(0, info_of(tree.fd).size);
	}
}

TEST_F(program, addresses)
{
	const struct opened set = MAKE_OPEN(0, CONSET_TYPE_IP);

	ASSERT_EQ(1, ip_add(set.fd, V4(BAD_V4), V4(BAD_V4 + 2), 0));
	ASSERT_EQ(1, ip_add(set.fd, BAD_V6, BAD_V6 + 2, 0));
	for (int i = -1; i <= 3; i++) {
		const int inside = i >= 0 && i <= 2;

		EXPECT_EQ(inside, call(CONTAINS_V4, set.handle, htonl(BAD_V4 + i), 0));
		EXPECT_EQ(inside, contains_v6(set.handle, V4(BAD_V4 + i), 16));
		EXPECT_EQ(inside, contains_v6(set.handle, BAD_V6 + i, 16));
	}
	EXPECT_EQ(-EINVAL, contains_v6(set.handle, BAD_V6, 0));
	EXPECT_EQ(-EINVAL, contains_v6(set.handle, BAD_V6, 15));
	EXPECT_EQ(-EINVAL, contains_v6(set.handle, BAD_V6, 17));
}

static bool is_for(enum op op, enum conset_type type)
{
	if (op >= NEXT)
		return type != CONSET_TYPE_IP;
	return type == (op >= LOOKUP ? CONSET_TYPE_MAP :
			op >= CONTAINS ? CONSET_TYPE_SET : CONSET_TYPE_IP);
}

static bool is_update(enum op op)
{
	return op == ADD || op == REMOVE || (op >= INSERT && op <= ERASE_IF_EQUAL) ||
	       op == REMOVE_BETWEEN;
}

#define for_each_call_on_keys(op) for (enum op op = CONTAINS_V4; (op) <= REMOVE_BETWEEN; (op)++)

TEST_F(program, other_types_of_set)
{
	const enum conset_type types[] = { CONSET_TYPE_SET, CONSET_TYPE_MAP, CONSET_TYPE_IP };

	for (unsigned int i = 0; i < ARRAY_SIZE(types); i++) {
		const struct opened set = MAKE_OPEN(i, types[i], "tree");

		for_each_call_on_keys(op) {
			EXPECT_EQ(!is_for(op, types[i]), call(op, set.handle, 0, 0) == -EOPNOTSUPP)
				TH_LOG("call %d on type %d", op, types[i]);
		}
	}
}

TEST_F(program, without_preemption)
{
	const uint64_t set = MAKE_OPEN(0, CONSET_TYPE_SET, "tree").handle;
	const uint64_t map = MAKE_OPEN(1, CONSET_TYPE_MAP, "tree").handle;

	for_each_call_on_keys(op) {
		const uint64_t handle = is_for(op, CONSET_TYPE_MAP) ? map : set;

		run((struct call){ .op = op, .without_preemption = true, .handle = handle });
		EXPECT_EQ(is_rt() && is_update(op), last.result == -EDEADLK)
			TH_LOG("call %d", op);
	}
}

TEST_F(program, a_name_is_pinned_until_the_last_release)
{
	const struct opened set = MAKE_OPEN(0, CONSET_TYPE_SET);
	const char *const name = numbered(0);
	uint64_t second;

	ASSERT_EQ(0, open_in(1, name, CONSET_NAME_LEN, CONSET_TYPE_SET));
	second = last.handle;
	EXPECT_EQ(2, pins_of(name));
	ASSERT_EQ(1, release(0));
	EXPECT_EQ(set.handle, last.handle);
	ASSERT_TRUE(EVENTUALLY(pins_of(name) == 1));
	EXPECT_EQ(-EBUSY, conset_destroy(name));
	EXPECT_EQ(1, call(ADD, second, 0, 0));
	ASSERT_EQ(1, release(1));
	EXPECT_TRUE(EVENTUALLY(conset_destroy(name) == 0));
}

TEST_F(program, a_stale_handle_reaches_nothing)
{
	const uint64_t stale = MAKE_OPEN(0, CONSET_TYPE_SET).handle;
	uint64_t fresh;

	ASSERT_EQ(1, release(0));
	ASSERT_TRUE(EVENTUALLY(pins_of(numbered(0)) == 0));
	EXPECT_EQ(-EBADF, call(CONTAINS, stale, 0, 0));

	/* This set takes the first one's place in the kernel's table. */
	fresh = MAKE_OPEN(1, CONSET_TYPE_SET).handle;
	for_each_call_on_keys(op) {
		EXPECT_EQ(-EBADF, call(op, stale, 0, 0));
		EXPECT_EQ(-EBADF, call(op, 0, 0, 0));
	}
	for (int bit = 0; bit < 64; bit++)
		EXPECT_EQ(-EBADF, call(CONTAINS, fresh ^ 1ULL << bit, 0, 0));
}

struct race {
	_Atomic uint64_t handle;
	_Atomic uint64_t found_open, found_closed;	/* the latest such handles */
};

/* Returns only after a wrong result. */
static int churn_on(struct race *race)
{
	pin(1);
	for (;;) {
		const uint64_t handle = race->handle;
		const int result = call(CHURN, handle, 0, 0);

		if (result == -EBADF)
			race->found_closed = handle;
		else if (result == 1 && handle != race->found_closed)
			race->found_open = handle;
		else
			return 1;
	}
}

static int replace_keeping_key(int fd)
{
	const int source = conset_create_like(fd);
	const int err = conset_add(source, LASTING_KEY) == 1 ? conset_replace(fd, source) : -1;

	close(source);
	return err;
}

/* Each set is freed while another CPU is calling it, so that KASAN would see a late access. */
TEST_F(program, calls_race_with_replace_and_release)
{
	struct race *race = shared_memory(sizeof(*race));
	const pid_t child = SPAWN(churn_on(race));

	pin(0);
	for (int round = 0; round < 8; round++) {
		const struct opened set = MAKE_OPEN(0, CONSET_TYPE_SET, algos[round % 2]);

		ASSERT_EQ(1, conset_add(set.fd, LASTING_KEY));
		race->handle = set.handle;
		ASSERT_TRUE(EVENTUALLY(race->found_open == set.handle));
		ASSERT_EQ(0, replace_keeping_key(set.fd));
		close(set.fd);
		ASSERT_EQ(1, release(0));
		ASSERT_TRUE(EVENTUALLY(conset_destroy(numbered(0)) == 0));
		ASSERT_TRUE(EVENTUALLY(race->found_closed == set.handle));
	}
	EXPECT_EQ(128 + SIGKILL, kill_and_reap(child));
}

static bool is_named(int kfunc, const char *name)
{
	return !strcmp(kfunc_name(kfunc), name);
}

/* verdict_on() passes its stack for a set, and only a syscall program may sleep. */
static bool may_load(enum bpf_prog_type type, int kfunc)
{
	if (is_named(kfunc, "bpf_conset_handle") || is_named(kfunc, "bpf_conset_release"))
		return false;
	return type == BPF_PROG_TYPE_SYSCALL || !is_named(kfunc, "bpf_conset_open");
}

TEST_F(program, bad_pointers_are_refused)
{
	for (int kfunc = 0; kfunc < NR_KFUNCS; kfunc++) {
		const bool loads = !verdict_on(variant->type, kfunc, NO_NULL);

		EXPECT_EQ(may_load(variant->type, kfunc), loads)
			TH_LOG("%s", kfunc_name(kfunc));
		for (int i = 0; i < 5; i++) {
			if (!takes_pointer(kfunc, i))
				continue;
			EXPECT_NE(0, verdict_on(variant->type, kfunc, i))
				TH_LOG("%s takes NULL for parameter %d", kfunc_name(kfunc), i);
		}
	}
}

TEST_F(program, loading_needs_cap_sys_admin)
{
	use_caps(~CAP(SYS_ADMIN));
	for (int kfunc = 0; kfunc < NR_KFUNCS; kfunc++) {
		EXPECT_EQ(-EACCES, verdict_on(variant->type, kfunc, NO_NULL))
			TH_LOG("%s", kfunc_name(kfunc));
	}
}

TEST(other_types_of_program_are_refused)
{
	const bool has_tracing = libbpf_probe_bpf_prog_type(BPF_PROG_TYPE_TRACEPOINT, NULL);

	for (int kfunc = 0; kfunc < NR_KFUNCS; kfunc++) {
		EXPECT_EQ(has_tracing ? -EACCES : -EINVAL,
			  verdict_on(BPF_PROG_TYPE_TRACING, kfunc, NO_NULL));
		EXPECT_EQ(-EACCES, verdict_on(BPF_PROG_TYPE_SOCKET_FILTER, kfunc, NO_NULL));
	}
}

TEST_F(names, open_refuses)
{
	char name[CONSET_NAME_LEN + 1] = "";

	EXPECT_EQ(-ENOENT, try_open(NAME, CONSET_TYPE_SET));
	EXPECT_EQ(-ENOENT, try_open("", CONSET_TYPE_SET));
	memset(name, 'x', CONSET_NAME_LEN);
	EXPECT_EQ(-ENAMETOOLONG, try_open(name, CONSET_TYPE_SET));
	EXPECT_EQ(-ENOENT, try_open(name + 1, CONSET_TYPE_SET));

	ASSERT_EQ(0, closed(conset_create_named(OTHER_NAME, "hash", 0, 0666, 1000, -1)));
	EXPECT_EQ(-EPERM, try_open(OTHER_NAME, CONSET_TYPE_SET));
	ASSERT_EQ(0, closed(make(numbered(0), (struct conset_spec){ .algo = "lazy" })));
	EXPECT_EQ(-EOPNOTSUPP, try_open(numbered(0), CONSET_TYPE_SET));

	ASSERT_EQ(0, closed(make(NAME, (struct conset_spec){ .algo = "tree" })));
	EXPECT_EQ(-EOPNOTSUPP, try_open(NAME, CONSET_TYPE_MAP));
	EXPECT_EQ(-EOPNOTSUPP, try_open(NAME, CONSET_TYPE_IP));
	EXPECT_EQ(-EINVAL, try_open(NAME, CONSET_TYPE_IP + 1));
	EXPECT_EQ(-ENAMETOOLONG, open_in(0, NAME, strlen(NAME), CONSET_TYPE_SET));
	EXPECT_EQ(-ENAMETOOLONG, open_in(0, NAME, 0, CONSET_TYPE_SET));
	use_caps(~CAP(SYS_ADMIN));
	EXPECT_EQ(-EACCES, try_open(NAME, CONSET_TYPE_SET));

	/* No refusal has left a pin. */
	become_root();
	EXPECT_EQ(3, destroy_test_sets());
}

TEST_F(names, open_sets_are_bounded)
{
	int slot = 0;

	ASSERT_EQ(0, closed(create(NAME, 0600)));
	/* The sets of an earlier program may still be closing. */
	while (slot < MAX_OPEN && EVENTUALLY(!open_in(slot, NAME, sizeof(NAME), CONSET_TYPE_SET)))
		slot++;
	EXPECT_EQ(-ENFILE, try_open(NAME, CONSET_TYPE_SET));
	EXPECT_EQ(MAX_OPEN, pins_of(NAME));
	while (slot--)
		release(slot);
	EXPECT_TRUE(EVENTUALLY(pins_of(NAME) == 0));
}

struct frame {
	size_t size;
	uint8_t bytes[128];
};

static void append(struct frame *frame, const void *bytes, size_t size)
{
	memcpy(frame->bytes + frame->size, bytes, size);
	frame->size += size;
}

/* The frame ends with its IP header, which is of @source's family whatever @protocol says. */
static struct frame frame_of(int nr_tags, uint16_t protocol, __uint128_t source, __uint128_t target)
{
	const struct iphdr v4 = { .saddr = htonl(source), .daddr = htonl(target) };
	const struct conset_range addresses = range_of(source, target);
	struct frame frame = { .size = offsetof(struct ethhdr, h_proto) };
	struct ip6_hdr v6 = { 0 };

	while (nr_tags--) {
		const uint16_t tag[] = { htons(nr_tags ? ETH_P_8021AD : ETH_P_8021Q), htons(7) };

		append(&frame, tag, sizeof(tag));
	}
	append(&frame, &(uint16_t){ htons(protocol) }, sizeof(protocol));
	memcpy(&v6.ip6_src, addresses.first, sizeof(v6.ip6_src));
	memcpy(&v6.ip6_dst, addresses.last, sizeof(v6.ip6_dst));
	if (is_v4(source))
		append(&frame, &v4, sizeof(v4));
	else
		append(&frame, &v6, sizeof(v6));
	return frame;
}

static int fate_of(const struct bpf_object *dropper, struct frame frame)
{
	return test_run(dropper, "conset_drop", frame.bytes, frame.size);
}

static uint64_t drops_of(const struct bpf_object *dropper)
{
	const int cpus = libbpf_num_possible_cpus();
	uint64_t counts[cpus], sum = 0;

	if (bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(dropper, "dropped"), &(int){ 0 },
				counts))
		abort();
	for (int cpu = 0; cpu < cpus; cpu++)
		sum += counts[cpu];
	return sum;
}

static void check_family(struct __test_metadata *_metadata, const struct bpf_object *dropper,
			 uint16_t protocol, __uint128_t bad)
{
	for (int tags = 0; tags <= 2; tags++) {
		struct frame frame = frame_of(tags, protocol, bad, bad + 1);

		EXPECT_EQ(XDP_DROP, fate_of(dropper, frame));
		while (--frame.size >= ETH_HLEN)
			EXPECT_EQ(XDP_PASS, fate_of(dropper, frame));
		EXPECT_EQ(XDP_PASS, fate_of(dropper, frame_of(tags, protocol, bad + 1, bad)));
		EXPECT_EQ(XDP_PASS, fate_of(dropper, frame_of(tags, ETH_P_ARP, bad, bad)));
	}
	EXPECT_EQ(XDP_PASS, fate_of(dropper, frame_of(3, protocol, bad, bad)));
}

TEST_F(names, the_dropper_drops_and_unpins_with_its_map)
{
	const int fd = make(NAME, (struct conset_spec){ CONSET_TYPE_IP });
	const struct frame bad = frame_of(0, ETH_P_IP, V4(BAD_V4), 0);
	struct bpf_object *dropper = load_object(drop_start, drop_end);
	struct conset_name name = { NAME };

	ASSERT_EQ(1, ip_add(fd, V4(BAD_V4), V4(BAD_V4), 0));
	ASSERT_EQ(1, ip_add(fd, BAD_V6, BAD_V6, 0));
	EXPECT_EQ(XDP_PASS, fate_of(dropper, bad));
	ASSERT_EQ(0, test_run(dropper, "open_blocklist", &name, sizeof(name)));
	check_family(_metadata, dropper, ETH_P_IP, V4(BAD_V4));
	check_family(_metadata, dropper, ETH_P_IPV6, BAD_V6);
	ASSERT_EQ(1, ip_remove(fd, V4(BAD_V4), V4(BAD_V4)));
	EXPECT_EQ(XDP_PASS, fate_of(dropper, bad));
	EXPECT_EQ(6, drops_of(dropper));

	EXPECT_EQ(-EBUSY, conset_destroy(NAME));
	bpf_object__close(dropper);
	EXPECT_TRUE(EVENTUALLY(conset_destroy(NAME) == 0));
}

TEST_HARNESS_MAIN
