// SPDX-License-Identifier: GPL-2.0
/* libcds's lists, each with hazard pointers and with buffered RCU. */
#include <cds/gc/hp.h>
#include <cds/init.h>
#include <cds/urcu/general_buffered.h>

#include <cds/container/lazy_list_hp.h>
#include <cds/container/lazy_list_rcu.h>
#include <cds/container/michael_list_hp.h>
#include <cds/container/michael_list_rcu.h>
#include <thread>

extern "C" {
#include "subjects.h"
}

namespace {

namespace cc = cds::container;
using hp = cds::gc::HP;
using rcu = cds::urcu::gc<cds::urcu::general_buffered<>>;

/* Reserve only the hazard pointers that Set needs: a scan reads all those of every thread. */
template <typename Set> void start_hp()
{
	static const hp collector(Set::c_nHazardPtrCount + 2,
				  std::thread::hardware_concurrency() + 1);
}

/* RCU with the default buffer, which is small and so keeps the nodes close together in memory. */
void start_rcu()
{
	static const rcu collector;
}

/* All threads share the buffer, so with many threads a larger buffer means fewer waits. */
void start_rcu_big()
{
	static const rcu collector(256UL * std::thread::hardware_concurrency());
}

template <typename Set, void start_collector()> struct calls {
	static void *create(const char *, u32)
	{
		return new Set;
	}

	static void destroy(void *set)
	{
		delete static_cast<Set *>(set);
		Set::gc::force_dispose();
	}

	static void enter()
	{
		static const bool started = [] {
			cds::Initialize();
			start_collector();
			return true;
		}();

		if (started)
			cds::threading::Manager::attachThread();
	}

	static void leave()
	{
		cds::threading::Manager::detachThread();
	}

	static bool add(void *set, u64 key)
	{
		return static_cast<Set *>(set)->insert(key);
	}

	static bool remove(void *set, u64 key)
	{
		return static_cast<Set *>(set)->erase(key);
	}

	static bool contains(void *set, u64 key)
	{
		return static_cast<Set *>(set)->contains(key);
	}

	static void mix(worker *worker)
	{
		run_mix(worker, add, remove, contains, nullptr);
	}

	static constexpr subject named(const char *name) noexcept
	{
		return { name, create, destroy, enter, leave, add, remove, contains, mix };
	}
};

template <typename GC> using lazy = cc::LazyList<GC, u64>;
template <typename GC> using michael = cc::MichaelList<GC, u64>;
template <typename Set> using with_hp = calls<Set, start_hp<Set>>;

} // namespace

const subject cds_lazy_hp = with_hp<lazy<hp>>::named("cds-lazy-hp");
const subject cds_lazy_rcu = calls<lazy<rcu>, start_rcu>::named("cds-lazy-rcu");
const subject cds_lazy_big = calls<lazy<rcu>, start_rcu_big>::named("cds-lazy-big");
const subject cds_michael_hp = with_hp<michael<hp>>::named("cds-michael-hp");
const subject cds_michael_rcu = calls<michael<rcu>, start_rcu>::named("cds-michael-rcu");
const subject cds_michael_big = calls<michael<rcu>, start_rcu_big>::named("cds-michael-big");
