/* SPDX-License-Identifier: GPL-2.0 */
/* Plain accesses: the count only guards a statistic, which is read when all is quiet. */
#ifndef NATIVE_LINUX_SEQLOCK_H
#define NATIVE_LINUX_SEQLOCK_H

#define seqcount_raw_spinlock_t			unsigned int
#define seqcount_raw_spinlock_init(count, ...)	(*(count) = 0)
#define write_seqcount_begin(count)		(++*(count))
#define write_seqcount_end(count)		(++*(count))
#define raw_seqcount_begin(count)		(*(count) & ~1U)
#define read_seqcount_retry(count, start)	(*(count) != (start))

#endif
