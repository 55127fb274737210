// SPDX-License-Identifier: GPL-2.0
/* Boost's and TBB's concurrent hash tables, and Abseil's B-tree, which has no synchronization. */
#include <absl/container/btree_set.h>
#include <boost/unordered/concurrent_flat_set.hpp>
#include <oneapi/tbb/concurrent_hash_map.h>

extern "C" {
#include "subjects.h"
}

namespace {

struct boost_set : boost::concurrent_flat_set<u64> {
	explicit boost_set(u32 size)
	{
		reserve(size);
	}

	bool add(u64 key)
	{
		return insert(key);
	}
};

/* TBB's concurrent_unordered_set cannot remove a key while it is in use. */
struct tbb_set : tbb::concurrent_hash_map<u64, bool> {
	explicit tbb_set(u32 size) : concurrent_hash_map(size)
	{
	}

	bool add(u64 key)
	{
		return insert({ key, true });
	}
};

struct absl_set : absl::btree_set<u64> {
	explicit absl_set(u32)
	{
	}

	bool add(u64 key)
	{
		return insert(key).second;
	}
};

template <typename Set> struct calls {
	static void *create(const char *, u32 size)
	{
		return new Set(size);
	}

	static void destroy(void *set)
	{
		delete static_cast<Set *>(set);
	}

	static bool add(void *set, u64 key)
	{
		return static_cast<Set *>(set)->add(key);
	}

	static bool remove(void *set, u64 key)
	{
		return static_cast<Set *>(set)->erase(key);
	}

	static bool contains(void *set, u64 key)
	{
		return static_cast<Set *>(set)->count(key);
	}

	/* Flattened, so that the timed loop makes no call that a compiler could have inlined. */
	__attribute__((flatten)) static void mix(worker *worker)
	{
		run_mix(worker, add, remove, contains, nullptr);
	}

	static constexpr subject named(const char *name) noexcept
	{
		return { name, create, destroy, nullptr, nullptr, add, remove, contains, mix };
	}
};

u32 visit_in_bulk(void *set, const u64 *keys)
{
	return static_cast<boost_set *>(set)->cvisit(keys, keys + OPS_PER_LAP, [](u64) {});
}

__attribute__((flatten)) void boost_bulk_mix(worker *worker)
{
	run_lookup_batches(worker, visit_in_bulk, nullptr);
}

constexpr subject in_bulk(subject boost) noexcept
{
	boost.mix = boost_bulk_mix;
	boost.only_looks_up = true;
	return boost;
}

constexpr subject sequential(subject set) noexcept
{
	set.is_sequential = true;
	return set;
}

} // namespace

const subject boost_subject = calls<boost_set>::named("boost");
const subject boost_bulk_subject = in_bulk(calls<boost_set>::named("boost-bulk"));
const subject tbb_subject = calls<tbb_set>::named("tbb");
const subject absl_subject = sequential(calls<absl_set>::named("absl"));
