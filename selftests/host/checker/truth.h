/* SPDX-License-Identifier: GPL-2.0 */
/* Parses the sentence that explains a violation, and compares it with the whole history. */
#ifndef CONSET_CHECKER_TRUTH_H
#define CONSET_CHECKER_TRUTH_H

#include "model.h"

/* Whether @text is true of @calls, which are not linearizable, and of the final @dump or NULL. */
bool is_true(const char *text, const struct calls *calls, const struct model *dump);

/* Whether the updates show that @key was present at every instant from @from to @to. */
bool was_present(const struct calls *calls, uint64_t key, uint64_t from, uint64_t to);

#endif
