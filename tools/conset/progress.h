/* SPDX-License-Identifier: GPL-2.0 */
/* A progress line on standard error, shown only on a terminal and once the work takes a while. */
#ifndef CONSET_PROGRESS_H
#define CONSET_PROGRESS_H

void progress_show(const char *format, ...) __attribute__((format(printf, 1, 2)));
void progress_erase(void);

#endif
