/* SPDX-License-Identifier: GPL-2.0 */
/* The subjects in a process. */
#ifndef BENCH_NATIVE_SUBJECTS_H
#define BENCH_NATIVE_SUBJECTS_H

#include "../subject.h"

extern const struct subject walk_subject, boost_subject, boost_bulk_subject, tbb_subject;
extern const struct subject absl_subject;
extern const struct subject cds_lazy_hp, cds_lazy_rcu, cds_lazy_big;
extern const struct subject cds_michael_hp, cds_michael_rcu, cds_michael_big;

#endif
