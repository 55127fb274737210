// SPDX-License-Identifier: GPL-2.0
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "fatal.h"
#include "memory.h"
#include "quote.h"

#define UNKNOWN UINT64_MAX
#define KB 1024ULL
#define RESERVE_PARAMETER "sys/module/conset/parameters/reserve_kb"

/* The process leaves this much free, for its messages and for the other end of its pipe. */
#define MARGIN (512 * KB)

/* The most memory that one page fault can take. */
#define HUGE_PAGE (2048 * KB)

/* The file names and labels of the memory controller in cgroup v2 or v1. */
struct controller {
	const char *tag;		/* in /proc/self/cgroup */
	const char *mount;
	const char *limit, *usage;
	const char *swap_limit, *swap_usage;
	bool swap_includes_memory;
	const char *reclaimable[3];	/* in memory.stat */
	const char *swappable[2];
};

static const struct controller controllers[] = {
	{
		.tag = "::",
		.mount = "/sys/fs/cgroup",
		.limit = "memory.max",
		.usage = "memory.current",
		.swap_limit = "memory.swap.max",
		.swap_usage = "memory.swap.current",
		.reclaimable = { "active_file ", "inactive_file ", "slab_reclaimable " },
		.swappable = { "active_anon ", "inactive_anon " },
	}, {
		.tag = ":memory:",
		.mount = "/sys/fs/cgroup/memory",
		.limit = "memory.limit_in_bytes",
		.usage = "memory.usage_in_bytes",
		.swap_limit = "memory.memsw.limit_in_bytes",
		.swap_usage = "memory.memsw.usage_in_bytes",
		.swap_includes_memory = true,
		.reclaimable = { "total_active_file ", "total_inactive_file " },
		.swappable = { "total_active_anon ", "total_inactive_anon " },
	},
};

static uint64_t excess(uint64_t a, uint64_t b)
{
	return a > b ? a - b : 0;
}

static FILE *open_in(const char *folder, const char *name)
{
	char path[PATH_MAX];

	if (snprintf(path, sizeof(path), "%s/%s", folder, name) >= (int)sizeof(path))
		return NULL;
	return fopen(path, "re");
}

/* Sums the numbers on the lines that start with one of the @labels. UNKNOWN if no line does. */
static uint64_t read_sum(const char *folder, const char *name, const char *const *labels,
			 size_t nr_labels)
{
	FILE *const file = open_in(folder, name);
	uint64_t sum = 0;
	bool found = false;
	char line[128];

	if (!file)
		return UNKNOWN;
	while (fgets(line, sizeof(line), file)) {
		for (size_t i = 0; i < nr_labels && labels[i]; i++) {
			const size_t len = strlen(labels[i]);
			char *end;

			if (strncmp(line, labels[i], len) != 0)
				continue;
			sum += strtoull(line + len, &end, 10);
			found |= end != line + len;
		}
	}
	fclose(file);
	return found ? sum : UNKNOWN;
}

static uint64_t read_number(const char *folder, const char *name, const char *label)
{
	return read_sum(folder, name, &label, 1);
}

/* Returns the limit less the usage. UNKNOWN if either is unreadable, or the limit is "max". */
static uint64_t read_headroom(const char *folder, const char *limit_name, const char *usage_name)
{
	const uint64_t limit = read_number(folder, limit_name, "");
	const uint64_t usage = limit == UNKNOWN ? UNKNOWN : read_number(folder, usage_name, "");

	return usage == UNKNOWN ? UNKNOWN : excess(limit, usage);
}

static uint64_t swap_headroom(const struct controller *names, const char *folder)
{
	const uint64_t swap = read_headroom(folder, names->swap_limit, names->swap_usage);

	if (swap == UNKNOWN || !names->swap_includes_memory)
		return swap;
	return excess(swap, read_headroom(folder, names->limit, names->usage));
}

/*
 * The bytes left under one cgroup's limit once the kernel has reclaimed all it can and used
 * @swap.
 */
static uint64_t cgroup_room(const struct controller *names, const char *folder, enum memory_use use,
			    uint64_t swap)
{
	const uint64_t headroom = read_headroom(folder, names->limit, names->usage);
	uint64_t cache;

	if (headroom == UNKNOWN)
		return UNKNOWN;
	cache = read_sum(folder, "memory.stat", names->reclaimable, ARRAY_SIZE(names->reclaimable));
	if (cache == UNKNOWN)
		return UNKNOWN;
	if (swap && use == MEMORY_FOR_SET)
		swap = MIN(swap, read_sum(folder, "memory.stat", names->swappable,
					  ARRAY_SIZE(names->swappable)));
	return headroom + cache + swap;
}

/* Stores the folder of the process's cgroup. Returns the length of its mount point, or 0. */
static size_t find_cgroup(const char *root, const struct controller *names, char folder[PATH_MAX])
{
	FILE *const file = open_in(root, "proc/self/cgroup");
	char line[PATH_MAX], *path = NULL;

	if (!file)
		return 0;
	while (!path && fgets(line, sizeof(line), file)) {
		char *const tag = line + strcspn(line, ":");

		if (!strncmp(tag, names->tag, strlen(names->tag)))
			path = tag + strlen(names->tag);
	}
	fclose(file);

	/* The path of a cgroup outside the process's namespace starts with "/..". */
	if (!path || !strncmp(path, "/..", 3))
		return 0;
	path[strcspn(path, "\n")] = '\0';
	if (snprintf(folder, PATH_MAX, "%s%s%s", root, names->mount, path) >= PATH_MAX)
		return 0;
	return strlen(root) + strlen(names->mount);
}

static bool go_to_parent(char *folder, size_t mount_len)
{
	char *const slash = strrchr(folder + mount_len, '/');

	if (slash)
		*slash = '\0';
	return slash;
}

/* Lowers @room to the least that is left in the process's cgroup or any of its ancestors. */
static void measure_cgroups(const char *root, const struct controller *names, enum memory_use use,
			    uint64_t swap, struct memory_room *room)
{
	char folder[PATH_MAX], ancestor[PATH_MAX];
	const size_t mount_len = find_cgroup(root, names, folder);

	if (!mount_len)
		return;
	memcpy(ancestor, folder, sizeof(ancestor));
	while (swap) {
		const uint64_t headroom = swap_headroom(names, ancestor);

		swap = MIN(swap, headroom);
		if (!go_to_parent(ancestor, mount_len))
			break;
	}

	do {
		const uint64_t bytes = cgroup_room(names, folder, use, swap);

		if (bytes < room->bytes) {
			room->bytes = bytes;
			room->limit = read_number(folder, names->limit, "");
			snprintf(room->cgroup, sizeof(room->cgroup), "%s",
				 folder[mount_len] ? folder + mount_len : "/");
		}
	} while (go_to_parent(folder, mount_len));
}

static void measure_machine(const char *root, enum memory_use use, uint64_t swap,
			    struct memory_room *room)
{
	static const char *const swappable[] = { "Active(anon):", "Inactive(anon):" };
	const uint64_t available_kb = read_number(root, "proc/meminfo", "MemAvailable:");
	const uint64_t reserve_kb = read_number(root, RESERVE_PARAMETER, "");

	room->cgroup[0] = '\0';
	room->limit = reserve_kb == UNKNOWN ? 0 : reserve_kb * KB;
	/*
	 * The process may use half of the reserve: it needs the memory only briefly, and
	 * must still work once sets have taken everything else.
	 */
	if (use == MEMORY_FOR_PROCESS)
		room->limit /= 2;
	else if (swap)
		swap = MIN(swap / KB, read_sum(root, "proc/meminfo", swappable,
					       ARRAY_SIZE(swappable))) * KB;

	if (available_kb == UNKNOWN)
		room->bytes = MEMORY_UNLIMITED;
	else
		room->bytes = excess(available_kb * KB + swap, room->limit);
}

void memory_measure(const char *root, enum memory_use use, struct memory_room *room)
{
	const uint64_t swap_kb = read_number(root, "proc/meminfo", "SwapFree:");
	const uint64_t swap = swap_kb == UNKNOWN ? 0 : swap_kb * KB;

	measure_machine(root, use, swap, room);
	for (size_t i = 0; i < ARRAY_SIZE(controllers); i++)
		measure_cgroups(root, &controllers[i], use, swap, room);
}

const char *memory_describe(const struct memory_room *room)
{
	static char text[512];

	if (room->cgroup[0])
		snprintf(text, sizeof(text),
			 "%.1f MB of the %.1f MB limit of cgroup '%s' (raise that limit, or use fewer keys)",
			 megabytes(room->bytes), megabytes(room->limit), QUOTED_PATH(room->cgroup));
	else
		snprintf(text, sizeof(text),
			 "%.1f MB above the machine's reserve of %.1f MB (free some memory, or use fewer keys)",
			 megabytes(room->bytes), megabytes(room->limit));
	return text;
}

const char *memory_check(uint64_t bytes)
{
	/* A page's entry in the page table takes a 512th of its size. */
	const uint64_t need = bytes + bytes / 512 + MARGIN;
	static char cause[640];
	struct memory_room room;

	if (bytes < MEMORY_SMALL)
		return NULL;
	memory_measure("", MEMORY_FOR_PROCESS, &room);
	if (need <= room.bytes)
		return NULL;
	snprintf(cause, sizeof(cause),
		 "not enough memory: the command needs another %.1f MB to hold the keys, and there is only %s",
		 megabytes(need), memory_describe(&room));
	return cause;
}

const char *memory_check_append(size_t count, size_t size)
{
	const uint64_t used = (uint64_t)count * size;

	if (used % MEMORY_SMALL >= size)
		return NULL;
	/* grow() doubles an array, so the next fault in a short array takes at most @used. */
	return memory_check(MIN(used, HUGE_PAGE));
}
