/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_EMBED_H
#define CONSET_EMBED_H

/* Puts NAME.bpf.o, from the assembler's include path, between NAME_start and NAME_end. */
#define EMBED_BPF_OBJECT(name)							\
	extern const char name##_start[], name##_end[];				\
	asm(".pushsection .rodata; .balign 8\n"					\
	    #name "_start: .incbin \"" #name ".bpf.o\"; " #name "_end: .popsection")

#endif
