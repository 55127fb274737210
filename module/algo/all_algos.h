/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every algorithm, in the order that users see. CONSET_ALGO(id) stands for the
 * struct conset_algo named conset_<id>. Each user of this list defines the macro, and then
 * includes this file. A new algorithm goes last, so that the others keep their numbers.
 */
#ifndef CONSET_NO_TEXTBOOK
CONSET_ALGO(coarse)
CONSET_ALGO(rwlock)
CONSET_ALGO(fine)
CONSET_ALGO(optimistic)
#endif
CONSET_ALGO(lazy)
CONSET_ALGO(lockfree)
CONSET_ALGO(harris)
CONSET_ALGO(harris_ge)
CONSET_ALGO(hash)
CONSET_ALGO(tree)
#ifndef CONSET_NO_TEXTBOOK
CONSET_ALGO(valois)
CONSET_ALGO(valois_rc)
CONSET_ALGO(harris_rc)
#endif
