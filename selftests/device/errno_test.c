// SPDX-License-Identifier: GPL-2.0
/* Each kind of bad input gets its own errno, and changes nothing. */
#include <poll.h>
#include <sys/mman.h>

#define WITH_MAPS
#include "fixture.h"

#define NOBODY 65534

/* The released ABI, for 32-bit callers too. Each ioctl number encodes its argument's size. */
_Static_assert(CONSET_IOC_ALGO == 0xc0a0ba00, "ABI");
_Static_assert(CONSET_IOC_CREATE == 0x4040ba01, "ABI");
_Static_assert(CONSET_IOC_INFO == 0x8080ba02, "ABI");
_Static_assert(CONSET_IOC_ADD == 0x4010ba10, "ABI");
_Static_assert(CONSET_IOC_REMOVE == 0x4010ba11, "ABI");
_Static_assert(CONSET_IOC_CONTAINS == 0x4010ba12, "ABI");
_Static_assert(CONSET_IOC_NEXT == 0xc020ba13, "ABI");
_Static_assert(CONSET_IOC_REMOVE_GE == 0xc020ba14, "ABI");
_Static_assert(CONSET_IOC_BATCH == 0xc020ba20, "ABI");
_Static_assert(CONSET_IOC_DUMP == 0xc028ba21, "ABI");
_Static_assert(CONSET_IOC_CLEAR == 0x4008ba22, "ABI");
_Static_assert(CONSET_IOC_CREATE_LIKE == 0x4010ba03, "ABI");
_Static_assert(CONSET_IOC_REPLACE == 0x4010ba23, "ABI");
_Static_assert(CONSET_IOC_CREATE_NAMED == 0x4080ba30, "ABI");
_Static_assert(CONSET_IOC_OPEN == 0x4050ba31, "ABI");
_Static_assert(CONSET_IOC_DESTROY == 0x4050ba32, "ABI");
_Static_assert(CONSET_IOC_STAT == 0xc0a0ba33, "ABI");
_Static_assert(CONSET_IOC_LIST == 0xc060ba34, "ABI");
_Static_assert(CONSET_IOC_CALL == 0xc030ba15, "ABI");
_Static_assert(CONSET_IOC_CALLS == 0xc020ba24, "ABI");
_Static_assert(CONSET_IOC_DUMP_PAIRS == 0xc028ba25, "ABI");
_Static_assert(CONSET_IOC_RANGES == 0xc020ba26, "ABI");
_Static_assert(CONSET_IOC_DUMP_RANGES == 0xc038ba27, "ABI");
_Static_assert(CONSET_IOC_RAISE == 0x4058ba35, "ABI");
_Static_assert(sizeof(struct conset_call) == 32 && sizeof(struct conset_pair) == 16, "ABI");
_Static_assert(sizeof(struct conset_range_call) == 48, "ABI");
_Static_assert(sizeof(struct conset_timed_range) == 40, "ABI");
_Static_assert(offsetof(struct conset_create, ttl_ns) == 32, "ABI");
_Static_assert(offsetof(struct conset_create_named, ttl_ns) == 108, "ABI");
_Static_assert(offsetof(struct conset_entry, ttl_ns) == 128, "ABI");

#define ZERO_FROM_FLAGS(type) offsetof(struct type, flags)
#define ZERO_FROM_TIMEOUT(type) offsetof(struct type, timeout_ns)

static const struct command {
	unsigned long number;
	size_t zero_from;	/* from here on, the argument must be zero */
	bool reads, writes;
	enum { FOR_BOTH, FOR_SETS, FOR_MAPS, FOR_IP } use;
} commands[] = {
	{ CONSET_IOC_ADD, ZERO_FROM_FLAGS(conset_key), .writes = true, FOR_SETS },
	{ CONSET_IOC_REMOVE, ZERO_FROM_FLAGS(conset_key), .writes = true, FOR_SETS },
	{ CONSET_IOC_CONTAINS, ZERO_FROM_FLAGS(conset_key), .reads = true, .use = FOR_SETS },
	{ CONSET_IOC_NEXT, ZERO_FROM_TIMEOUT(conset_seek), .reads = true, .use = FOR_SETS },
	{ CONSET_IOC_REMOVE_GE, ZERO_FROM_FLAGS(conset_seek), .reads = true, true, FOR_SETS },
	{ CONSET_IOC_CALL, ZERO_FROM_TIMEOUT(conset_single), .reads = true },
	{ CONSET_IOC_DUMP, ZERO_FROM_FLAGS(conset_dump), .reads = true, .use = FOR_SETS },
	{ CONSET_IOC_DUMP_PAIRS, ZERO_FROM_FLAGS(conset_dump), .reads = true, .use = FOR_MAPS },
	{ CONSET_IOC_DUMP_RANGES, ZERO_FROM_FLAGS(conset_range_dump), true, .use = FOR_IP },
	{ CONSET_IOC_CLEAR, ZERO_FROM_FLAGS(conset_clear), .writes = true },
	{ CONSET_IOC_INFO, sizeof(struct conset_info), .reads = true },
	{ CONSET_IOC_BATCH, ZERO_FROM_FLAGS(conset_batch), .use = FOR_SETS },
	{ CONSET_IOC_CALLS, ZERO_FROM_FLAGS(conset_batch) },
	{ CONSET_IOC_RANGES, ZERO_FROM_FLAGS(conset_batch), .use = FOR_IP },
	{ CONSET_IOC_CREATE, ZERO_FROM_FLAGS(conset_create) },
	{ CONSET_IOC_ALGO, offsetof(struct conset_algo_info, reserved) },
	{ CONSET_IOC_REPLACE, ZERO_FROM_FLAGS(conset_other), .writes = true },
	{ CONSET_IOC_CREATE_LIKE, ZERO_FROM_FLAGS(conset_other) },
	{ CONSET_IOC_CREATE_NAMED, offsetof(struct conset_create_named, mode) },
	{ CONSET_IOC_OPEN, ZERO_FROM_FLAGS(conset_name) },
	{ CONSET_IOC_DESTROY, ZERO_FROM_FLAGS(conset_name) },
	{ CONSET_IOC_RAISE, ZERO_FROM_FLAGS(conset_raise) },
	{ CONSET_IOC_STAT, ZERO_FROM_FLAGS(conset_entry) },
	{ CONSET_IOC_LIST, ZERO_FROM_FLAGS(conset_list) },
};

#define for_each_command(c) \
	for (const struct command *(c) = commands; (c) < commands + ARRAY_SIZE(commands); (c)++)

static bool serves(const struct command *command, enum conset_type type)
{
	return !command->use || command->use == (type == CONSET_TYPE_MAP ? FOR_MAPS : FOR_SETS);
}

/* Makes the ioctl with a valid argument, except that byte @spoiled, if in range, is nonzero. */
static int call(int fd, enum conset_type type, const struct command *command, size_t spoiled)
{
	union {
		struct conset_single single;
		struct conset_dump dump;
		struct conset_range_dump range_dump;
		struct conset_batch batch;
		struct conset_raise raise;
		struct conset_create_named named;
		struct conset_list list;
		struct conset_other other;
		char bytes[256];
	} arg = { .bytes = "" };
	struct conset_range_call lookup = { .code = CONSET_OP_CONTAINS };
	struct conset_timed_range range;
	struct conset_pair pair;

	if (command->number == CONSET_IOC_CALL)
		arg.single.call.code = type == CONSET_TYPE_MAP ? CONSET_OP_LOOKUP :
								 CONSET_OP_CONTAINS;
	if (command->number == CONSET_IOC_DUMP || command->number == CONSET_IOC_DUMP_PAIRS)
		arg.dump = (struct conset_dump){ .keys = (uintptr_t)&pair, .room = 1 };
	if (command->number == CONSET_IOC_DUMP_RANGES)
		arg.range_dump = (struct conset_range_dump){ (uintptr_t)&range, .room = 1 };
	if (command->number == CONSET_IOC_RANGES)
		arg.batch = (struct conset_batch){ (uintptr_t)&lookup, 1 };
	if (command->number == CONSET_IOC_RAISE)
		arg.raise = (struct conset_raise){ "selftest.set", 1 };
	if (command->number == CONSET_IOC_LIST)
		arg.list = (struct conset_list){ .cursor = "~", .room = 1 };
	if (command->number == CONSET_IOC_CREATE_NAMED)
		arg.named = (struct conset_create_named){ .name = "selftest.set" };
	/* Pass an invalid descriptor: a file of another kind would give EINVAL in any case. */
	if (command->number == CONSET_IOC_REPLACE || command->number == CONSET_IOC_CREATE_LIKE)
		arg.other.fd = -1;
	if (spoiled < sizeof(arg))
		arg.bytes[spoiled] = 0x40;
	return raw(fd, command->number, &arg);
}

static unsigned long dump_command(enum conset_type type)
{
	return type == CONSET_TYPE_MAP ? CONSET_IOC_DUMP_PAIRS : CONSET_IOC_DUMP;
}

static struct conset_call add_call(enum conset_type type, uint64_t key)
{
	if (type == CONSET_TYPE_MAP)
		return (struct conset_call){ key, value_for(key), .code = CONSET_OP_STORE };
	return (struct conset_call){ key, .code = CONSET_OP_ADD };
}

TEST_F(set, unknown_commands)
{
	struct conset_key arg = { 0 };

	EXPECT_EQ(-ENOTTY, raw(self->fd, _IOW(CONSET_IOC_TYPE, 0xff, arg), &arg));
	EXPECT_EQ(-ENOTTY, raw(self->fd, _IOW(CONSET_IOC_TYPE + 1, 0x10, arg), &arg));
	EXPECT_EQ(-ENOTTY, raw(self->fd, _IOW(CONSET_IOC_TYPE, 0x10, uint64_t), &arg));
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
}

TEST_F(set, flags_and_padding)
{
	ASSERT_EQ(0, fill(self->fd, 3, 1));
	for_each_command(command) {
		if (!serves(command, self->type))
			continue;
		for (size_t i = command->zero_from; i < _IOC_SIZE(command->number); i++) {
			EXPECT_EQ(-EINVAL, call(self->fd, self->type, command, i))
				TH_LOG("command %#lx, byte %zu", command->number, i);
		}
	}
	EXPECT_EQ(-EINVAL, raw(self->fd, CONSET_IOC_ALGO, &(struct conset_algo_info){ 0, 1 }));
	EXPECT_EQ(-EINVAL, raw(self->fd, dump_command(self->type), &(struct conset_dump){ 0 }));
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
}

TEST_F(set, a_call_takes_no_argument_that_its_operation_lacks)
{
	/* A set's add does take a time to live, though this set cannot serve it. */
	const int err = self->type == CONSET_TYPE_MAP ? -EINVAL : -EOPNOTSUPP;
	struct conset_call add = add_call(self->type, 1);

	EXPECT_EQ(-EINVAL, conset_call(self->fd, &add, 1));
	add.ttl_ns = 1;
	EXPECT_EQ(err, conset_call(self->fd, &add, 0));
	EXPECT_EQ(err, conset_calls(self->fd, &add, 1, NULL));
	add.code = self->type == CONSET_TYPE_MAP ? CONSET_OP_ERASE : CONSET_OP_REMOVE;
	EXPECT_EQ(-EINVAL, conset_call(self->fd, &add, 0));
	EXPECT_EQ(-EINVAL, conset_call(self->fd, &(struct conset_call){ .code = 0 }, 0));
	EXPECT_EQ(-EINVAL, conset_call(self->fd, &(struct conset_call){ .code = UINT32_MAX }, 0));
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
}

/* calls_test does the same for each operation of struct conset_call. */
TEST_F(set, commands_for_the_other_type)
{
	ASSERT_EQ(0, fill(self->fd, 3, 1));
	for_each_command(command)
		if (!serves(command, self->type) && command->number != CONSET_IOC_BATCH)
			EXPECT_EQ(-EOPNOTSUPP, call(self->fd, self->type, command, SIZE_MAX));
	for (uint32_t code = CONSET_OP_ADD; code <= CONSET_OP_REMOVE_GE; code++)
		if (self->type == CONSET_TYPE_MAP)
			EXPECT_EQ(-EOPNOTSUPP,
				  conset_batch(self->fd, &(struct conset_op){ 1, code }, 1, NULL));
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
}

TEST_F(set, only_some_algorithms_make_a_map)
{
	const bool can = self->algo.features & CONSET_FEATURE_MAP;
	const int fd = conset_map_create(self->algo.name, 0);

	EXPECT_EQ(!strcmp(self->algo.name, "hash") || !strcmp(self->algo.name, "tree"), can);
	EXPECT_EQ(can ? 0 : -EOPNOTSUPP, fd < 0 ? fd : 0);
}

static int try_create(enum conset_type type, const char *algo, uint64_t capacity, uint64_t ttl_ns)
{
	const int fd = conset_create_from(&(struct conset_spec){ type, algo, capacity, ttl_ns });

	return fd < 0 ? fd : close(fd);
}

TEST_F(set, only_a_tree_holds_addresses_and_only_a_hash_expires_keys)
{
	const char *algo = self->algo.name;
	const bool is_tree = !strcmp(algo, "tree"), is_hash = !strcmp(algo, "hash");

	EXPECT_EQ(is_tree, !!(self->algo.features & CONSET_FEATURE_IP));
	EXPECT_EQ(is_hash, !!(self->algo.features & CONSET_FEATURE_EXPIRY));
	EXPECT_EQ(is_tree ? 0 : -EOPNOTSUPP, try_create(CONSET_TYPE_IP, algo, 0, 0));
	EXPECT_EQ(is_tree ? 0 : -EOPNOTSUPP, try_create(CONSET_TYPE_IP, algo, 0, 1));
	EXPECT_EQ(is_hash ? 0 : -EOPNOTSUPP, try_create(CONSET_TYPE_SET, algo, 0, 1));
	EXPECT_EQ(-EOPNOTSUPP, try_create(CONSET_TYPE_MAP, algo, 0, 1));
	EXPECT_EQ(-EINVAL, try_create(CONSET_TYPE_IP + 1, algo, 0, 0));
}

/* flags_and_padding gives a time to live without its flag. */
TEST_F(set, the_flag_for_a_time_to_live_needs_one)
{
	EXPECT_EQ(-EINVAL, raw(self->fd, CONSET_IOC_CREATE,
			       &(struct conset_create){ .flags = CONSET_EXPIRES }));
	EXPECT_EQ(-EINVAL, raw(self->fd, CONSET_IOC_CREATE_NAMED,
			       &(struct conset_create_named){ "x", .flags = CONSET_EXPIRES }));
}

TEST(the_commands_of_an_ip_set)
{
	const int fd = conset_create_from(&(struct conset_spec){ CONSET_TYPE_IP });
	char *unmapped = edge_before(PROT_NONE);
	struct conset_range_call *calls = edge_before(PROT_READ | PROT_WRITE);
	struct conset_range_dump dump = { (uintptr_t)calls, .room = 1 };
	struct conset_batch batch = { (uintptr_t)calls, CONSET_BATCH_MAX + 1 };
	size_t done;

	SKIP_WITHOUT_DEVICE(fd);
	for_each_command(command) {
		if (command->use != FOR_IP)
			continue;
		EXPECT_GE(call(fd, CONSET_TYPE_IP, command, SIZE_MAX), 0);
		for (size_t i = command->zero_from; i < _IOC_SIZE(command->number); i++)
			EXPECT_EQ(-EINVAL, call(fd, CONSET_TYPE_IP, command, i));
		EXPECT_EQ(-EFAULT, raw(fd, command->number, NULL));
		EXPECT_EQ(-EFAULT, raw(fd, command->number, unmapped - 4));
		EXPECT_EQ(-ENXIO, call(conset_open_device(O_RDWR), 0, command, SIZE_MAX));
	}
	EXPECT_EQ(-EINVAL, raw(fd, CONSET_IOC_DUMP_RANGES, &(struct conset_range_dump){ 0 }));
	EXPECT_EQ(-E2BIG, raw(fd, CONSET_IOC_RANGES, &batch));

	/* Of 50 adds, only the 40 whose results can be stored may run. */
	for (int i = -40; i < 10; i++)
		calls[i] = (struct conset_range_call){
			{ { 2 * (i + 41) }, { 2 * (i + 41) } }, .code = CONSET_OP_ADD,
		};
	ASSERT_EQ(0, mprotect(calls, 1, PROT_READ));
	EXPECT_EQ(-EFAULT, conset_ip_calls(fd, calls - 40, 50, &done));
	EXPECT_EQ(40, done);
	EXPECT_EQ(CONSET_CHANGED, calls[-1].result);
	EXPECT_EQ(40, info_of(fd).size);

	EXPECT_EQ(-EFAULT, raw(fd, CONSET_IOC_DUMP_RANGES, &dump));
	EXPECT_EQ(0, dump.cursor.opaque[0] | dump.cursor.opaque[1] | dump.cursor.opaque[2]);
}

TEST_F(set, bad_pointers)
{
	char *unmapped = edge_before(PROT_NONE), *read_only = edge_before(PROT_READ);
	struct conset_dump dump = { .keys = (uintptr_t)read_only, .room = 3 };

	ASSERT_EQ(0, fill(self->fd, 3, 1));
	for_each_command(command) {
		if (!serves(command, self->type))
			continue;
		EXPECT_EQ(-EFAULT, raw(self->fd, command->number, NULL));
		EXPECT_EQ(-EFAULT, raw(self->fd, command->number, unmapped - 4));
	}
	if (self->type == CONSET_TYPE_SET) {
		EXPECT_EQ(-EFAULT, raw(self->fd, CONSET_IOC_REMOVE_GE, read_only));
		EXPECT_EQ(-EFAULT, raw(self->fd, CONSET_IOC_BATCH, read_only));
	}
	EXPECT_EQ(-EFAULT, raw(self->fd, CONSET_IOC_CALLS, read_only));
	EXPECT_EQ(-EFAULT, raw(self->fd, dump_command(self->type), &dump));
	EXPECT_EQ(0, dump.cursor);
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
}

TEST_F(set, calls_run_only_if_they_can_report)
{
	struct conset_call *calls = (struct conset_call *)edge_before(PROT_READ | PROT_WRITE) - 40;
	struct conset_single *single = (struct conset_single *)(calls + 50);
	size_t done;

	for (int i = 0; i < 50; i++)
		calls[i] = add_call(self->type, i);
	single->call = add_call(self->type, 50);
	ASSERT_EQ(0, mprotect(calls + 40, 1, PROT_READ));
	EXPECT_EQ(-EFAULT, raw(self->fd, CONSET_IOC_CALL, single));
	EXPECT_EQ(-EFAULT, conset_calls(self->fd, calls, 50, &done));
	EXPECT_EQ(40, done);
	EXPECT_EQ(CONSET_CHANGED, calls[39].result);
	EXPECT_TRUE(holds_filled(self->fd, 40, 1));
}

TEST_F(set, an_oversized_batch)
{
	struct conset_call add = add_call(self->type, 0);

	for_each_command(command) {
		struct conset_batch batch = { (uintptr_t)&add, CONSET_BATCH_MAX + 1, .done = 9 };

		if (!serves(command, self->type) ||
		    (command->number != CONSET_IOC_BATCH && command->number != CONSET_IOC_CALLS))
			continue;
		EXPECT_EQ(-E2BIG, raw(self->fd, command->number, &batch));
		EXPECT_EQ(0, batch.done);
	}
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
}

TEST_F(set, a_file_without_a_set_or_with_one)
{
	struct pollfd bare = { conset_open_device(O_RDWR), POLLIN };

	for_each_command(command)
		if (command->reads || command->writes)
			EXPECT_EQ(-ENXIO, call(bare.fd, self->type, command, SIZE_MAX));
	EXPECT_EQ(-ENXIO, fill(bare.fd, 1, 1));
	EXPECT_EQ(1, poll(&bare, 1, 0));
	EXPECT_EQ(POLLERR, bare.revents);

	ASSERT_EQ(0, fill(self->fd, 3, 1));
	EXPECT_EQ(-EBUSY, raw(self->fd, CONSET_IOC_CREATE, &(struct conset_create){ 0 }));
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
}

TEST_F(set, the_open_mode_is_obeyed)
{
	const int reader = conset_open_device(O_RDONLY), writer = conset_open_device(O_WRONLY);
	struct conset_create create = { .type = self->type };

	memcpy(create.algo, self->algo.name, sizeof(create.algo));
	EXPECT_EQ(-EBADF, raw(reader, CONSET_IOC_CREATE, &create));
	EXPECT_EQ(-EBADF, fill(reader, 1, 1));
	EXPECT_EQ(-EBADF, raw(reader, CONSET_IOC_CREATE_NAMED, &(struct conset_create_named){ 0 }));
	EXPECT_EQ(-EBADF, raw(reader, CONSET_IOC_DESTROY, &(struct conset_name){ 0 }));
	EXPECT_EQ(-EBADF, raw(reader, CONSET_IOC_RAISE, &(struct conset_raise){ 0 }));
	EXPECT_EQ(-EBADF, raw(writer, CONSET_IOC_STAT, &(struct conset_entry){ 0 }));
	EXPECT_EQ(-EBADF, raw(writer, CONSET_IOC_LIST, &(struct conset_list){ 0 }));
	ASSERT_EQ(0, raw(writer, CONSET_IOC_CREATE, &create));
	for_each_command(command) {
		if (command->writes)
			EXPECT_EQ(-EBADF, call(reader, self->type, command, SIZE_MAX));
		if (command->reads && serves(command, self->type))
			EXPECT_EQ(-EBADF, call(writer, self->type, command, SIZE_MAX));
	}
	EXPECT_EQ(1, any_add(writer, 1));
}

TEST_F(set, unknown_algorithms)
{
	const int bare = conset_open_device(O_RDWR);
	struct conset_algo_info algo;
	struct conset_create create = { 0 };

	EXPECT_EQ(-ENOENT, conset_create("laz", 0));
	EXPECT_EQ(-ENOENT, conset_create("a name that is much too long", 0));
	EXPECT_EQ(-ENOENT, conset_get_algo(bare, UINT32_MAX, &algo));
	memset(create.algo, 'x', sizeof(create.algo));
	EXPECT_EQ(-EINVAL, raw(bare, CONSET_IOC_CREATE, &create));
	EXPECT_EQ(-ENXIO, conset_add(bare, 1));
}

TEST_F(set, a_full_set)
{
	const int fd = any_create(self->type, self->algo.name, 50);
	struct conset_op ops[] = { { 3, CONSET_OP_ADD }, { 99, CONSET_OP_ADD } };
	size_t done;

	/* Quota that one CPU has cached must be available to another CPU. */
	for (int key = 0; key < 50; key++) {
		pin(key / 45);
		ASSERT_EQ(1, any_add(fd, key));
	}
	EXPECT_EQ(-ENOSPC, any_add(fd, 50));
	EXPECT_EQ(-ENOSPC, any_batch(fd, ops, 2, &done));
	EXPECT_EQ(1, done);
	EXPECT_EQ(0, ops[0].result);

	EXPECT_EQ(1, any_remove(fd, 7));
	pin(0);
	EXPECT_EQ(1, any_add(fd, 7));
	EXPECT_TRUE(holds_filled(fd, 50, 1));
}

TEST_F(set, a_large_capacity_takes_privilege)
{
	const uint64_t most = max_capacity_of(&self->algo, self->type, false);
	struct conset_create create = {
		.capacity = self->algo.default_capacity + 1,
		.type = self->type,
	};
	const int bare = conset_open_device(O_RDWR);

	memcpy(create.algo, self->algo.name, sizeof(create.algo));
	EXPECT_EQ(-ERANGE, any_create(self->type, self->algo.name, most + 1));
	EXPECT_EQ(-ERANGE, any_create(self->type, self->algo.name, 1ULL << 32));
	if (!geteuid()) {
		EXPECT_GE(any_create(self->type, self->algo.name, most), 0);
		ASSERT_EQ(0, setuid(NOBODY));
	}
	EXPECT_EQ(-EPERM, raw(bare, CONSET_IOC_CREATE, &create));
	create.capacity--;
	EXPECT_EQ(0, raw(bare, CONSET_IOC_CREATE, &create));
}

TEST_HARNESS_MAIN
