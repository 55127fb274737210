// SPDX-License-Identifier: GPL-2.0
/* liburcu's hash table, on its fastest flavour, with two buckets a key from the start. */
#include <linux/log2.h>
#include <linux/rcupdate.h>
#include <stdlib.h>
#include <urcu/rculfhash.h>

#include "common/fatal.h"
#include "subjects.h"

struct item {
	struct cds_lfht_node link;
	u64 key;
	struct rcu_head rcu;
};

/* In liburcu 0.13, a table that starts very small often stops resizing for good. */
#define FIRST_BUCKETS 16384UL

static void *lfht_create(const char *name, u32 size)
{
	const unsigned long buckets = size ? roundup_pow_of_two(2UL * size) : FIRST_BUCKETS;

	/* Start a call_rcu() thread on each CPU, so that removes share no queue. */
	if (urcu_qsbr_create_all_cpu_call_rcu_data(0))
		return NULL;
	return cds_lfht_new_flavor(buckets, buckets, 0, CDS_LFHT_AUTO_RESIZE | CDS_LFHT_ACCOUNTING,
				   &urcu_qsbr_flavor, NULL);
}

static void lfht_destroy(void *set)
{
	urcu_qsbr_thread_offline();
	if (cds_lfht_destroy(set, NULL))
		die("cds_lfht is not empty");
	urcu_qsbr_barrier();
	urcu_qsbr_free_all_cpu_call_rcu_data();
	urcu_qsbr_thread_online();
}

static unsigned long hash(u64 key)
{
	return next_random(&key);
}

static int matches(struct cds_lfht_node *link, const void *key)
{
	return container_of(link, struct item, link)->key == *(const u64 *)key;
}

static struct cds_lfht_node *find(struct cds_lfht *table, u64 key)
{
	struct cds_lfht_iter iter;

	urcu_qsbr_quiescent_state();
	cds_lfht_lookup(table, hash(key), matches, &key, &iter);
	return cds_lfht_iter_get_node(&iter);
}

static bool lfht_contains(void *set, u64 key)
{
	return find(set, key);
}

static bool lfht_add(void *set, u64 key)
{
	struct item *item;

	if (find(set, key))
		return false;
	item = malloc(sizeof(*item));
	if (!item)
		die("out of memory");
	cds_lfht_node_init(&item->link);
	item->key = key;
	if (cds_lfht_add_unique(set, hash(key), matches, &key, &item->link) == &item->link)
		return true;
	free(item);
	return false;
}

static void free_item(struct rcu_head *rcu)
{
	free(container_of(rcu, struct item, rcu));
}

static bool lfht_remove(void *set, u64 key)
{
	struct cds_lfht_node *link = find(set, key);

	if (!link || cds_lfht_del(set, link))
		return false;
	urcu_qsbr_call_rcu(&container_of(link, struct item, link)->rcu, free_item);
	return true;
}

static void lfht_mix(struct worker *worker)
{
	run_mix(worker, lfht_add, lfht_remove, lfht_contains, NULL);
}

const struct subject lfht_subject = {
	"cds_lfht", SUBJECT_CALLS(lfht),
	.enter = urcu_qsbr_register_thread,
	.leave = urcu_qsbr_unregister_thread,
};
