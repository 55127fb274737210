// SPDX-License-Identifier: GPL-2.0
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "catalog.h"
#include "cli.h"

static const char usage[] =
	"usage: conset algos [--json]\n\n"
	"Lists the algorithms of the loaded module, with their progress guarantees.\n\n"
	"  --json   print one object a line\n";

/* The features of the table's last column. Scripts count the columns, so new features go here. */
static const struct {
	uint32_t bit;
	const char *name;
} extras[] = {
	{ CONSET_FEATURE_MAP, "map" },
	{ CONSET_FEATURE_PREV, "prev" },
	{ CONSET_FEATURE_IRQ_UPDATES, "irq_updates" },
	{ CONSET_FEATURE_IP, "ip" },
	{ CONSET_FEATURE_EXPIRY, "expiry" },
};

static const char *progress_name(uint32_t progress)
{
	static const char *const names[] = {
		[CONSET_BLOCKING] = "blocking",
		[CONSET_LOCK_FREE] = "lock-free",
		[CONSET_WAIT_FREE] = "wait-free",
	};

	return progress < ARRAY_SIZE(names) ? names[progress] : "unknown";
}

static const char *json_bool(bool value)
{
	return value ? "true" : "false";
}

static const char *ordered_calls(uint32_t features)
{
	if (features & CONSET_FEATURE_REMOVE_GE)
		return "next, remove_ge";
	return features & CONSET_FEATURE_NEXT ? "next" : "-";
}

static void print_json(const struct conset_algo_info *algo)
{
	printf("{\"algo\":\"%s\",\"summary\":\"%s\",\"lookups\":\"%s\",\"updates\":\"%s\",",
	       algo->name, algo->summary, progress_name(algo->lookups),
	       progress_name(algo->updates));
	printf("\"next\":%s,\"remove_ge\":%s,", json_bool(algo->features & CONSET_FEATURE_NEXT),
	       json_bool(algo->features & CONSET_FEATURE_REMOVE_GE));
	printf("\"node_size\":%u,\"default_capacity\":%llu,\"max_capacity\":%llu,\"default\":%s",
	       algo->node_size, algo->default_capacity, algo->max_capacity,
	       json_bool(algo->features & CONSET_FEATURE_DEFAULT));
	for (size_t i = 0; i < ARRAY_SIZE(extras); i++)
		printf(",\"%s\":%s", extras[i].name, json_bool(algo->features & extras[i].bit));
	puts("}");
}

static const char *default_mark(const struct conset_algo_info *algo)
{
	return algo->features & CONSET_FEATURE_DEFAULT ? " (default)" : "";
}

static int idea_len(const struct conset_algo_info *algo)
{
	return (int)(strlen(algo->summary) + strlen(default_mark(algo)));
}

static void print_extras(uint32_t features)
{
	const char *separator = "";

	for (size_t i = 0; i < ARRAY_SIZE(extras); i++) {
		if (features & extras[i].bit) {
			printf("%s%s", separator, extras[i].name);
			separator = ",";
		}
	}
	puts(*separator ? "" : "-");
}

static void print_table(const struct catalog *catalog)
{
	int width = 0;

	for (unsigned int i = 0; i < catalog->count; i++)
		width = MAX(width, idea_len(&catalog->algos[i]));
	printf("%-10s  %-9s  %-9s  %-15s  %5s  %8s  %8s  %-*s  %s\n", "ALGO", "LOOKUPS", "UPDATES",
	       "ORDERED", "NODE", "CAPACITY", "MAXIMUM", width, "IDEA", "ALSO");
	for (unsigned int i = 0; i < catalog->count; i++) {
		const struct conset_algo_info *algo = &catalog->algos[i];

		printf("%-10s  %-9s  %-9s  %-15s  %3u B  %8llu  %8llu  %s%s%*s  ", algo->name,
		       progress_name(algo->lookups), progress_name(algo->updates),
		       ordered_calls(algo->features), algo->node_size,
		       algo->default_capacity, algo->max_capacity, algo->summary,
		       default_mark(algo), width - idea_len(algo), "");
		print_extras(algo->features);
	}
}

int cmd_algos(int argc, char **argv)
{
	const bool json = take_json_option(argc, argv, usage);
	struct catalog catalog;

	take_operands(argc, argv, 0, 0, "no argument");
	catalog_load(&catalog);
	if (!json)
		print_table(&catalog);
	for (unsigned int i = 0; json && i < catalog.count; i++)
		print_json(&catalog.algos[i]);
	return STATUS_YES;
}
