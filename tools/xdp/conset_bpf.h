/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * conset's named sets, for BPF programs of the types XDP, tc and syscall. The calls are kfuncs
 * of the module conset_bpf, so the program's licence must be compatible with the GPL, and
 * loading it takes CAP_SYS_ADMIN.
 *
 * Open a set once, in a syscall program, and keep it in a map with bpf_kptr_xchg(). Keep its
 * handle beside it, for the calls on keys. The set is released with the map. To release it
 * sooner, take it out and call bpf_conset_release(): later kernels keep the kptr of an element
 * that is deleted or overwritten.
 *
 * A call on keys is linearizable. Besides the results below, it gives -EBADF once the set has
 * been closed, and -EOPNOTSUPP on another type of set. One that adds a key can give -ENOSPC or
 * -ENOMEM. On PREEMPT_RT, an update gives -EDEADLK while preemption or interrupts are off.
 *
 * A call that finds nothing leaves its output alone. The verifier refuses a pointer that may be
 * NULL, or that is to read-only memory such as a string literal.
 */
#ifndef CONSET_BPF_H
#define CONSET_BPF_H

#include <linux/conset.h>

#include <bpf/bpf_helpers.h>

/*
 * The kernel finds its own struct by this name. Keep it as "const struct bpf_conset __kptr *":
 * without the const, clang 14 loses the tag.
 */
struct bpf_conset {
	__u64 opaque;
};

/*
 * Opens a set that root owns, and pins its name. @type is an enum conset_type. A set of keys must
 * be on "hash" or "tree". Only for a syscall program that is run with CAP_SYS_ADMIN.
 *
 * Returns NULL, with *@err set to -EACCES for the caller, -ENAMETOOLONG if @name has no NUL,
 * -ENOENT, -EPERM for the owner, -EOPNOTSUPP for the type or the algorithm, -EINVAL for an
 * unknown type, -ENFILE if 4,095 are open on the machine, or -ENOMEM.
 */
struct bpf_conset *bpf_conset_open(const void *name, __u32 size, __u32 type, int *err) __ksym;

/* The handle is never 0. Any program that knows it can use the set. */
__u64 bpf_conset_handle(struct bpf_conset *set) __ksym;

/* The set is closed, and its name unpinned, soon after. */
void bpf_conset_release(struct bpf_conset *set) __ksym;

/* On ip sets: 1 if the address is present, or 0. A @size other than 16 gives -EINVAL. */
int bpf_conset_contains_v4(__u64 handle, __be32 address) __ksym;
int bpf_conset_contains_v6(__u64 handle, const void *address, __u32 size) __ksym;

/*
 * On sets: 1 if the key was found, added or removed, or 0. @ttl_ns is 0 for the set's default, or
 * CONSET_FOREVER. Any other gives -EOVERFLOW above CONSET_TTL_MAX, and -EOPNOTSUPP on a set that
 * does not expire keys.
 */
int bpf_conset_contains(__u64 handle, __u64 key) __ksym;
int bpf_conset_add(__u64 handle, __u64 key, __u64 ttl_ns) __ksym;
int bpf_conset_remove(__u64 handle, __u64 key) __ksym;

/* On maps: 1 with the key's value, or 0 if the key is absent. */
int bpf_conset_lookup(__u64 handle, __u64 key, __u64 *value) __ksym;
int bpf_conset_erase(__u64 handle, __u64 key, __u64 *old) __ksym;

/* 1 if the key is new, or 0 with the value that it had. An insert then leaves that value. */
int bpf_conset_insert(__u64 handle, __u64 key, __u64 value, __u64 *old) __ksym;
int bpf_conset_store(__u64 handle, __u64 key, __u64 value, __u64 *old) __ksym;

/* 0, -ENOENT, or -EAGAIN with the value that was found in *@expected. */
int bpf_conset_cmpxchg(__u64 handle, __u64 key, __u64 *expected, __u64 value) __ksym;
int bpf_conset_erase_if_equal(__u64 handle, __u64 key, __u64 *expected) __ksym;

/*
 * On sets and maps on "tree": 1 with a key, and on a map its value, or 0. They find the smallest
 * key from @from up, or the largest from @from down. The last removes the smallest, up to @to.
 * On "hash" they give -EOPNOTSUPP.
 */
int bpf_conset_next(__u64 handle, __u64 from, struct conset_pair *found) __ksym;
int bpf_conset_prev(__u64 handle, __u64 from, struct conset_pair *found) __ksym;
int bpf_conset_remove_between(__u64 handle, __u64 from, __u64 to, struct conset_pair *found) __ksym;

#endif /* CONSET_BPF_H */
