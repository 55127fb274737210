/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every algorithm, in the order that users see. A line names the conset_<id>
 * that a file in this folder defines. Included once for each use of the list.
 */
CONSET_ALGO(lazy)
CONSET_ALGO(lockfree)
