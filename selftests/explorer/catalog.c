// SPDX-License-Identifier: GPL-2.0
/* The hash and tree scenarios depend on the node sizes that the Makefile sets. */
#include "catalog.h"

#define TO_7	"add 1 2 3 4 5 6 7"
#define SPREAD	"add 8 16 24 32 40 48 56 upkeep"
#define SPREAD_1 " add 1 9 17 25 33 41 49 57 upkeep"
#define SPREAD_4 " add 4 12 20 28 36 44 52 60"
#define ALIKE	"add 0 64 128 192 256 320 384 448"
#define TEN_KEYS "5 10 15 20 25 30 35 40 45 50 "
#define HUGE(digit) "0xfffffffffffffff" #digit " "
#define TO_40	"add 10 20 30 40"
#define TO_50	TO_40 " 50"
#define TO_60	TO_50 " 60"
#define TO_80	TO_60 " 70 80"
#define LONE_40	TO_80 " 12 remove 30"	/* [10 12 20] [40] [50 60 70 80] */
#define TO_120	TO_80 " 90 100 110 120"
#define TO_130	TO_120 " 130"
#define TO_180	TO_130 " 140 150 160 170 180"

const struct race races[] = {
	/* The figures of Herlihy and Shavit, The Art of Multiprocessor Programming. */
	{ NULL, "fig-9.8-adjacent-removes", "add 10 20 30 : remove 10 | remove 20" },
	{ NULL, "fig-9.10-lock-order", "add 20 : add 10 | remove 20" },
	{ NULL, "fig-9.12-add-twice", "add 10 : add 20 | add 20" },
	{ NULL, "fig-9.15-unreachable-window", "add 10 20 30 : remove 30 | remove 20 30" },
	{ NULL, "fig-9.20-pred-removed", "add 10 20 : remove 20 | remove 10 contains 20" },
	{ NULL, "fig-9.20-node-between", "add 10 30 : remove 30 | add 20" },
	{ NULL, "fig-9.21-contains-on-removed", "add 10 20 30 : contains 20 | remove 10 20" },
	{ NULL, "fig-9.21-added-again", "add 10 20 : contains 20 | remove 10 20 add 20" },
	{ NULL, "fig-9.22-add-after-removed", "add 10 30 : remove 10 | add 20" },
	{ NULL, "fig-9.22-adjacent-removes", "add 10 20 30 : remove 10 | remove 20 contains 20" },
	{ NULL, "fig-9.26-remove-twice", "add 10 20 : remove 10 | remove 10" },

	/* A next that just skips the marked 20 returns 30, which was never the right answer. */
	{ NULL, "naive-next", "add 20 30 : next 10 | add 15 remove 20" },
	/* Harris, section 7: remove_ge takes 20 after 15 has arrived. */
	{ NULL, "naive-remove_ge", "add 20 : remove_ge 10 | add 15 20" },
	{ NULL, "next-beside-frozen-remove", "add 20 30 : next 10 | remove 20" },
	{ NULL, "run-of-marked-nodes", "add 10 20 : remove 10 | remove 20 | add 5" },
	/* The first remover's window changes, and 20 is added again before it is unlinked. */
	{ NULL, "added-again-under-remove", "add 10 20 : remove 20 | add 15 20 | remove 10" },
	{ NULL, "scan-beside-updates", "add 10 20 30 : scan 1 | remove 20 add 15" },
	/* A reader must not take a key that is half added for one that was removed. */
	{ NULL, "slot-reused-under-lookup", "add 10 : contains 20 20 | remove 10 add 20" },
	{ NULL, "slot-reused-under-remove", "add 10 : remove 10 | remove 10 add 20" },
	/* The scan reads 30 from the slot that 10 had, before the add of 30 takes effect. */
	{ NULL, "scan-of-reused-slot", "add 10 20 : scan 4 contains 30 | remove 10 add 30" },

	/* Valois: the node after 10 is unlinked, and then the remove of 10 links it in again. */
	{ "valois", "aux-linked-again", "add 10 20 : remove 10 | remove 20 | contains 30",
	  NULL, 3 },
	{ "valois-rc", "aux-linked-again", "add 10 20 : remove 10 | remove 20 add 30" },
	/* The lookup stands on the removed 20, and comes back into the list before 15. */
	{ "valois", "walk-is-set-back", "add 20 30 : scan 4 contains 30 | remove 20 add 15" },
	/* Michael and Scott: the lookup's safe read fails, and releases a node that is reused. */
	{ "harris-rc", "claimed-twice", "add 10 : remove 10 | contains 10 add 20" },
	{ "valois-rc", "claimed-twice", "add 10 : remove 10 | contains 10 add 20" },
	{ "harris-rc", "reused-under-lookup", "add 10 20 : contains 20 | remove 10 add 30" },
	{ "valois-rc", "reused-under-lookup", "add 10 20 : contains 20 | remove 10 add 30" },
	{ "harris-rc", "lookup-frees-a-chain", "add 10 20 30 : contains 30 | remove 10 20" },
	{ "valois-rc", "lookup-frees-a-chain", "add 10 20 30 : contains 30 | remove 30 20 10" },
	/* The top of the free list leaves and would come back, with another node below it. */
	{ "harris-rc", "free-list-aba", "add 10 20 remove 10 20 : add 30 | add 10 20 remove 10" },

	{ "hash", "retired-link-as-key", "add 1 2 4 : contains 0 | remove 4" },
	{ "hash", "scan-of-retired-link", "add 1 2 3 : scan 2 | remove 3" },
	/*
	 * 16 is alone in its node. Once the node is retired, its link (15) could be
	 * mistaken for a key later in the same lap of the scan.
	 */
	{ "hash", "scan-of-link-in-its-lap",
	  "link 15 " TO_7 " upkeep add 16 : scan 30 | remove 16" },
	/* A map moves these 8 keys in 65 steps. A walk of the new chain for each takes more. */
	{ "hash", "long-chain-moves", "holding 65 add 0 1 2 3 4 5 6 7 :" },
	/* [10 20] [30 40 50]: the search goes on from the first leaf to the second. */
	{ "tree", "next-across-leaves", TO_50 " : next 25 | add 27 remove 30" },
	{ "tree", "next-past-last-key", LONE_40 " : next 25 | remove 40" },
	{ "tree", "remove_ge-across-leaves", TO_50 " : remove_ge 25 | add 27 30" },
	/* These keys exceed any pointer, so a search goes astray if it takes a child for a low. */
	{ "tree", "huge-keys-in-full-node",
	  TO_60 " " HUGE(7) HUGE(8) HUGE(9) HUGE(a) HUGE(b) HUGE(f) ": contains " HUGE(7) HUGE(f) },
	/* A batch that has seen the add must not then read a leaf or bucket from before it. */
	{ "tree", "batch-across-split", TO_40 " : contains_many 25 25 | add 25" },
	{ "tree", "batch-across-copy", TO_60 " : contains_many 45 45 | add 45" },
	{ "tree", "batch-beside-slow-split", TO_60 " : contains_many 35 35 | add 45 | add 35",
	  .max_preemptions = 3 },
	{ "tree", "batch-left-of-merge", TO_80 " : contains_many 10 10 | remove 30 10" },
	{ "tree", "batch-right-of-merge", TO_80 " : contains_many 40 40 | remove 10 40" },
	{ "tree", "batch-across-unlink", LONE_40 " : contains_many 40 40 | remove 40" },
	{ "hash", "batch-across-resize", "add 1 2 20 40 : contains_many 1 1 | remove 1" },
	{ "hash", "warm-beside-resize", "add 1 2 20 40 : warm 1 40" },
	/* Beside a resize, these two would have billions of schedules. */
	{ NULL, "longest-batch",
	  TO_50 " upkeep : contains_many " TEN_KEYS TEN_KEYS TEN_KEYS "50 60 10" },
	{ NULL, "warm-beside-updates", TO_130 " upkeep : warm 10 130 | remove 10 20" },
	/* A free slot still has the key, beside the slot that holds it. */
	{ "hash", "stale-copy-of-key", "add 1 2 remove 1 2 add 2 : contains 2 | remove 2 add 1 2" },
	/* An odd key has one hint, and an even key the other. */
	{ "hash", "hint-comes-first", "add 1 2 : add 3 | scan 4 contains 3" },
	{ "hash", "hint-is-shared", "add 1 2 3 5 upkeep : remove 3 | contains 5" },
	{ "hash", "hint-outlives-node", "add 1 2 3 4 5 upkeep : remove 5 | contains 3" },
	{ "hash", "hint-outlives-slot", "add 1 2 3 : remove 1 add 4 | contains 3" },
	{ "hash", "hint-is-copied", "add 1 2 3 20 : contains 3 3" },

	/* Bounds, and the way down. */
	{ NULL, "bounded-pop", "add 20 30 : remove_between 10,20 10,20 | add 15 remove 20" },
	{ NULL, "bounded-pop-loses-key", "add 20 30 : remove_between 10,25 | remove 20" },
	{ NULL, "empty-range", "add 0 20 max : remove_between 20,0 max,20 1,19 0,0" },
	{ NULL, "scan-of-range", TO_50 " : scan 2,30 scan 9,0 | remove 30 add 25" },
	{ NULL, "naive-prev", "add 10 20 : prev 30 | add 25 remove 20" },
	/* [10 20] [40 50], with 30 between the leaves. */
	{ "tree", "bounded-pop-across-leaves",
	  TO_50 " remove 30 : remove_between 25,35 | add 27 35" },
	{ "tree", "bounded-pop-stops-in-next-leaf",
	  TO_50 " : remove_between 25,35 | remove 30 add 27" },
	{ "tree", "bounded-pop-at-edge", TO_50 " : remove_between 25,29 25,30 | add 29" },
	{ "tree", "bounded-pop-beside-unlink",
	  LONE_40 " : remove_between 25,35 | add 35 remove 40 35 | add 27", .max_preemptions = 2 },
	{ "tree", "prev-across-leaves", TO_50 " remove 30 : prev 35 | add 32 remove 20" },
	{ "tree", "prev-across-levels", TO_130 " 75 remove 70 : prev 72 | add 71 remove 60" },
	{ "tree", "prev-before-first-key", TO_50 " : prev 5 | add 0 remove 0" },
	/* The leaf on the left inherits the range of the first leaf, or of the second, of prev. */
	{ "tree", "prev-loses-first-leaf", LONE_40 " : prev 35 | remove 40 add 33 remove 20" },
	{ "tree", "prev-loses-second-leaf", LONE_40 " remove 50 : prev 55 | remove 40 add 45" },
	/* [10] [35 40] [50 60 70 80]: the first leaf of prev inherits the range of the second. */
	{ "tree", "prev-inherits-range", TO_80 " 35 remove 20 30 : prev 32 | remove 10 add 15" },

	/* Values. Each scenario has an operation that only a map has. */
	{ NULL, "store-twice", ": store 10 | store 10" },
	{ NULL, "insert-beside-store", ": add 10 | store 10 10" },
	{ NULL, "cmpxchg-twice", "add 10 : cmpxchg 10 | cmpxchg 10" },
	{ NULL, "cmpxchg-in-turn", "add 10 : cmpxchg 10 10,2000 | cmpxchg 10,1000" },
	{ NULL, "cmpxchg-beside-store", "add 10 : cmpxchg 10 | store 10" },
	{ NULL, "cmpxchg-beside-erase", "add 10 : cmpxchg 10 | remove 10 add 10" },
	{ NULL, "compare-with-absent-key",
	  "add 10 remove 10 : cmpxchg 10 10,0 erase_if_equal 10 10,0" },
	{ NULL, "erase-beside-overwrite", "add 10 : remove 10 | store 10" },
	{ NULL, "erase_if_equal-beside-overwrite", "add 10 : erase_if_equal 10 | store 10" },
	{ NULL, "pop-beside-overwrite", "add 10 20 : remove_ge 5 | store 10" },
	{ NULL, "overwrite-needs-no-room", "failing 1 add 1 2 3 : store 1 3 4 cmpxchg 2" },
	/* The slot is occupied before and after, so only the version shows whose value it has. */
	{ NULL, "value-reused-under-lookup", "add 10 : contains 10 | remove 10 store 20" },
	{ NULL, "value-reused-under-batch", "add 10 : contains_many 10 20 | remove 10 store 20" },
	{ NULL, "value-reused-under-next", "add 10 : next 5 | remove 10 store 20" },
	{ NULL, "value-reused-under-prev", "add 10 : prev 15 | remove 10 store 20" },
	{ NULL, "value-reused-under-scan", "add 10 : scan 4 | remove 10 store 20" },
	{ NULL, "value-reused-under-cmpxchg", "add 10 : cmpxchg 10 | remove 10 store 20" },
	/* A table of four buckets is not "cached", and has a search of its own. */
	{ "hash", "value-reused-in-large-table",
	  "add 1 2 20 40 upkeep : contains 1 | remove 1 store 3" },
	{ "hash", "value-reused-in-chain", "add 1 2 3 4 upkeep : contains 3 | remove 3 store 5" },
	{ "hash", "overwrite-beside-move", "add 1 2 20 40 : store 1 contains 1" },
	{ "hash", "overwrite-in-moving-chain", "add 1 2 3 20 : cmpxchg 3 contains 3" },
	{ "hash", "value-of-moved-bucket", "add 1 2 20 40 : contains 1 1 | store 1",
	  .max_preemptions = 3 },
	{ "tree", "overwrite-beside-split", TO_40 " : store 30 contains 30 | add 25" },
	{ "tree", "overwrite-beside-merge", TO_80 " : store 40 cmpxchg 20 | remove 30" },
	{ "tree", "overwrite-beside-unlink", LONE_40 " : store 40 | erase_if_equal 40" },
	{ "tree", "overwrite-beside-pop-across-leaves", TO_50 " : remove_ge 25 | store 30" },
	/* By the time that 30 has its second new value, the answer is 27. */
	{ "tree", "value-across-leaves", TO_50 " : next 25 | store 30 27 30" },
	{ "tree", "store-splits-then-overwrites", TO_40 " : store 25 | store 25" },

	/* The steps with interrupts off. Each limit is what the map takes, which is the most. */
	{ "hash", "longest-chain-is-walked", "holding 30 " ALIKE " upkeep : remove 448 add 448",
	  .max_preemptions = 2 },
	{ "tree", "split-is-short", "holding 42 " TO_180 " : add 155" },
	{ "tree", "merge-is-short", "holding 40 " TO_130 " remove 10 : remove 70" },
	/* The split replaces the parent under the unlink, which must drop its locks to retry. */
	{ "tree", "unlink-retries", "holding 36 " LONE_40 " : remove 40 | add 55" },
	{ "tree", "pop-retries-unlink",
	  "holding 36 " TO_130 " 12 52 54 remove 30 : remove_ge 25 | add 55" },

	/* The rest pin the choices that only cost time or memory if they go wrong. */
	{ "hash", "full-table-stays", "quiet 1 add 1 2 : add 40 remove 1" },
	{ "hash", "only-later-keys-hint", "add 1 2 : add 3", "A0 [1 2] h1 -> [3] | A1 []" },
	{ "hash", "hints-go-with-chain", "add 1 2 3 : remove 3", "A0 [1 2] | A1 []" },
	{ "hash", "largest-table-stays", "quiet 1 " SPREAD SPREAD_1 SPREAD_4 " add 5 : add 13 21" },
	{ "hash", "crowd-is-folded", SPREAD " remove 8 16 24 32 " TO_7 " upkeep :",
	  "set -> C, in 4 laps:" },
	{ "hash", "crowd-is-tolerated", ALIKE " upkeep remove 448 add 448 upkeep :",
	  "set -> C, in 8 laps, tolerates 4:" },
	{ "hash", "fold-could-help", SPREAD " remove 8 16 24 32 " TO_7 " 0 : add 64",
	  .max_preemptions = 2 },
	{ "hash", "no-fold-could-help", "jammed 1 " ALIKE " upkeep add 20 30 40 50 : add 512" },
	{ "hash", "stopped-survey", "failing 2 " SPREAD " remove 8 16 24 32 " TO_7 " :" },
	{ "hash", "empty-laps-are-skipped", "pauses 3 " TO_7 " 50 upkeep : scan 30" },
	/* These two keys' hashes are the first of a lap, and the last of a slice. */
	{ "hash", "key-starts-lap", TO_7 " 0x4000000000000010 upkeep : scan 30" },
	{ "hash", "key-ends-slice", TO_7 " 0x0bfffffffffffffd upkeep : scan 30" },
	{ "tree", "ascending-keys", TO_180 " :",
	  "<70> -> <30 50> <90 110 130 150>; <30 50> -> [10 20] [30 40] [50 60];" },
	{ "tree", "descending-keys", "add 90 80 70 60 50 40 30 20 15 10 5 2 1 :",
	  "<10 20> -> [2 5 1] [10 15] [20 30]; <60 80> -> [40 50] [60 70] [80 90];" },
	{ "tree", "split-in-the-middle", TO_120 " 62 64 66 :", "<50> -> <30> <62 70 90>;" },
	{ "tree", "split-at-last-low", TO_120 " remove 90 add 125 90 :",
	  "<70> -> <30 50> <90 120>;" },
	{ "tree", "merge-to-the-left", TO_80 " : remove 30", "[10 20 40] [50 60 70 80];" },
	{ "tree", "merge-to-the-right", TO_80 " : remove 10", "[20 30 40] [50 60 70 80];" },
	{ "tree", "merge-after-remove_ge", TO_80 " : remove_ge 25", "[10 20 40] [50 60 70 80];" },
	{ 0 }
};

const struct transition transitions[] = {
	/* Two buckets of two slots split the keys at 32. A fourth key triggers a resize. */
	{ "hash", "chain-grows", "add 1 2 : add 3", "0 1 3" },
	{ "hash", "chain-shrinks", "add 1 2 3 : remove 3", "0 1 3" },
	{ "hash", "chain-loses-middle", "add 1 2 3 4 5 upkeep remove 4 : remove 3", "0 3 5" },
	{ "hash", "resize-falls-due", "add 1 2 20 : add 40", "1 20 40" },
	{ "hash", "table-grows", "add 1 2 20 40 :", "0 1 20 40" },
	{ "hash", "table-grows-chained", "add 1 2 3 20 :", "0 3 20" },
	{ "hash", "table-shrinks", "add 1 9 17 25 33 41 49 upkeep remove 17 25 33 41 49 :", "2 9" },
	/*
	 * Seven keys make a chain too long, and eight fill it. The resize then narrows each
	 * bucket's slice to two keys.
	 */
	{ "hash", "table-folds", TO_7 " 8 :", "0 3 40" },
	{ "hash", "laps-are-skipped", TO_7 " 50 upkeep : add 20", "20 35 50" },
	{ "hash", "table-unfolds", TO_7 " 50 upkeep remove 1 2 3 4 5 6 :", "7 35 50" },

	/* [10 20 30 40] */
	{ "tree", "root-splits", TO_40 " : add 25", "5 25 30" },
	/* [10 12 14 20] [30 40 50 60] */
	{ "tree", "leaf-splits", TO_60 " 12 14 : add 45", "20 25 45 50" },
	/* [10 20] [30 40] [50 60] [70 80] [90 100 110 120] */
	{ "tree", "inner-root-splits", TO_120 " : add 95", "60 65 95 100" },
	/* ([10 20] [30 40] [50 60]) ([70 80] [90 100] [110 120] [130 140] [150 160 170 180]) */
	{ "tree", "inner-node-splits", TO_180 " : add 155", "60 125 130 155" },
	/* [40 45 50 60] ([70 80] [90 100] [110 120 130]) */
	{ "tree", "split-across-levels", TO_130 " remove 10 20 30 add 45 : add 55", "55 65 70" },
	/* [10 20] [30 40] [50 60 70 80] */
	{ "tree", "leaves-merge", TO_80 " : remove 30", "20 25 40 45 55" },
	/* [10 20] [30 40] */
	{ "tree", "merge-replaces-parent", TO_50 " remove 50 : remove 30", "20 25 40" },
	/* ([20 30 40] [50 60]) ([70 80] [90 100] [110 120 130]) */
	{ "tree", "inner-nodes-merge", TO_130 " remove 10 : remove 70", "60 65 80 110" },
	{ "tree", "leaf-unlinks", LONE_40 " : remove 40", "25 40 45 55" },
	/* [10] [30 40 50] */
	{ "tree", "unlink-replaces-parent", TO_50 " remove 20 : remove 10", "10 15 30" },
	{ 0 }
};
