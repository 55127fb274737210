// SPDX-License-Identifier: GPL-2.0
/*
 * Named sets for BPF programs of the types XDP, tc and syscall. <conset_bpf.h> describes the calls.
 * Tracing programs get none, since they may run inside conset, under the lock that they need.
 */
#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/capability.h>
#include <linux/in6.h>
#include <linux/module.h>

#include "handles.h"

/* Later kernels have no such flag, and check every kfunc's pointers in this way. */
#ifndef KF_TRUSTED_ARGS
#define KF_TRUSTED_ARGS 0
#endif

/* @result may use "set". A syscall program is in no RCU section of its own. */
#define ON_SET(handle, result) ({					\
	const struct bpf_conset *set;					\
	int ret_;							\
									\
	rcu_read_lock();						\
	set = conset_handle_find(handle);				\
	ret_ = set ? (result) : -EBADF;					\
	rcu_read_unlock();						\
	ret_;								\
})

/* @target is the field of "set" that the call needs. */
#define ON(target, handle, result) ON_SET(handle, (target) ? (result) : -EOPNOTSUPP)

/* On PREEMPT_RT an update takes sleeping locks, and a program can turn preemption off. */
#define UPDATE(result) (IS_ENABLED(CONFIG_PREEMPT_RT) && !preemptible() ? -EDEADLK : (result))

static struct bpf_conset *open_set(const char *name, u32 size, enum conset_type type)
{
	char copy[CONSET_NAME_LEN];

	/* A set's mode is not checked. */
	if (!capable(CAP_SYS_ADMIN))
		return ERR_PTR(-EACCES);
	if (strscpy(copy, name, min_t(u32, size, sizeof(copy))) < 0)
		return ERR_PTR(-ENAMETOOLONG);
	return conset_handle_open(copy, type);
}

/* Turns the result of a call that adds into 1 if the key is new, and 0 if it was there. */
static int was_new(int err)
{
	return err == -EEXIST ? 0 : err ?: 1;
}

/* Turns the result of an ordered call into 1 if it found a key, and 0 if not. */
static int was_found(int err)
{
	return err == -ENOENT ? 0 : err ?: 1;
}

/* Runs the ordered call of this name on a set or a map, with these bounds. */
#define IN_ORDER(handle, set_call, map_call, found, ...) ON_SET(handle, was_found(	\
	set->map ? map_call(set->map, __VA_ARGS__, &(found)->key, &(found)->value) :	\
	set->keys ? set_call(set->keys, __VA_ARGS__, &(found)->key) : -EOPNOTSUPP))

__bpf_kfunc_start_defs();

__bpf_kfunc struct bpf_conset *bpf_conset_open(const void *name, u32 name__sz, u32 type, int *err)
{
	struct bpf_conset *set = open_set(name, name__sz, type);

	*err = PTR_ERR_OR_ZERO(set);
	return IS_ERR(set) ? NULL : set;
}

__bpf_kfunc u64 bpf_conset_handle(struct bpf_conset *set)
{
	return set->handle;
}

__bpf_kfunc void bpf_conset_release(struct bpf_conset *set)
{
	conset_handle_release(set);
}

__bpf_kfunc void bpf_conset_dtor(void *set)
{
	conset_handle_release(set);
}

CFI_NOSEAL(bpf_conset_dtor);

__bpf_kfunc int bpf_conset_contains_v4(u64 handle, __be32 address)
{
	return ON(set->ranges, handle, conset_ip_contains_v4(set->ranges, address));
}

__bpf_kfunc int bpf_conset_contains_v6(u64 handle, const void *address, u32 address__sz)
{
	struct in6_addr aligned;

	if (address__sz != sizeof(aligned))
		return -EINVAL;
	memcpy(&aligned, address, sizeof(aligned));
	return ON(set->ranges, handle, conset_ip_contains_v6(set->ranges, &aligned));
}

__bpf_kfunc int bpf_conset_contains(u64 handle, u64 key)
{
	return ON(set->keys, handle, conset_contains(set->keys, key));
}

__bpf_kfunc int bpf_conset_add(u64 handle, u64 key, u64 ttl_ns)
{
	return UPDATE(ON(set->keys, handle,
			 was_new(conset_add_for(set->keys, key, ttl_ns, GFP_ATOMIC))));
}

__bpf_kfunc int bpf_conset_remove(u64 handle, u64 key)
{
	return UPDATE(ON(set->keys, handle, conset_remove(set->keys, key)));
}

__bpf_kfunc int bpf_conset_lookup(u64 handle, u64 key, u64 *value)
{
	return ON(set->map, handle, conset_map_lookup(set->map, key, value));
}

__bpf_kfunc int bpf_conset_insert(u64 handle, u64 key, u64 value, u64 *old)
{
	return UPDATE(ON(set->map, handle,
			 was_new(conset_map_insert(set->map, key, value, old, GFP_ATOMIC))));
}

__bpf_kfunc int bpf_conset_store(u64 handle, u64 key, u64 value, u64 *old)
{
	const int ret = UPDATE(ON(set->map, handle,
				  conset_map_store(set->map, key, value, old, GFP_ATOMIC)));

	return ret < 0 ? ret : !ret;
}

__bpf_kfunc int bpf_conset_cmpxchg(u64 handle, u64 key, u64 *expected, u64 value)
{
	return UPDATE(ON(set->map, handle, conset_map_cmpxchg(set->map, key, expected, value)));
}

__bpf_kfunc int bpf_conset_erase(u64 handle, u64 key, u64 *old)
{
	return UPDATE(ON(set->map, handle, conset_map_erase(set->map, key, old)));
}

__bpf_kfunc int bpf_conset_erase_if_equal(u64 handle, u64 key, u64 *expected)
{
	return UPDATE(ON(set->map, handle, conset_map_erase_if_equal(set->map, key, expected)));
}

__bpf_kfunc int bpf_conset_next(u64 handle, u64 from, struct conset_pair *found)
{
	return IN_ORDER(handle, conset_next, conset_map_next, found, from);
}

__bpf_kfunc int bpf_conset_prev(u64 handle, u64 from, struct conset_pair *found)
{
	return IN_ORDER(handle, conset_prev, conset_map_prev, found, from);
}

__bpf_kfunc int bpf_conset_remove_between(u64 handle, u64 from, u64 to, struct conset_pair *found)
{
	return UPDATE(IN_ORDER(handle, conset_remove_between, conset_map_remove_between, found,
			       from, to));
}

__bpf_kfunc_end_defs();

BTF_KFUNCS_START(kfunc_ids)
BTF_ID_FLAGS(func, bpf_conset_open, KF_ACQUIRE | KF_RET_NULL | KF_SLEEPABLE | KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_handle, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_release, KF_RELEASE)
BTF_ID_FLAGS(func, bpf_conset_contains_v4)
BTF_ID_FLAGS(func, bpf_conset_contains_v6, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_contains)
BTF_ID_FLAGS(func, bpf_conset_add)
BTF_ID_FLAGS(func, bpf_conset_remove)
BTF_ID_FLAGS(func, bpf_conset_lookup, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_insert, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_store, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_cmpxchg, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_erase, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_erase_if_equal, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_next, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_prev, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_conset_remove_between, KF_TRUSTED_ARGS)
BTF_KFUNCS_END(kfunc_ids)

/*
 * The verifier calls this in the task that loads a program. The check in open_set() is not enough,
 * since a program can have its callbacks run by a worker, or by another user's task.
 */
static int check_loader(const struct bpf_prog *prog, u32 kfunc_id)
{
	return capable(CAP_SYS_ADMIN) ? 0 : -EACCES;
}

static const struct btf_kfunc_id_set kfuncs = {
	.owner = THIS_MODULE,
	.set = &kfunc_ids,
	.filter = check_loader,
};

BTF_ID_LIST(dtor_ids)
BTF_ID(struct, bpf_conset)
BTF_ID(func, bpf_conset_dtor)

static int __init conset_bpf_init(void)
{
	const struct btf_id_dtor_kfunc dtor = {
		.btf_id = dtor_ids[0],
		.kfunc_btf_id = dtor_ids[1],
	};

	return register_btf_kfunc_id_set(BPF_PROG_TYPE_XDP, &kfuncs) ?:
	       register_btf_kfunc_id_set(BPF_PROG_TYPE_SCHED_CLS, &kfuncs) ?:
	       register_btf_kfunc_id_set(BPF_PROG_TYPE_SYSCALL, &kfuncs) ?:
	       register_btf_id_dtor_kfuncs(&dtor, 1, THIS_MODULE);
}
module_init(conset_bpf_init);

static void __exit conset_bpf_exit(void)
{
	conset_handles_exit();
}
module_exit(conset_bpf_exit);

MODULE_DESCRIPTION("BPF kfuncs for conset's named sets");
MODULE_LICENSE("GPL");
