// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

#include "common/fatal.h"
#include "common/number.h"
#include "report.h"

/* Kinds of workload. An operation is reported if the workload is of every kind that it needs. */
enum { ON_SET = 1, ON_MAP = 2, ORDERED = 4, BOUNDED = 8 };

/* In the order of the columns. A store always changes the map, so it succeeds if it overwrites. */
static const struct operation {
	enum conset_op_code code;
	const char *heading;
	const char *field;
	unsigned int success;	/* the bit of conset_call.result */
	unsigned int needs;
} operations[] = {
	{ CONSET_OP_ADD, "ADDED", "add", CONSET_CHANGED, ON_SET },
	{ CONSET_OP_REMOVE, "REMOVED", "remove", CONSET_CHANGED, ON_SET },
	{ CONSET_OP_CONTAINS, "FOUND", "contains", CONSET_FOUND, ON_SET },
	{ CONSET_OP_LOOKUP, "LOOKUP", "lookup", CONSET_FOUND, ON_MAP },
	{ CONSET_OP_INSERT, "INSERT", "insert", CONSET_CHANGED, ON_MAP },
	{ CONSET_OP_STORE, "STORE", "store", CONSET_FOUND, ON_MAP },
	{ CONSET_OP_CMPXCHG, "CMPXCHG", "cmpxchg", CONSET_CHANGED, ON_MAP },
	{ CONSET_OP_ERASE, "ERASE", "erase", CONSET_CHANGED, ON_MAP },
	{ CONSET_OP_ERASE_IF_EQUAL, "IFEQUAL", "erase_if_equal", CONSET_CHANGED, ON_MAP },
	{ CONSET_OP_NEXT, "NEXT", "next", CONSET_FOUND, ORDERED },
	{ CONSET_OP_REMOVE_GE, "POPPED", "remove_ge", CONSET_CHANGED, ORDERED },
	{ CONSET_OP_PREV, "PREV", "prev", CONSET_FOUND, ORDERED | BOUNDED },
	{ CONSET_OP_REMOVE_BETWEEN, "BETWEEN", "remove_between", CONSET_CHANGED,
	  ORDERED | BOUNDED },
};

#define for_each_operation(op, kinds)						\
	for (const struct operation *(op) = operations;				\
	     (op) < operations + ARRAY_SIZE(operations); (op)++)		\
		if (!((op)->needs & ~(kinds)))

static const struct {
	const char *heading;
	const char *field;
	double share;
} percentiles[] = {
	{ "P50", "p50", 0.5 },
	{ "P99", "p99", 0.99 },
	{ "P99.9", "p999", 0.999 },
};

static unsigned int kinds_of(const struct workload *load)
{
	return (workload_is_map(load) ? ON_MAP : ON_SET) | (load->ordered ? ORDERED : 0) |
	       (load->bounded ? BOUNDED : 0);
}

/* Counts the calls with this code whose result has all of @bits. */
static uint64_t count_calls(const struct tally *tally, enum conset_op_code code, unsigned int bits)
{
	uint64_t count = 0;

	for (unsigned int result = 0; result < NR_RESULTS; result++)
		if ((result & bits) == bits)
			count += tally->calls[code][result];
	return count;
}

static uint64_t total_ops(const struct tally *tally)
{
	uint64_t ops = 0;

	for (int code = 0; code < NR_OP_CODES; code++)
		ops += count_calls(tally, code, 0);
	return ops;
}

static double ops_per_second(const struct tally *tally)
{
	return tally->seconds > 0 ? (double)total_ops(tally) / tally->seconds : 0;
}

/* Returns NAN if the baseline made no call. */
static double speedup_of(const struct result *result)
{
	const double baseline = ops_per_second(result->baseline);

	return baseline > 0 ? ops_per_second(&result->main.tally) / baseline : NAN;
}

void report_heading(const struct workload *load, const struct sweep *sweep,
		    const struct workload *contended, bool checked)
{
	const unsigned int cpus = MIN(sweep->most, usable_cpus());

	if (sweep->least < sweep->most)
		printf("%u to ", sweep->least);
	printf("%u thread%s on %s%u CPU%s, ", sweep->most, plural(sweep->most),
	       sweep->least < cpus ? "up to " : "", cpus, plural(cpus));
	printf("%" PRIu64 " key%s%s, ", load->range, plural(load->range),
	       workload_is_map(load) ? " of a map" : workload_is_ip(load) ? " of an ip set" : "");
	if (load->zipf)
		printf("Zipf exponent %g, ", load->exponent);
	printf("%u%% updates, ", load->updates);
	if (load->ordered)
		printf("%u%% ordered, ", load->ordered);
	if (load->batch > 1)
		printf("timed in batches of %u, ", load->batch);
	printf("%g s each, ", load->seconds);
	if (contended)
		printf("then %g s contended, ", contended->seconds);
	printf("seed %" PRIu64 "\n\n%-10s", load->seed, "ALGO");
	if (sweep->is_wanted)
		printf(" %7s %8s %7s", "THREADS", "OPS/S", "SPEEDUP");
	else
		printf(" %8s", "OPS/S");
	for (size_t i = 0; i < ARRAY_SIZE(percentiles); i++)
		printf(" %8s", percentiles[i].heading);
	for_each_operation(op, kinds_of(load))
		printf(" %7s", op->heading);
	puts(checked ? "  VERDICT" : "");
}

/* Prints @value to three digits. Each of the @units is 1000 times the one before. */
static void print_scaled(double value, const char *const units[static 4])
{
	char cell[32];
	int unit = 0;

	for (; unit < 3 && value >= 999.5; unit++)
		value /= 1000;
	snprintf(cell, sizeof(cell), "%.*f%s",
		 !unit || value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2, value, units[unit]);
	printf(" %8s", cell);
}

static void print_speedup(double speedup)
{
	if (isnan(speedup))
		printf(" %7s", "-");
	else
		printf(" %7.2f", speedup);
}

void report_row(const struct result *result)
{
	static const char *const counts[] = { "", " k", " M", " G" };
	static const char *const times[] = { " ns", " us", " ms", " s" };
	const struct trial *const trial = &result->main;
	const struct tally *const tally = &trial->tally;

	printf("%-10s", trial->algo->name);
	if (result->baseline)
		printf(" %7u", trial->load->threads);
	print_scaled(ops_per_second(tally), counts);
	if (result->baseline)
		print_speedup(speedup_of(result));
	for (size_t i = 0; i < ARRAY_SIZE(percentiles); i++) {
		const uint64_t ns = latency_percentile(&tally->latency, percentiles[i].share);

		if (tally->latency.samples)
			print_scaled((double)ns, times);
		else
			printf(" %8s", "-");
	}
	for_each_operation(op, kinds_of(trial->load)) {
		const uint64_t calls = count_calls(tally, op->code, 0);
		const uint64_t successes = count_calls(tally, op->code, op->success);

		if (calls)
			printf(" %6.1f%%", 100.0 * (double)successes / (double)calls);
		else
			printf(" %7s", "-");
	}
	if (trial->checker)
		printf("  %s", verdict_name(last_trial(result)->verdict));
	putchar('\n');
}

/* Unlike the table, JSON has the ordered calls even if the workload makes none. */
static void print_json_counts(const struct trial *trial, bool only_successes)
{
	char separator = '{';

	printf(",\"%s\":", only_successes ? "succeeded" : "calls");
	for_each_operation(op, kinds_of(trial->load) | ORDERED) {
		printf("%c\"%s\":%" PRIu64, separator, op->field,
		       count_calls(&trial->tally, op->code, only_successes ? op->success : 0));
		separator = ',';
	}
	putchar('}');
}

static void print_json_speedup(double speedup)
{
	if (isnan(speedup))
		printf(",\"speedup\":null");
	else
		printf(",\"speedup\":%.4f", speedup);
}

/* Not a nested object, whose "ops" or "verdict" a script's pattern would match by mistake. */
static void print_json_contended(const struct trial *trial)
{
	printf(",\"contended_threads\":%u,\"contended_ops\":%" PRIu64, trial->load->threads,
	       total_ops(&trial->tally));
	printf(",\"contended_seconds\":%.6f,\"contended_verdict\":\"%s\"", trial->tally.seconds,
	       verdict_name(trial->verdict));
}

void report_json(const struct result *result)
{
	const struct trial *const trial = &result->main, *const last = last_trial(result);
	const struct workload *const load = trial->load;
	const struct tally *const tally = &trial->tally;

	printf("{\"algo\":\"%s\",\"threads\":%u,\"ops\":%" PRIu64 ",\"ops_per_sec\":%.0f",
	       trial->algo->name, load->threads, total_ops(tally), ops_per_second(tally));
	if (result->baseline)
		print_json_speedup(speedup_of(result));
	if (trial->checker)
		printf(",\"verdict\":\"%s\"", verdict_name(last->verdict));
	printf(",\"seconds\":%.6f,\"cpus\":%u,\"range\":%" PRIu64 ",\"initial\":%" PRIu64,
	       tally->seconds, MIN(load->threads, usable_cpus()), load->range, load->initial);
	printf(",\"updates\":%u,\"ordered\":%u,\"batch\":%u,\"seed\":%" PRIu64 ",\"latency_ns\":",
	       load->updates, load->ordered, load->batch, load->seed);
	for (size_t i = 0; i < ARRAY_SIZE(percentiles); i++)
		printf("%c\"%s\":%" PRIu64, i ? ',' : '{', percentiles[i].field,
		       latency_percentile(&tally->latency, percentiles[i].share));
	putchar('}');
	print_json_counts(trial, false);
	print_json_counts(trial, true);
	if (load->type != CONSET_TYPE_SET)
		printf(",\"type\":\"%s\"", load->type_name);
	if (load->zipf)
		printf(",\"zipf\":%.15g", load->exponent);
	if (load->waves)
		printf(",\"waves\":%u", trial->phase_changes / 2);
	if (last->is_contended)
		print_json_contended(last);
	printf(",\"refused\":%" PRIu64 ",\"size\":%" PRIu64 ",\"interrupted\":%s}\n",
	       tally->refused, trial->size, last->interrupted ? "true" : "false");
}

static void name_addresses(const struct trial *trial, FILE *out)
{
	const struct cells cells = cells_for(trial->load->range);
	const uint64_t key = checker_failed_key(trial->checker);
	char text[ADDRESS_TEXT_SIZE];

	fprintf(out, "# Key %" PRIu64 " is %s.\n", key,
		address_range_format(cells_range(&cells, key, key), text));
}

static void explain_verdict(const struct trial *trial, FILE *out)
{
	const struct workload *const load = trial->load;

	fprintf(out, "\n%s: %s, with --seed %" PRIu64, trial->name, verdict_name(trial->verdict),
		load->seed);
	if (load->type != CONSET_TYPE_SET)
		fprintf(out, " --type %s", load->type_name);
	if (trial->is_contended)
		fprintf(out, " --threads %u --range %" PRIu64 " --updates %u (the contended phase)",
			load->threads, load->range, load->updates);
	fputc('\n', out);
	if (*trial->flaw) {
		fprintf(out, "# %s\n\n", trial->flaw);
		return;
	}
	if (workload_is_ip(load) && trial->verdict == VERDICT_VIOLATION)
		name_addresses(trial, out);
	checker_explain(trial->checker, out);
	fputc('\n', out);
}

void report_remarks(const struct result *result, FILE *out)
{
	const struct trial *const trial = &result->main, *const last = last_trial(result);
	const char *const name = trial->name;

	if (last->interrupted)
		fprintf(out, "%s: interrupted after %.2f s%s\n", name, last->tally.seconds,
			last->is_contended ? " of the contended phase" : "");
	if (trial->load->waves)
		fprintf(out, "%s: grew and drained %u time%s\n", name, trial->phase_changes / 2,
			plural(trial->phase_changes / 2));
	if (trial->tally.refused)
		fprintf(out, "%s: %" PRIu64 " adds found the set full, and are not counted\n", name,
			trial->tally.refused);
	if (last->checker && last->verdict != VERDICT_LINEARIZABLE)
		explain_verdict(last, out);
}
