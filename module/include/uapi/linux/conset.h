/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of /dev/conset: linearizable sets of 64-bit keys.
 *
 * Open the device, give the file a set with CONSET_IOC_CREATE, and call it from
 * any number of threads and processes. The set lives as long as the file.
 *
 * Every "flags" and "reserved" field must be zero. A call that fails changes
 * nothing, except that a batch or a clear may have been done in part.
 *
 * poll() reports POLLIN while the set is not empty. Give a file its set before
 * adding it to an epoll instance, or no wake-up will reach that.
 *
 *   ENOTTY  unknown command
 *   EINVAL  unknown flag or operation; a nonzero reserved field
 *   EFAULT  bad pointer
 *   EBADF   a change on a file not open for writing, or a query on one not open
 *           for reading
 *   ENXIO   the file has no set yet
 *   EBUSY   the file has a set already
 *   ENOENT  no such algorithm
 *   EPERM   a capacity above the default, without CAP_SYS_RESOURCE
 *   ERANGE  a capacity above the algorithm's maximum
 *   E2BIG   a batch of more than CONSET_BATCH_MAX operations
 *   ENOSPC  the keys, with the updates in progress, fill the set's capacity
 *   ENOMEM  no memory, in the machine or in the caller's cgroup
 *   EINTR   a signal stopped the call
 *   EOPNOTSUPP  the algorithm has no next, or no remove_ge
 */
#ifndef _UAPI_LINUX_CONSET_H
#define _UAPI_LINUX_CONSET_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define CONSET_DEVICE		"/dev/conset"
#define CONSET_ALGO_NAME_LEN	16	/* with the NUL */
#define CONSET_BATCH_MAX	65536
#define CONSET_DUMP_MAX		8192	/* keys that one call returns */

/**
 * struct conset_create - the argument of CONSET_IOC_CREATE
 * @algo: the algorithm's name, with a NUL; empty for the default
 * @capacity: the most keys that the set may hold; 0 for the algorithm's default
 * @flags: zero
 * @reserved: zero
 */
struct conset_create {
	char algo[CONSET_ALGO_NAME_LEN];
	__aligned_u64 capacity;
	__u32 flags;
	__u32 reserved[9];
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

#define CONSET_FOREVER		(~(__u64)0)

/**
 * struct conset_seek - the argument of CONSET_IOC_NEXT and CONSET_IOC_REMOVE_GE
 * @from: the lower bound
 * @key: out: the smallest key that is at least @from
 * @timeout_ns: how long CONSET_IOC_REMOVE_GE waits for one, or CONSET_FOREVER;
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

/* For conset_op.code. Zero is none, so that a blank operation is refused. */
enum conset_op_code {
	CONSET_OP_ADD = 1,
	CONSET_OP_REMOVE = 2,
	CONSET_OP_CONTAINS = 3,
	CONSET_OP_NEXT = 4,
	CONSET_OP_REMOVE_GE = 5,	/* does not wait */
};

/**
 * struct conset_op - one operation of a batch
 * @key: its key, or its lower bound, which the key that it finds replaces
 * @code: an enum conset_op_code
 * @result: out: 1 or 0, as the single call would return
 */
struct conset_op {
	__aligned_u64 key;
	__u32 code;
	__u32 result;
};

/**
 * struct conset_batch - the argument of CONSET_IOC_BATCH
 * @ops: the address of an array of struct conset_op
 * @count: its length, at most CONSET_BATCH_MAX
 * @done: out, on failure too: how many operations ran
 * @flags: zero
 * @reserved: zero
 *
 * The operations run in order. Each is linearizable; the batch is not atomic.
 * A signal, or an operation that fails, ends it with that errno: ops[done] and
 * those after it have then not run.
 */
struct conset_batch {
	__aligned_u64 ops;
	__u32 count;
	__u32 done;
	__u32 flags;
	__u32 reserved[3];
};

/**
 * struct conset_dump - the argument of CONSET_IOC_DUMP
 * @keys: the address of an array of __u64
 * @cursor: 0 at first, then what the previous call left here
 * @room: the array's length, at least 1
 * @count: out: how many keys were stored
 * @flags: zero
 * @reserved: zero
 *
 * The ioctl returns 1 if another page may follow, and 0 with the last. A key
 * that is present throughout a dump appears exactly once, and one that is absent
 * throughout does not appear. An algorithm with next gives them in ascending order.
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
 * struct conset_clear - the argument of CONSET_IOC_CLEAR
 * @flags: zero
 * @reserved: zero
 *
 * Removes the keys one by one, so a key that is added meanwhile may stay.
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
 * @bytes: the kernel memory that the set takes, with its retired nodes and an
 *         estimate of the holes that freed ones leave
 * @retired: removed nodes that wait for an RCU grace period
 * @reserved: zeroed
 */
struct conset_info {
	char algo[CONSET_ALGO_NAME_LEN];
	__aligned_u64 size;
	__aligned_u64 capacity;
	__aligned_u64 bytes;
	__aligned_u64 retired;
	__aligned_u64 reserved[10];
};

/* What an algorithm is sure of while other threads stall. Allocation is not counted. */
enum conset_progress {
	CONSET_BLOCKING = 0,	/* nothing: it takes locks */
	CONSET_LOCK_FREE = 1,	/* some call finishes */
	CONSET_WAIT_FREE = 2,	/* this call finishes */
};

/* For conset_algo_info.features */
#define CONSET_FEATURE_DEFAULT		(1U << 0)	/* an empty name selects it */
#define CONSET_FEATURE_NEXT		(1U << 1)
#define CONSET_FEATURE_REMOVE_GE	(1U << 2)

/**
 * struct conset_algo_info - the argument of CONSET_IOC_ALGO, which needs no set
 * @index: in: which algorithm, from 0; ENOENT past the last
 * @flags: in: zero
 * @name: for struct conset_create
 * @summary: the idea, in a few words
 * @default_capacity: also the most that needs no privilege
 * @max_capacity: the most for anyone
 * @features: CONSET_FEATURE_* bits; ignore those that you do not know
 * @node_size: in bytes
 * @lookups: their enum conset_progress
 * @updates: likewise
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

#define CONSET_IOC_TYPE		0xBA

#define CONSET_IOC_ALGO		_IOWR(CONSET_IOC_TYPE, 0x00, struct conset_algo_info)
#define CONSET_IOC_CREATE	_IOW(CONSET_IOC_TYPE, 0x01, struct conset_create)
#define CONSET_IOC_INFO		_IOR(CONSET_IOC_TYPE, 0x02, struct conset_info)

#define CONSET_IOC_ADD		_IOW(CONSET_IOC_TYPE, 0x10, struct conset_key)
#define CONSET_IOC_REMOVE	_IOW(CONSET_IOC_TYPE, 0x11, struct conset_key)
#define CONSET_IOC_CONTAINS	_IOW(CONSET_IOC_TYPE, 0x12, struct conset_key)
#define CONSET_IOC_NEXT		_IOWR(CONSET_IOC_TYPE, 0x13, struct conset_seek)
#define CONSET_IOC_REMOVE_GE	_IOWR(CONSET_IOC_TYPE, 0x14, struct conset_seek)

#define CONSET_IOC_BATCH	_IOWR(CONSET_IOC_TYPE, 0x20, struct conset_batch)
#define CONSET_IOC_DUMP		_IOWR(CONSET_IOC_TYPE, 0x21, struct conset_dump)
#define CONSET_IOC_CLEAR	_IOW(CONSET_IOC_TYPE, 0x22, struct conset_clear)

#endif /* _UAPI_LINUX_CONSET_H */
