/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every algorithm, in the order that users see. A line names the conset_<id>
 * that a file under this folder defines. Included once for each use of the list.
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
