// SPDX-License-Identifier: GPL-2.0
/* Not through clang: libbpf would parse the kernel's BTF again for each program that is refused. */
#include <bpf/bpf.h>
#include <bpf/btf.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "verdicts.h"

#define MODULE "conset_bpf"
#define MAX_KFUNCS 64
#define SIZE 16		/* of the memory on the stack, and so the value of each number */

#define INSN(...) ((struct bpf_insn){ __VA_ARGS__ })
#define MOVE(to, from) INSN(BPF_ALU64 | BPF_MOV | BPF_X, to, from)
#define SET(to, number) INSN(BPF_ALU64 | BPF_MOV | BPF_K, to, .imm = (number))
#define CALL(id) INSN(BPF_JMP | BPF_CALL, 0, BPF_PSEUDO_KFUNC_CALL, 1, id)

static struct btf *btf;
static int btf_fds[2];		/* a call's offset is an index, and 0 means the kernel itself */
static int ids[MAX_KFUNCS], open_id, release_id, traced_id;

static int open_module_btf(void)
{
	for (__u32 id = 0; !bpf_btf_get_next_id(id, &id);) {
		char name[64] = "";
		struct bpf_btf_info info = { .name = (uintptr_t)name, .name_len = sizeof(name) };
		const int fd = bpf_btf_get_fd_by_id(id);

		if (!bpf_obj_get_info_by_fd(fd, &info, &(__u32){ sizeof(info) }) &&
		    !strcmp(name, MODULE))
			return fd;
		close(fd);
	}
	abort();
}

static const char *name_of(int id)
{
	return btf__name_by_offset(btf, btf__type_by_id(btf, id)->name_off);
}

int find_kfuncs(void)
{
	struct btf *kernel = btf__load_vmlinux_btf();
	int count = 0;

	btf = btf__load_module_btf(MODULE, kernel);
	if (!btf)
		abort();
	btf_fds[1] = open_module_btf();
	traced_id = btf__find_by_name_kind(kernel, "bpf_fentry_test1", BTF_KIND_FUNC);
	for (__u32 id = btf__type_cnt(kernel); id < btf__type_cnt(btf); id++) {
		const char *name = name_of(id);

		if (!btf_is_func(btf__type_by_id(btf, id)) || strstr(name, "bpf_conset_") != name ||
		    !strcmp(name, "bpf_conset_dtor"))
			continue;
		if (count == MAX_KFUNCS)
			abort();
		ids[count++] = id;
		if (!strcmp(name, "bpf_conset_open"))
			open_id = id;
		if (!strcmp(name, "bpf_conset_release"))
			release_id = id;
	}
	return count;
}

const char *kfunc_name(int kfunc)
{
	return name_of(ids[kfunc]);
}

bool takes_pointer(int kfunc, int parameter)
{
	const struct btf_type *function = btf__type_by_id(btf, ids[kfunc]);
	const struct btf_type *prototype = btf__type_by_id(btf, function->type);

	return parameter < btf_vlen(prototype) &&
	       btf_is_ptr(btf__type_by_id(btf, btf_params(prototype)[parameter].type));
}

int verdict_on(enum bpf_prog_type type, int kfunc, int null)
{
	struct bpf_prog_load_opts options = { .sz = sizeof(options), .fd_array = btf_fds };
	struct bpf_insn program[32], *next = program;
	int fd;

	for (int offset = -SIZE; offset < 0; offset += sizeof(__u64))
		*next++ = INSN(BPF_ST | BPF_MEM | BPF_DW, BPF_REG_10, .off = offset);
	for (int reg = BPF_REG_1; reg <= BPF_REG_5; reg++) {
		const int parameter = reg - BPF_REG_1;

		if (parameter != null && takes_pointer(kfunc, parameter)) {
			*next++ = MOVE(reg, BPF_REG_10);
			*next++ = INSN(BPF_ALU64 | BPF_ADD | BPF_K, reg, .imm = -SIZE);
		} else {
			*next++ = SET(reg, parameter == null ? 0 : SIZE);
		}
	}
	*next++ = CALL(ids[kfunc]);
	if (ids[kfunc] == open_id) {
		*next++ = INSN(BPF_JMP | BPF_JEQ | BPF_K, BPF_REG_0, .off = 2);
		*next++ = MOVE(BPF_REG_1, BPF_REG_0);
		*next++ = CALL(release_id);
	}
	*next++ = SET(BPF_REG_0, 0);
	*next++ = INSN(BPF_JMP | BPF_EXIT);

	if (type == BPF_PROG_TYPE_SYSCALL)
		options.prog_flags = BPF_F_SLEEPABLE;
	if (type == BPF_PROG_TYPE_TRACING) {
		options.expected_attach_type = BPF_TRACE_FENTRY;
		options.attach_btf_id = traced_id;
	}
	fd = bpf_prog_load(type, NULL, "GPL", program, next - program, &options);
	return fd < 0 ? fd : close(fd);
}
