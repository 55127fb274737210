/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of /dev/conset: linearizable sets of 64-bit keys; maps, which are
 * sets with a 64-bit value for each key; and sets of IP addresses.
 *
 * Open the device, give the file a set by creating one or opening one by name,
 * and call it from any number of threads and processes. A set lives as long as
 * it has a file, a name or a user in the kernel.
 *
 * Every "reserved" or "unused" field must be zero, and so must "flags" where none are
 * listed. A call that fails changes nothing, except that a batch, a clear or an update
 * of a range may have been done in part.
 *
 * poll() reports POLLIN while the set is not empty, and POLLHUP once its last name
 * has been destroyed. It reports POLLERR if the file has no set, or is not open for reading.
 *
 *   ENOTTY  unknown command
 *   EINVAL  unknown flag, type or operation; a nonzero reserved field; a range that
 *           ends before it starts
 *   EFAULT  bad pointer
 *   EBADF   a change on a file not open for writing, or a query on one not open
 *           for reading. A pop, and a change that expects a value, are both.
 *   ENXIO   the file has no set yet
 *   EBUSY   the file has a set already
 *   ENOENT  no such algorithm
 *   EPERM   without CAP_SYS_RESOURCE: a capacity above the default, or an algorithm
 *           that the module parameter restrict_textbook restricts
 *   ERANGE  a capacity above the algorithm's maximum
 *   EOVERFLOW  a time to live above CONSET_TTL_MAX, other than CONSET_FOREVER
 *   E2BIG   a batch of more than CONSET_BATCH_MAX operations
 *   ENOSPC  the keys, with the updates in progress, fill the set's capacity;
 *           or, in a "hash" set, too many keys collide with this one (reseed the set);
 *           or a list with reference counts has its most nodes
 *   ENOMEM  the caller's cgroup is at its limit, or the machine's free memory is
 *           down to the module parameter reserve_kb
 *   EINTR   a signal stopped the call
 *   EOPNOTSUPP  the call is for another type of set; or the algorithm lacks the call,
 *           or cannot make such a set; or a time to live for a set that does not expire keys
 *
 * And for names:
 *
 *   ESRCH   no set has this name
 *   EEXIST  a set has this name already
 *   EILSEQ  the name is empty, starts with '-', or has a character other than
 *           A-Z, a-z, 0-9, '_', '.' and '-'
 *   ENAMETOOLONG  the name has no NUL in CONSET_NAME_LEN bytes
 *   EACCES  opening: the set's mode forbids it; destroying or raising: the caller is
 *           not the owner; creating: the owner or the group is not the caller's
 *   EDQUOT  the user has created the maximum number of named sets
 *   EBUSY   destroying: a firewall rule or a BPF program has pinned the name
 *   EIDRM   a wait found no key, and the set's name has been destroyed
 */
#ifndef _UAPI_LINUX_CONSET_H
#define _UAPI_LINUX_CONSET_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define CONSET_DEVICE		"/dev/conset"
#define CONSET_ALGO_NAME_LEN	16	/* with the NUL */
#define CONSET_NAME_LEN		64	/* of a set; with the NUL */
#define CONSET_DEFAULT_MODE	0600
#define CONSET_BATCH_MAX	65536
#define CONSET_DUMP_MAX		8192	/* keys that one call returns */

/*
 * What a set holds. The ioctls that take struct conset_key, conset_seek or conset_op, and
 * CONSET_IOC_DUMP, are only for CONSET_TYPE_SET.
 */
enum conset_type {
	CONSET_TYPE_SET = 0,	/* keys */
	CONSET_TYPE_MAP = 1,	/* keys, each with a value */
	CONSET_TYPE_IP = 2,	/* IPv4 and IPv6 addresses; it counts each merged range as a key */
};

/*
 * A set that was created with a time to live expires its keys. An add gives a key that life,
 * or another that it names, and a key that is present keeps the later of its two deadlines.
 * An expired key is absent at once. It counts in the set's size until it is swept, which
 * needs no call. An add during which the old deadline passes may report the key as new.
 * The clock is CLOCK_BOOTTIME, so it runs during a suspend.
 *
 * A time to live is CONSET_FOREVER, or at most CONSET_TTL_MAX nanoseconds: 36,500 days.
 */
#define CONSET_FOREVER		(~(__u64)0)
#define CONSET_TTL_MAX		(36500ULL * 86400 * 1000000000)

/*
 * For the flags of struct conset_create, conset_create_named and conset_entry. It is set if and
 * only if ttl_ns is nonzero, so that a stray bit in those once reserved words still gives EINVAL.
 */
#define CONSET_EXPIRES		(1U << 3)

/* For a 64-bit field that has taken over two reserved words of 32 bits. */
#define __conset_packed_u64	__u64 __attribute__((packed, aligned(4)))

/**
 * struct conset_create - the argument of CONSET_IOC_CREATE
 * @algo: the algorithm's name, with a NUL; empty for the default
 * @capacity: the most keys that the set may hold; 0 for the algorithm's default
 * @flags: CONSET_EXPIRES or zero
 * @reserved: the next three fields, under the name that older programs use
 * @type: an enum conset_type
 * @ttl_ns: the default time to live, or 0 for a set that does not expire keys. It is for
 *          CONSET_TYPE_IP, and for CONSET_TYPE_SET on "hash", which is then the default.
 * @unused: zero
 */
struct conset_create {
	char algo[CONSET_ALGO_NAME_LEN];
	__aligned_u64 capacity;
	__u32 flags;
	union {
		__u32 reserved[9];
		struct {
			__u32 type;
			__conset_packed_u64 ttl_ns;
			__u32 unused[6];
		};
	};
};

/**
 * struct conset_key - the argument of a call on one key
 * @key: any value
 * @flags: zero
 * @reserved: zero
 *
 * The ioctl returns 1 if the key was added, removed or found, and 0 if not.
 */
struct conset_key {
	__aligned_u64 key;
	__u32 flags;
	__u32 reserved;
};

/**
 * struct conset_seek - the argument of CONSET_IOC_NEXT and CONSET_IOC_REMOVE_GE
 * @from: the lower bound
 * @key: out: the smallest key that is at least @from
 * @timeout_ns: how long CONSET_IOC_REMOVE_GE waits for a key, or CONSET_FOREVER;
 *              out: the time left. Zero for CONSET_IOC_NEXT.
 * @flags: zero
 * @reserved: zero
 *
 * The ioctl returns 1 with a key, and 0 if there was none in time. A signal
 * handler ends a wait with EINTR, even under SA_RESTART.
 */
struct conset_seek {
	__aligned_u64 from;
	__aligned_u64 key;
	__aligned_u64 timeout_ns;
	__u32 flags;
	__u32 reserved;
};

/* Zero is not a valid code, so that a blank operation is refused. */
enum conset_op_code {
	/* For sets, and for the ranges of an ip set */
	CONSET_OP_ADD = 1,
	CONSET_OP_REMOVE = 2,
	CONSET_OP_CONTAINS = 3,

	/* For sets and maps whose algorithm keeps the keys in order */
	CONSET_OP_NEXT = 4,		/* finds the smallest key that is at least this one */
	CONSET_OP_REMOVE_GE = 5,	/* also removes it */
	CONSET_OP_REMOVE_BETWEEN = 6,	/* likewise, if that key is at most conset_call.to */
	CONSET_OP_PREV = 7,		/* finds the largest key that is at most this one */

	/* For maps */
	CONSET_OP_LOOKUP = 8,
	CONSET_OP_INSERT = 9,		/* stores if the key is absent */
	CONSET_OP_STORE = 10,
	CONSET_OP_CMPXCHG = 11,		/* stores if the key's value is conset_call.expected */
	CONSET_OP_ERASE = 12,
	CONSET_OP_ERASE_IF_EQUAL = 13,	/* erases if the key's value is conset_call.expected */
};

/**
 * struct conset_op - one operation of CONSET_IOC_BATCH
 * @key: the key; for next and remove_ge, the lower bound, replaced by the key that is found
 * @code: an enum conset_op_code, up to CONSET_OP_REMOVE_GE
 * @result: out: 1 or 0, as the single call would return
 */
struct conset_op {
	__aligned_u64 key;
	__u32 code;
	__u32 result;
};

/* For conset_call.result */
#define CONSET_FOUND		(1U << 0)	/* the key was present */
#define CONSET_CHANGED		(1U << 1)	/* the call added, stored or removed */

/**
 * struct conset_call - any operation, on a set or a map
 * @key: the key; for an ordered operation, where it starts, replaced by the key that is found
 * @value: the value to store; out: the value that the call found, or else 0. A file that
 *         is not open for reading always gets 0.
 * @expected: for CONSET_OP_CMPXCHG and CONSET_OP_ERASE_IF_EQUAL
 * @to: for CONSET_OP_REMOVE_BETWEEN
 * @ttl_ns: for CONSET_OP_ADD: the time to live, or 0 for the set's default. Zero for an
 *          operation that uses none of these three fields.
 * @code: an enum conset_op_code
 * @result: out: CONSET_FOUND, CONSET_CHANGED, both or neither
 */
struct conset_call {
	__aligned_u64 key;
	__aligned_u64 value;
	union {
		__aligned_u64 expected;
		__aligned_u64 to;
		__aligned_u64 ttl_ns;
	};
	__u32 code;
	__u32 result;
};

/*
 * For conset_single.flags: the call gives EOPNOTSUPP unless the set has this type, which is
 * CONSET_TYPE_SET or CONSET_TYPE_MAP.
 */
#define CONSET_ONLY(type)	(1U << (type))

/**
 * struct conset_single - the argument of CONSET_IOC_CALL
 * @call: the operation
 * @timeout_ns: for CONSET_OP_REMOVE_GE and CONSET_OP_REMOVE_BETWEEN, as in struct conset_seek;
 *              otherwise zero
 * @flags: zero, or a CONSET_ONLY()
 * @reserved: zero
 *
 * The ioctl returns call.result.
 */
struct conset_single {
	struct conset_call call;
	__aligned_u64 timeout_ns;
	__u32 flags;
	__u32 reserved;
};

/**
 * struct conset_range - IP addresses, in network byte order
 * @first: the first address
 * @last: the last, which is in the range too
 *
 * The IPv4 address a.b.c.d is ::ffff:a.b.c.d. A range that lies inside ::ffff:0:0/96 is one
 * of IPv4 addresses. Any other is one of IPv6 addresses, and holds no IPv4 address.
 */
struct conset_range {
	__u8 first[16];
	__u8 last[16];
};

/**
 * struct conset_range_call - one operation of CONSET_IOC_RANGES
 * @range: the addresses
 * @ttl_ns: as in struct conset_call
 * @code: CONSET_OP_ADD, CONSET_OP_REMOVE or CONSET_OP_CONTAINS
 * @result: out: for an update, CONSET_FOUND if any address was present, and CONSET_CHANGED if
 *          any was added or removed. For CONSET_OP_CONTAINS, CONSET_FOUND if all are present.
 *
 * The operation is linearizable for each address, but is not atomic. A removal may split a
 * range, so it too can give ENOSPC or ENOMEM.
 */
struct conset_range_call {
	struct conset_range range;
	__aligned_u64 ttl_ns;
	__u32 code;
	__u32 result;
};

/* For conset_batch.flags */
#define CONSET_BATCH_RESUME	(1U << 0)

/**
 * struct conset_batch - the argument of CONSET_IOC_BATCH, CONSET_IOC_CALLS and CONSET_IOC_RANGES
 * @ops: the address of an array of struct conset_op, conset_call or conset_range_call
 * @count: its length, at most CONSET_BATCH_MAX
 * @done: out, on failure too: how many operations ran
 * @flags: CONSET_BATCH_* bits
 * @reserved: zero
 *
 * The operations run in order, and none waits. Each is linearizable; the batch is not atomic.
 * A signal, or an operation that fails, ends it with that errno: ops[done] and
 * those after it have then not run.
 *
 * With CONSET_BATCH_RESUME the batch starts at ops[done], so pass 0 there at first. The
 * call then returns EINTR only if a signal handler runs; after a stop and SIGCONT it
 * restarts automatically.
 */
struct conset_batch {
	__aligned_u64 ops;
	__u32 count;
	__u32 done;
	__u32 flags;
	__u32 reserved[3];
};

/**
 * struct conset_pair - what a map holds for one key
 * @key: any value
 * @value: any value
 */
struct conset_pair {
	__aligned_u64 key;
	__aligned_u64 value;
};

/**
 * struct conset_dump - the argument of CONSET_IOC_DUMP and CONSET_IOC_DUMP_PAIRS
 * @keys: the address of an array of __u64; for CONSET_IOC_DUMP_PAIRS, of struct conset_pair
 * @cursor: 0 at first, then what the previous call left here
 * @room: the array's length, at least 1
 * @count: out: how many keys were stored
 * @flags: zero
 * @reserved: zero
 *
 * The ioctl returns 1 if another page may follow, and 0 for the last page. A key that is
 * present throughout a dump appears exactly once, and one that is absent throughout does
 * not appear. A key comes with a value that it had during the dump. An algorithm with next
 * returns the keys in ascending order.
 *
 * CONSET_IOC_DUMP_PAIRS is for a map, and for a set that expires keys. There the value is the
 * time left, in nanoseconds, or CONSET_FOREVER.
 */
struct conset_dump {
	__aligned_u64 keys;
	__aligned_u64 cursor;
	__u32 room;
	__u32 count;
	__u32 flags;
	__u32 reserved[3];
};

/**
 * struct conset_timed_range - what an ip set holds
 * @range: the addresses
 * @ttl_ns: the time left, or CONSET_FOREVER
 */
struct conset_timed_range {
	struct conset_range range;
	__aligned_u64 ttl_ns;
};

/**
 * struct conset_range_cursor - how far a dump of an ip set has come
 * @opaque: zero at first, then what the previous call left here
 */
struct conset_range_cursor {
	__aligned_u64 opaque[3];
};

/**
 * struct conset_range_dump - the argument of CONSET_IOC_DUMP_RANGES
 * @ranges: the address of an array of struct conset_timed_range
 * @cursor: in and out
 * @room: the array's length, at least 1
 * @count: out: how many ranges were stored
 * @flags: zero
 * @reserved: zero
 *
 * As struct conset_dump, for each address. The ranges are disjoint and ascending, IPv4 first.
 * Two may touch: if their deadlines differ, or if an update overlaps the dump or has failed.
 */
struct conset_range_dump {
	__aligned_u64 ranges;
	struct conset_range_cursor cursor;
	__u32 room;
	__u32 count;
	__u32 flags;
	__u32 reserved[3];
};

/**
 * struct conset_clear - the argument of CONSET_IOC_CLEAR
 * @flags: zero
 * @reserved: zero
 *
 * Removes the keys one by one, so a key that is added meanwhile may stay. The call returns
 * EINTR only if a signal handler runs; after a stop and SIGCONT it restarts automatically.
 */
struct conset_clear {
	__u32 flags;
	__u32 reserved;
};

/**
 * struct conset_info - what CONSET_IOC_INFO reports
 * @algo: the algorithm's name
 * @size: the number of keys; exact when no update is running
 * @capacity: the most keys that the set may hold
 * @bytes: the memory that the set uses, including its retired nodes and an allowance for
 *         fragmentation. After removals the kernel may hold more, up to the set's peak.
 * @retired: removed nodes that wait for an RCU grace period
 * @reserved: zeroed, after the next four fields
 * @type: an enum conset_type
 * @unused: zeroed
 * @ttl_ns: as in struct conset_create
 * @generation: how many replaces the set has been part of. If it is the same before and
 *              after a dump, the dump spanned none.
 */
struct conset_info {
	char algo[CONSET_ALGO_NAME_LEN];
	__aligned_u64 size;
	__aligned_u64 capacity;
	__aligned_u64 bytes;
	__aligned_u64 retired;
	union {
		__aligned_u64 reserved[10];
		struct {
			__u32 type;
			__u32 unused;
			__aligned_u64 ttl_ns;
			__aligned_u64 generation;
		};
	};
};

/* What an algorithm guarantees while other threads stall, not counting memory allocation. */
enum conset_progress {
	CONSET_BLOCKING = 0,	/* no guarantee: it takes locks */
	CONSET_LOCK_FREE = 1,	/* some call finishes */
	CONSET_WAIT_FREE = 2,	/* this call finishes */
};

/* For conset_algo_info.features */
#define CONSET_FEATURE_DEFAULT		(1U << 0)	/* an empty name selects it */
#define CONSET_FEATURE_NEXT		(1U << 1)
#define CONSET_FEATURE_REMOVE_GE	(1U << 2)	/* and remove_between */
#define CONSET_FEATURE_IRQ_LOOKUPS	(1U << 3)	/* in any context, NMIs included */
#define CONSET_FEATURE_SCALES		(1U << 4)	/* no call walks all the keys */
#define CONSET_FEATURE_PREV		(1U << 5)
#define CONSET_FEATURE_IRQ_UPDATES	(1U << 6)	/* in hard interrupts, but not NMIs */
#define CONSET_FEATURE_MAP		(1U << 7)	/* it can make a map */
#define CONSET_FEATURE_IP		(1U << 8)	/* it can make an ip set */
#define CONSET_FEATURE_EXPIRY		(1U << 9)	/* its sets of keys can expire them */

/**
 * struct conset_algo_info - the argument of CONSET_IOC_ALGO, which needs no set
 * @index: in: which algorithm, from 0; ENOENT past the last
 * @flags: in: zero
 * @name: for struct conset_create
 * @summary: the idea, in a few words
 * @default_capacity: the default, and the largest capacity that needs no privilege
 * @max_capacity: the largest capacity of a set, even with privilege. It is half of this for
 *                a map or an expiring set, and a quarter for an ip set.
 * @features: CONSET_FEATURE_* bits; ignore those that you do not know
 * @node_size: in bytes
 * @lookups: the progress guarantee of lookups, an enum conset_progress
 * @updates: the progress guarantee of updates, an enum conset_progress
 * @reserved: in: zero
 */
struct conset_algo_info {
	__u32 index;
	__u32 flags;
	char name[CONSET_ALGO_NAME_LEN];
	char summary[64];
	__aligned_u64 default_capacity;
	__aligned_u64 max_capacity;
	__u32 features;
	__u32 node_size;
	__u32 lookups;
	__u32 updates;
	__u32 reserved[10];
};

/* For conset_create_named.flags. A field whose flag is clear must be zero. */
#define CONSET_CREATE_MODE	(1U << 0)
#define CONSET_CREATE_OWNER	(1U << 1)
#define CONSET_CREATE_GROUP	(1U << 2)

/**
 * struct conset_create_named - the argument of CONSET_IOC_CREATE_NAMED
 * @name: the set's name, with a NUL
 * @algo: as in struct conset_create
 * @capacity: as in struct conset_create
 * @mode: at most 0777, of which the execute bits mean nothing; by default
 *        CONSET_DEFAULT_MODE. No umask applies.
 * @owner: by default the caller's effective user. Any other user requires CAP_CHOWN.
 * @group: by default the caller's effective group. A group that the caller is not in
 *         requires CAP_CHOWN.
 * @flags: CONSET_CREATE_* bits and CONSET_EXPIRES, for the fields that are given
 * @reserved: as in struct conset_create
 * @type: as in struct conset_create
 * @ttl_ns: as in struct conset_create
 * @unused: zero
 *
 * The file gets the new set whatever @mode is. An id that the caller's user
 * namespace does not map gives EINVAL.
 */
struct conset_create_named {
	char name[CONSET_NAME_LEN];
	char algo[CONSET_ALGO_NAME_LEN];
	__aligned_u64 capacity;
	__u32 mode;
	__u32 owner;
	__u32 group;
	__u32 flags;
	union {
		__u32 reserved[6];
		struct {
			__u32 type;
			__conset_packed_u64 ttl_ns;
			__u32 unused[3];
		};
	};
};

/**
 * struct conset_name - the argument of CONSET_IOC_OPEN and CONSET_IOC_DESTROY
 * @name: the set's name, with a NUL
 * @flags: zero
 * @reserved: zero
 *
 * CONSET_IOC_OPEN attaches the named set to the file. The set's mode must grant the caller
 * every access that the file is open for, unless the caller has CAP_IPC_OWNER.
 *
 * CONSET_IOC_DESTROY requires the set's owner or CAP_SYS_ADMIN. The file must be open for
 * writing, but need not have a set. Like unlink(), the call removes only the name: files
 * and kernel code that hold the set can go on using it. A pinned name cannot be destroyed, and a
 * pin may outlast its rule or program by an RCU grace period or two.
 */
struct conset_name {
	char name[CONSET_NAME_LEN];
	__u32 flags;
	__u32 reserved[3];
};

/**
 * struct conset_raise - the argument of CONSET_IOC_RAISE
 * @name: the set's name, with a NUL
 * @capacity: the new capacity. One below the present capacity gives EINVAL.
 * @flags: zero
 * @reserved: zero
 *
 * It needs the same rights as CONSET_IOC_DESTROY, and any that creating such a set would need.
 */
struct conset_raise {
	char name[CONSET_NAME_LEN];
	__aligned_u64 capacity;
	__u32 flags;
	__u32 reserved[3];
};

/* For conset_entry.flags. It is set if and only if pins or holders is nonzero. */
#define CONSET_IN_USE		(1U << 4)

/* For conset_entry.access */
#define CONSET_MAY_WRITE	(1U << 1)
#define CONSET_MAY_READ		(1U << 2)

/**
 * struct conset_entry - a named set; the argument of CONSET_IOC_STAT, which needs no set
 * @name: in: the set's name, with a NUL
 * @algo: the algorithm's name
 * @size: as in struct conset_info, or 0 without CONSET_MAY_READ
 * @capacity: the most keys that the set may hold
 * @bytes: as in struct conset_info, or 0 without CONSET_MAY_READ
 * @mode: the permission bits
 * @owner: in the caller's user namespace; the overflow id if the owner is not mapped there
 * @group: mapped in the same way as @owner
 * @access: CONSET_MAY_* bits: what the caller could open the set for
 * @flags: CONSET_EXPIRES and CONSET_IN_USE
 * @reserved: in: zero, after the next four fields
 * @type: as in struct conset_create
 * @ttl_ns: as in struct conset_create
 * @pins: how many firewall rules, BPF programs and the like have pinned the name
 * @holders: the references that other kernel code has to the set, which would outlive the name
 *
 * Pass @flags and those four fields as zero, or as an earlier call left them.
 */
struct conset_entry {
	char name[CONSET_NAME_LEN];
	char algo[CONSET_ALGO_NAME_LEN];
	__aligned_u64 size;
	__aligned_u64 capacity;
	__aligned_u64 bytes;
	__u32 mode;
	__u32 owner;
	__u32 group;
	__u32 access;
	__u32 flags;
	union {
		__u32 reserved[9];
		struct {
			__u32 type;
			__conset_packed_u64 ttl_ns;
			__u32 pins;
			__u32 holders;
		};
	};
};

#define CONSET_LIST_MAX		256	/* entries that one call returns */

/**
 * struct conset_list - the argument of CONSET_IOC_LIST, which needs no set
 * @cursor: empty at first, then what the previous call left here: its last name
 * @entries: the address of an array of struct conset_entry
 * @room: the array's length, at least 1
 * @count: out: how many entries were stored
 * @flags: zero
 * @reserved: zero
 *
 * The ioctl returns 1 if another page may follow, and 0 for the last page. The names come
 * in strcmp() order, and a name that exists throughout appears exactly once.
 */
struct conset_list {
	char cursor[CONSET_NAME_LEN];
	__aligned_u64 entries;
	__u32 room;
	__u32 count;
	__u32 flags;
	__u32 reserved[3];
};

/* For conset_other.flags, in CONSET_IOC_CREATE_LIKE */
#define CONSET_LIKE_RESEED	(1U << 0)

/**
 * struct conset_other - the argument of CONSET_IOC_CREATE_LIKE and CONSET_IOC_REPLACE
 * @fd: a descriptor of this device, with a set. Any other file gives EINVAL.
 * @flags: CONSET_LIKE_* bits; zero for CONSET_IOC_REPLACE
 * @reserved: zero
 *
 * CONSET_IOC_CREATE_LIKE gives the file a new, empty, unnamed set with the type, algorithm, time to
 * live and capacity of the set of @fd, which must be open for writing. Without CAP_SYS_RESOURCE the
 * capacity is at most the algorithm's default. With CONSET_LIKE_RESEED a "hash" set gets
 * new secrets, and so a new dump order; a replace passes both on to its target. A dump that
 * spans such a replace may repeat and miss keys.
 *
 * CONSET_IOC_REPLACE makes the keys of the set of @fd the only keys of the file's set, in
 * one step: a key that both have is never seen missing. The set of @fd is emptied in a
 * separate, earlier step. @fd must be open for reading and writing. Its set must be another
 * set, created like the file's and of no larger capacity; otherwise the call gives EINVAL.
 */
struct conset_other {
	__s32 fd;
	__u32 flags;
	__u32 reserved[2];
};

#define CONSET_IOC_TYPE		0xBA

#define CONSET_IOC_ALGO		_IOWR(CONSET_IOC_TYPE, 0x00, struct conset_algo_info)
#define CONSET_IOC_CREATE	_IOW(CONSET_IOC_TYPE, 0x01, struct conset_create)
#define CONSET_IOC_INFO		_IOR(CONSET_IOC_TYPE, 0x02, struct conset_info)
#define CONSET_IOC_CREATE_LIKE	_IOW(CONSET_IOC_TYPE, 0x03, struct conset_other)

#define CONSET_IOC_ADD		_IOW(CONSET_IOC_TYPE, 0x10, struct conset_key)
#define CONSET_IOC_REMOVE	_IOW(CONSET_IOC_TYPE, 0x11, struct conset_key)
#define CONSET_IOC_CONTAINS	_IOW(CONSET_IOC_TYPE, 0x12, struct conset_key)
#define CONSET_IOC_NEXT		_IOWR(CONSET_IOC_TYPE, 0x13, struct conset_seek)
#define CONSET_IOC_REMOVE_GE	_IOWR(CONSET_IOC_TYPE, 0x14, struct conset_seek)
#define CONSET_IOC_CALL		_IOWR(CONSET_IOC_TYPE, 0x15, struct conset_single)

#define CONSET_IOC_BATCH	_IOWR(CONSET_IOC_TYPE, 0x20, struct conset_batch)
#define CONSET_IOC_DUMP		_IOWR(CONSET_IOC_TYPE, 0x21, struct conset_dump)
#define CONSET_IOC_CLEAR	_IOW(CONSET_IOC_TYPE, 0x22, struct conset_clear)
#define CONSET_IOC_REPLACE	_IOW(CONSET_IOC_TYPE, 0x23, struct conset_other)
#define CONSET_IOC_CALLS	_IOWR(CONSET_IOC_TYPE, 0x24, struct conset_batch)
#define CONSET_IOC_DUMP_PAIRS	_IOWR(CONSET_IOC_TYPE, 0x25, struct conset_dump)
#define CONSET_IOC_RANGES	_IOWR(CONSET_IOC_TYPE, 0x26, struct conset_batch)
#define CONSET_IOC_DUMP_RANGES	_IOWR(CONSET_IOC_TYPE, 0x27, struct conset_range_dump)

#define CONSET_IOC_CREATE_NAMED	_IOW(CONSET_IOC_TYPE, 0x30, struct conset_create_named)
#define CONSET_IOC_OPEN		_IOW(CONSET_IOC_TYPE, 0x31, struct conset_name)
#define CONSET_IOC_DESTROY	_IOW(CONSET_IOC_TYPE, 0x32, struct conset_name)
#define CONSET_IOC_STAT		_IOWR(CONSET_IOC_TYPE, 0x33, struct conset_entry)
#define CONSET_IOC_LIST		_IOWR(CONSET_IOC_TYPE, 0x34, struct conset_list)
#define CONSET_IOC_RAISE	_IOW(CONSET_IOC_TYPE, 0x35, struct conset_raise)

#endif /* _UAPI_LINUX_CONSET_H */
