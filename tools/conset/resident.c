// SPDX-License-Identifier: GPL-2.0
#include <link.h>
#include <string.h>
#include <sys/mman.h>

#include "common/fatal.h"
#include "common/memory.h"
#include "resident.h"

/* Several times the stack that printing the progress line needs. */
#define STACK_BYTES (32 * 1024)

static __attribute__((noinline)) void lock_stack(void)
{
	char stack[STACK_BYTES];

	explicit_bzero(stack, sizeof(stack));
	mlock(stack, sizeof(stack));
}

/* Without the lock, the kernel would evict the program's code to make room for keys. */
static int lock_object(struct dl_phdr_info *object, size_t size, void *unused)
{
	(void)size;
	(void)unused;
	for (int i = 0; i < object->dlpi_phnum; i++) {
		const size_t bytes = object->dlpi_phdr[i].p_memsz;
		const uintptr_t start = object->dlpi_addr + object->dlpi_phdr[i].p_vaddr;

		if (object->dlpi_phdr[i].p_type == PT_LOAD)
			mlock2((void *)start, bytes, memory_check(bytes) ? MLOCK_ONFAULT : 0);
	}
	return 0;
}

/* mlockall() would count the file's keys too, and so exceed the usual RLIMIT_MEMLOCK. */
void resident_keep_program(void)
{
	lock_stack();
	dl_iterate_phdr(lock_object, NULL);
}

void *resident_alloc(size_t bytes)
{
	void *const buffer = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
				  MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);

	if (buffer == MAP_FAILED)
		die("out of memory");
	mlock(buffer, bytes);
	return buffer;
}

void resident_free(void *buffer, size_t bytes)
{
	munmap(buffer, bytes);
}
