/* SPDX-License-Identifier: GPL-2.0 */
/* A request to calls.bpf.c: the context of its syscall program, and the packet of the others. */
#ifndef CONSET_BPF_CALL_H
#define CONSET_BPF_CALL_H

#include <linux/conset.h>

#define MAX_OPEN 4095
#define LASTING_KEY 0

enum op {
	OPEN,		/* into the slot @key, with the type @arg. Only in the syscall program. */
	RELEASE,	/* the slot @key. Both give the set's handle. */
	CONTAINS_V4, CONTAINS_V6,
	CONTAINS, ADD, REMOVE,
	LOOKUP, INSERT, STORE, CMPXCHG, ERASE, ERASE_IF_EQUAL,
	NEXT, PREV, REMOVE_BETWEEN,
	CHURN,		/* updates other keys, and gives 1 as long as it finds LASTING_KEY */
};

struct call {
	__u8 ethernet_header[16];
	__u32 op;
	__u32 without_preemption;
	__u64 handle;
	__u64 key;
	__u64 arg;			/* a value, a time to live, or an upper bound */
	struct conset_pair out;		/* out.value is also "old" and "expected" */
	char bytes[CONSET_NAME_LEN];	/* a name or an address */
	__u32 size;			/* of those */
	__s32 result;
};

/* The kernel's own kfuncs, which no installed header declares. */
#ifdef __bpf__
__ksym void bpf_preempt_disable(void);
__ksym void bpf_preempt_enable(void);

extern _Bool CONFIG_PREEMPT_RT __kconfig;
#endif

#endif
