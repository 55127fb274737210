// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "catalog.h"
#include "check/history.h"
#include "cli.h"
#include "common/clock.h"
#include "common/number.h"
#include "keyfile/keyfile.h"
#include "hammer/report.h"
#include "type.h"

#define DEFAULT_RANGE 1024
#define DEFAULT_EXPONENT 1

static const char usage[] =
	"usage: conset hammer [OPTION]...\n\n"
	"Runs threads, pinned across the CPUs, against a new set of each algorithm in turn.\n\n"
	"  --type set|map|ip      a map gets lookups, inserts, stores, cmpxchgs, erases and\n"
	"                         erases if equal; an ip set gets ranges of 1 to 8 keys, where\n"
	"                         the keys divide all addresses among them (default: set)\n"
	"  --algo NAME[,NAME]...  or \"all\", the default (see: conset algos)\n"
	"  --threads N[,N]...     (default: one for each CPU); several give a row each, with the\n"
	"                         speed-up; 1-8 is a range, and \"sweep\" is 1,2,4... to all CPUs\n"
	"  --range N              draw keys from 0 to N-1 (default: 1024)\n"
	"  --keys FILE            or from a file, such as conset load reads\n"
	"  --zipf[=S]             draw the n-th hottest key in proportion to 1/n^S (default S: 1)\n"
	"  --initial N            keys in the set at the start (default: half of them)\n"
	"  --updates PCT          adds and removes, half each (default: 20)\n"
	"  --ordered PCT          next and remove_ge, if the algorithm has them (default: 0);\n"
	"                         all other calls are contains\n"
	"  --bounded              make half of those prev and remove_between, as on a map\n"
	"  --waves                let the updates fill and drain the set by turns\n"
	"  --duration SECONDS     for each algorithm and thread count (default: 2)\n"
	"  --batch N              operations in one system call (default: 1)\n"
	"  --seed N               (default: a new one, which is printed)\n"
	"  --check                decide whether the results are linearizable\n"
	"  --history FILE         record every call on one algorithm, for: conset check FILE\n"
	"  --json                 print one object a line\n\n"
	"With --check, a contended phase follows each run: 8 keys and 90% updates, for half\n"
	"the duration, but at most 1 s. It counts in the verdict, not in the figures. Any option\n"
	"but --type, --algo, --duration, --seed and --json leaves that phase out.\n\n"
	"Ctrl-C ends the run and reports what it has.\n\n"
	"Examples:\n"
	"  conset hammer --check\n"
	"  conset hammer --threads 16 --range 16 --updates 80 --check\n"
	"  conset hammer --type map --updates 60 --ordered 20 --waves --check\n"
	"  conset hammer --type ip --updates 60 --waves --check\n"
	"  conset hammer --algo hash,tree --threads sweep --range 1000000 --zipf\n"
	"  conset hammer --algo lockfree --keys blocklist.txt --batch 256 --json\n";

static const struct option options[] = {
	{ "type", required_argument, NULL, 'T' },
	{ "algo", required_argument, NULL, 'a' },
	{ "threads", required_argument, NULL, 't' },
	{ "range", required_argument, NULL, 'r' },
	{ "keys", required_argument, NULL, 'k' },
	{ "zipf", optional_argument, NULL, 'z' },
	{ "initial", required_argument, NULL, 'i' },
	{ "updates", required_argument, NULL, 'u' },
	{ "ordered", required_argument, NULL, 'o' },
	{ "bounded", no_argument, NULL, 'B' },
	{ "waves", no_argument, NULL, 'w' },
	{ "duration", required_argument, NULL, 'd' },
	{ "batch", required_argument, NULL, 'b' },
	{ "seed", required_argument, NULL, 's' },
	{ "check", no_argument, NULL, 'c' },
	{ "history", required_argument, NULL, 'H' },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* The options that go with a contended phase. --history does not: a history is of one set. */
#define CONTENDED_OPTIONS "Tacdjs"

struct request {
	struct workload load;
	struct sweep sweep;
	char *algo_names;
	const char *key_path;
	const char *history_path;
	bool has_initial;
	bool has_updates;
	bool skip_contended;
	bool check;
	bool json;

	struct key_list keys;
	const struct conset_algo_info *algos[CATALOG_MAX];
	unsigned int nr_algos;
};

static void set_option(struct request *request, int option)
{
	struct workload *const load = &request->load;

	request->skip_contended |= !strchr(CONTENDED_OPTIONS, option);
	switch (option) {
	case 'T':
		load->type = option_type();
		load->type_name = type_name(load->type);
		break;
	case 'a':
		request->algo_names = optarg;
		break;
	case 't':
		sweep_parse(&request->sweep, optarg, usable_cpus());
		break;
	case 'r':
		load->range = option_u64("range", 1, UINT64_MAX);
		break;
	case 'k':
		request->key_path = optarg;
		break;
	case 'z':
		load->exponent = optarg ? option_real("zipf", ZIPF_MAX_EXPONENT) : DEFAULT_EXPONENT;
		break;
	case 'i':
		load->initial = option_u64("initial", 0, UINT64_MAX);
		request->has_initial = true;
		break;
	case 'u':
		load->updates = option_u64("updates", 0, 100);
		request->has_updates = true;
		break;
	case 'o':
		load->ordered = option_u64("ordered", 0, 100);
		break;
	case 'B':
		load->bounded = true;
		break;
	case 'H':
		request->history_path = optarg;
		break;
	case 'w':
		load->waves = true;
		break;
	case 'd':
		load->seconds = option_seconds("duration");
		break;
	case 'b':
		load->batch = option_u64("batch", 1, CONSET_BATCH_MAX);
		break;
	case 's':
		load->seed = option_u64("seed", 0, UINT64_MAX);
		break;
	case 'c':
		request->check = true;
		break;
	case 'j':
		request->json = true;
		break;
	}
}

static void read_keys(const char *path, struct key_list *keys)
{
	struct lines *const lines = open_input(path);

	if (!keyfile_read(lines, keys))
		die("%s", lines_error(lines));
	if (!keys->count)
		die("%s holds no keys", QUOTED_PATH(path));
	lines_close(lines);
}

static void check_ip_options(const struct request *request)
{
	const struct workload *const load = &request->load;

	if (load->ordered || load->bounded)
		die("an ip set has no ordered calls, so --type ip takes no --%s",
		    load->ordered ? "ordered" : "bounded");
	if (request->key_path)
		die("--type ip makes its own addresses, so it takes no --keys (try: --range)");
	if (load->range > MAX_CELLS)
		die("with --type ip, --range is at most %u, not %" PRIu64, MAX_CELLS, load->range);
}

static void choose_keys(struct request *request)
{
	struct workload *const load = &request->load;

	if (request->key_path && load->range)
		die("give --keys or --range, not both");
	if (request->key_path) {
		read_keys(request->key_path, &request->keys);
		load->keys = request->keys.keys;
		load->range = request->keys.count;
	} else if (!load->range) {
		load->range = DEFAULT_RANGE;
	}
	if (load->exponent)
		load->zipf = zipf_new(load->range, load->exponent);

	if (!request->has_initial)
		load->initial = load->range / 2;
	if (load->initial > load->range)
		die("--initial %" PRIu64 " is more than the %" PRIu64 " keys to draw from",
		    load->initial, load->range);
}

static void choose_threads(struct request *request)
{
	if (request->history_path && request->sweep.is_wanted)
		die("a history is of one set: with --history, give --threads one number");
	if (!request->sweep.nr_counts)
		sweep_add(&request->sweep, usable_cpus());
	request->load.threads = request->sweep.counts[0];
}

static void choose_mix(struct request *request)
{
	struct workload *const load = &request->load;

	if (load->bounded && !load->ordered)
		die("--bounded changes the ordered calls, so give --ordered too");
	load->bounded |= workload_is_map(load);
	if (load->updates + load->ordered <= 100)
		return;
	if (request->has_updates)
		die("--updates %u and --ordered %u add up to more than 100", load->updates,
		    load->ordered);
	load->updates = 100 - load->ordered;
}

static bool has_type(const struct conset_algo_info *algo, const struct workload *load)
{
	if (workload_is_ip(load))
		return algo->features & CONSET_FEATURE_IP;
	return !workload_is_map(load) || algo->features & CONSET_FEATURE_MAP;
}

static void choose_algo(struct request *request, const struct conset_algo_info *algo)
{
	const uint64_t most = workload_max_capacity(&request->load, algo);

	if (!has_type(algo, &request->load))
		die("%s cannot make %s (see: conset algos)", algo->name,
		    workload_is_map(&request->load) ? "a map" : "an ip set");
	if (request->load.initial > most)
		die("%s holds at most %" PRIu64 " keys, not %" PRIu64 " (%s)", algo->name, most,
		    request->load.initial, "lower --range or --initial");
	if (request->nr_algos == ARRAY_SIZE(request->algos))
		die("--algo takes at most %zu names", ARRAY_SIZE(request->algos));
	request->algos[request->nr_algos++] = algo;
}

static void choose_all_algos(struct request *request, const struct catalog *catalog)
{
	for (unsigned int i = 0; i < catalog->count; i++)
		if (has_type(&catalog->algos[i], &request->load))
			choose_algo(request, &catalog->algos[i]);
	if (!request->nr_algos)
		die("the loaded module has no %s (load the one that came with this command)",
		    workload_is_map(&request->load) ? "maps" : "ip sets");
}

static void choose_algos(struct request *request, const struct catalog *catalog)
{
	char *names = request->algo_names;

	if (!names && request->history_path)
		choose_algo(request, catalog_find(catalog, NULL));
	else if (!names || !strcmp(names, "all"))
		choose_all_algos(request, catalog);
	else
		while (names)
			choose_algo(request, catalog_find(catalog, strsep(&names, ",")));

	if (request->history_path && request->nr_algos > 1)
		die("a history is of one set: with --history, give --algo one name");
}

static FILE *open_history(const char *path)
{
	FILE *const file = fopen(path, "we");

	if (!file)
		die("cannot create %s: %s", QUOTED_PATH(path), strerror(errno));
	fputs(HISTORY_HEADER, file);
	return file;
}

static void close_history(FILE *file, const char *path)
{
	const bool failed = ferror(file);

	errno = EIO;
	if (fclose(file) || failed)
		die("cannot write all of %s: %s", QUOTED_PATH(path), strerror(errno));
}

static struct checker *checker_for(const struct trial *trial)
{
	const struct check_params params = {
		.ordered = trial->load->ordered && trial->algo->features & CONSET_FEATURE_NEXT,
		.unknown = workload_is_ip(trial->load),
		.map = workload_is_map(trial->load),
		.unique_values = workload_is_map(trial->load),
		.max_seconds = trial->load->seconds + CHECK_DEFAULT_SECONDS,
	};

	return checker_new(&params);
}

/* @contended is NULL if there is no contended phase. */
static void run_phases(const struct request *request, const struct workload *contended,
		       struct result *result)
{
	struct trial *trial = &result->main;

	if (request->check)
		trial->checker = checker_for(trial);
	if (request->history_path)
		trial->history = open_history(request->history_path);
	trial_run(trial);
	if (!contended || trial->verdict != VERDICT_LINEARIZABLE || trial->interrupted)
		return;

	trial = &result->contended;
	trial->load = contended;
	trial->algo = result->main.algo;
	trial->name = result->main.name;
	trial->is_contended = true;
	trial->checker = checker_for(trial);
	trial_run(trial);
}

static void report_and_free(const struct request *request, struct result *result)
{
	if (request->json)
		report_json(result);
	else
		report_row(result);
	fflush(stdout);
	report_remarks(result, request->json ? stderr : stdout);
	/* A broken set may yet crash the machine, and the explanation would be lost. */
	fflush(stdout);

	if (result->main.checker)
		checker_free(result->main.checker);
	if (result->contended.checker)
		checker_free(result->contended.checker);
	if (result->main.history)
		close_history(result->main.history, request->history_path);
}

/* Runs @algo with each thread count, and updates @status. Returns false after Ctrl-C. */
static bool run_algo(const struct request *request, const struct conset_algo_info *algo,
		     const struct workload *contended, int *status)
{
	const struct sweep *const sweep = &request->sweep;
	struct workload load = request->load;
	struct tally baseline;

	for (unsigned int i = 0; i < sweep->nr_counts; i++) {
		struct result result = {
			.main = { .load = &load, .algo = algo, .name = algo->name },
		};
		char name[CONSET_ALGO_NAME_LEN + 32];
		const struct trial *last;

		load.threads = sweep->counts[i];
		if (sweep->is_wanted) {
			snprintf(name, sizeof(name), "%s, %u thread%s", algo->name, load.threads,
				 plural(load.threads));
			result.main.name = name;
			result.baseline = &baseline;
		}
		run_phases(request, contended, &result);
		if (!i)
			baseline = result.main.tally;
		report_and_free(request, &result);

		last = last_trial(&result);
		if (*status != STATUS_NO && last->verdict != VERDICT_LINEARIZABLE)
			*status = status_of(last->verdict);
		if (last->interrupted)
			return false;
	}
	return true;
}

static int run_trials(const struct request *request)
{
	const struct workload contended = workload_contended(&request->load);
	const struct workload *const phase =
		request->check && !request->skip_contended ? &contended : NULL;
	int status = STATUS_YES;

	trial_catch_signals();
	if (!request->json)
		report_heading(&request->load, &request->sweep, phase, request->check);

	for (unsigned int i = 0; i < request->nr_algos; i++)
		if (!run_algo(request, request->algos[i], phase, &status))
			break;
	return status;
}

/* getopt_long() takes an optional value only after "=". */
static void refuse_detached_exponent(const char *next_word)
{
	if (next_word && strspn(next_word, DIGITS "."))
		die("--zipf takes its exponent after '=', as in --zipf=%s", QUOTED(next_word));
}

int cmd_hammer(int argc, char **argv)
{
	struct request request = {
		.load = {
			.seed = (uint32_t)random_stream(now_ns(), 0),
			.seconds = 2,
			.updates = 20,
			.batch = 1,
		},
	};
	struct catalog catalog;
	int option, status;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 'z' && !optarg)
			refuse_detached_exponent(argv[optind]);
		set_option(&request, option);
	}
	if (optind < argc)
		die("hammer takes only options, but got '%s'", QUOTED(argv[optind]));

	if (workload_is_ip(&request.load))
		check_ip_options(&request);
	choose_threads(&request);
	choose_mix(&request);
	choose_keys(&request);
	catalog_load(&catalog);
	choose_algos(&request, &catalog);
	status = run_trials(&request);
	free(request.load.zipf);
	free(request.keys.keys);
	return status;
}
