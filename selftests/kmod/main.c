// SPDX-License-Identifier: GPL-2.0
/*
 * Writing "TEST ALGO" to the parameter "run" runs a test. The write fails if the test does.
 * "CONTEXT ALGO TYPE [ROW]" runs the test of context_table.c.
 */
#include <linux/atomic.h>
#include <linux/module.h>
#include <linux/string.h>

#include "contexts.h"
#include "subject.h"
#include "test.h"

static const struct {
	const char *name;
	void (*run)(struct conset *set, const char *algo);
} tests[] = {
	{ "basics", test_basics },
	{ "many", test_many },
	{ "names", test_names },
	{ "pins", test_pins },
	{ "publish", test_publish },
	{ "replace", test_replace },
	{ "backlog", test_backlog },
	{ "stall", test_stall },
	{ "object_calls", test_object_calls },
	{ "object_threads", test_object_threads },
	{ "threads", test_threads },
	{ "map_creation", test_map_creation },
	{ "map_calls", test_map_calls },
	{ "map_many", test_map_many },
	{ "map_names", test_map_names },
	{ "order", test_order },
	{ "map_order", test_map_order },
	{ "object_map", test_object_map },
	{ "object_race", test_object_race },
	{ "object_readers", test_object_readers },
	{ "destroy", test_destroy },
	{ "destroy_resizing", test_destroy_resizing },
	{ "destroy_reader", test_destroy_reader },
	{ "full", test_full },
	{ "chains", test_chains },
	{ "empty_table", test_empty_table },
	{ "new_payer", test_new_payer },
	{ "fill_named", test_fill_named },
	{ "features", test_features },
	{ "hang_up", test_hang_up },
	{ "ip_creation", test_ip_creation },
	{ "ip_blocks", test_ip_blocks },
	{ "ip_calls", test_ip_calls },
	{ "ip_scan", test_ip_scan },
	{ "ip_names", test_ip_names },
	{ "expiring_creation", test_expiring_creation },
	{ "expiring_calls", test_expiring_calls },
	{ "expiring_full", test_expiring_full },
};

static const char *const type_names[] = {
	[SUBJECT_SET] = "set",
	[SUBJECT_MAP] = "map",
	[SUBJECT_IP] = "ip",
	[SUBJECT_EXPIRING_SET] = "expiring_set",
	[SUBJECT_EXPIRING_IP] = "expiring_ip",
};

static const char *first_failure;

bool test_expect(bool holds, const char *what)
{
	if (!holds)
		cmpxchg(&first_failure, NULL, what);
	return holds;
}

bool test_has_failed(void)
{
	return READ_ONCE(first_failure);
}

/* The kernel serializes writes to a module's parameters, so tests never overlap. */
static int run_test(const char *text, const struct kernel_param *param)
{
	char name[24], algo[16], type_name[16] = "set", row[16] = "";
	const struct context *context;
	struct conset *set;
	size_t i = 0;
	int type;

	if (sscanf(text, "%23s %15s %15s %15s", name, algo, type_name, row) < 2)
		return -EINVAL;
	type = match_string(type_names, ARRAY_SIZE(type_names), type_name);
	if (type < 0)
		return type;
	context = context_named(name);
	while (!context && strcmp(name, tests[i].name))
		if (++i == ARRAY_SIZE(tests))
			return -ENOENT;
	set = conset_create(&(struct conset_params){ .algo = algo });
	if (IS_ERR(set))
		return PTR_ERR(set);

	first_failure = NULL;
	if (context)
		test_context(algo, type, context, row);
	else
		tests[i].run(set, algo);
	conset_put(set);
	if (!first_failure)
		return 0;
	pr_info("conset_test: %s on %s: %s\n", name, algo, first_failure);
	return -EIO;
}

static const struct kernel_param_ops run_ops = { .set = run_test };
module_param_cb(run, &run_ops, NULL, 0200);

MODULE_DESCRIPTION("Tests of conset's in-kernel API");
MODULE_LICENSE("GPL");
