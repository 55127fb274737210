// SPDX-License-Identifier: GPL-2.0
/* An XDP, a tc and a syscall program, each of which makes the call that it is asked to. */
#include <linux/bpf.h>
#include <linux/errno.h>

#include <conset_bpf.h>

#include "call.h"

#define CHURNED_KEYS 32

struct slot {
	const struct bpf_conset __kptr * set;
};

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, MAX_OPEN);
	__type(key, __u32);
	__type(value, struct slot);
} slots SEC(".maps");

/* Puts @set, which may be NULL, in the call's slot. Releases the set that was there. */
static __always_inline int exchange(struct call *call, struct bpf_conset *set)
{
	const __u32 index = call->key;
	struct slot *slot = bpf_map_lookup_elem(&slots, &index);

	if (slot)
		set = bpf_kptr_xchg(&slot->set, set);
	if (!set)
		return 0;
	call->handle = bpf_conset_handle(set);
	bpf_conset_release(set);
	return 1;
}

static __always_inline int open_set(struct call *call)
{
	const __u64 size = call->size;
	struct bpf_conset *set;
	int err = 1;

	if (size > sizeof(call->bytes))
		return -E2BIG;
	set = bpf_conset_open(call->bytes, size, call->arg, &err);
	if (set) {
		const __u64 handle = bpf_conset_handle(set);

		exchange(call, set);
		call->handle = handle;
	}
	return err;
}

static __always_inline int churn(__u64 handle)
{
	for (__u64 key = LASTING_KEY + 1; key <= CHURNED_KEYS; key++) {
		int result = bpf_conset_add(handle, key, 0);

		if (result == 0)
			result = bpf_conset_remove(handle, key);
		if (result >= 0)
			result = bpf_conset_contains(handle, LASTING_KEY);
		if (result != 1)
			return result;
	}
	return 1;
}

static __always_inline int dispatch(struct call *call)
{
	const __u64 handle = call->handle, key = call->key, arg = call->arg;
	__u64 *const value = &call->out.value;

	switch (call->op) {
	case RELEASE:
		return exchange(call, NULL);
	case CONTAINS_V4:
		return bpf_conset_contains_v4(handle, key);
	case CONTAINS_V6:
		/* At an odd address, as in a packet. */
		return bpf_conset_contains_v6(handle, call->bytes + 1, call->size & 31);
	case CONTAINS:
		return bpf_conset_contains(handle, key);
	case ADD:
		return bpf_conset_add(handle, key, arg);
	case REMOVE:
		return bpf_conset_remove(handle, key);
	case LOOKUP:
		return bpf_conset_lookup(handle, key, value);
	case INSERT:
		return bpf_conset_insert(handle, key, arg, value);
	case STORE:
		return bpf_conset_store(handle, key, arg, value);
	case CMPXCHG:
		return bpf_conset_cmpxchg(handle, key, value, arg);
	case ERASE:
		return bpf_conset_erase(handle, key, value);
	case ERASE_IF_EQUAL:
		return bpf_conset_erase_if_equal(handle, key, value);
	case NEXT:
		return bpf_conset_next(handle, key, &call->out);
	case PREV:
		return bpf_conset_prev(handle, key, &call->out);
	case REMOVE_BETWEEN:
		return bpf_conset_remove_between(handle, key, arg, &call->out);
	case CHURN:
		return churn(handle);
	}
	return -ENOMSG;
}

/* Preemption matters only on PREEMPT_RT, and a kernel without tracing cannot turn it off. */
static __always_inline void answer(struct call *call)
{
	if (CONFIG_PREEMPT_RT && call->without_preemption) {
		bpf_preempt_disable();
		call->result = dispatch(call);
		bpf_preempt_enable();
	} else {
		call->result = dispatch(call);
	}
}

SEC("syscall")
int from_syscall(struct call *context)
{
	struct call call = *context;

	if (call.op == OPEN)
		call.result = open_set(&call);
	else
		answer(&call);
	*context = call;
	return 0;
}

SEC("xdp")
int from_xdp(struct xdp_md *xdp)
{
	struct call call;

	if (bpf_xdp_load_bytes(xdp, 0, &call, sizeof(call)))
		return -1;
	answer(&call);
	return bpf_xdp_store_bytes(xdp, 0, &call, sizeof(call));
}

SEC("tc")
int from_tc(struct __sk_buff *skb)
{
	struct call call;

	if (bpf_skb_load_bytes(skb, 0, &call, sizeof(call)))
		return -1;
	answer(&call);
	return bpf_skb_store_bytes(skb, 0, &call, sizeof(call), 0);
}

char licence[] SEC("license") = "GPL";
