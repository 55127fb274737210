/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The trees that a search starts from, each about to be restructured. A search takes the
 * first SHAPES of them, so the cheap ones come first. KEYS must be 11. Calls use only a
 * tree's three target keys, unless ANY_KEY is defined.
 *
 * [ ] is a leaf, and ( ) an inner node.
 */
#define of(...)		of_ten(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0, 0, 0)
#define of_ten(a, b, c, d, e, f, g, h, i, j, ...) \
	((BIT(a) | BIT(b) | BIT(c) | BIT(d) | BIT(e) | BIT(f) | BIT(g) | BIT(h) | BIT(i) | \
	  BIT(j)) & ~1)

Mask targets;

/* The keys below KEYS that end the range of a leaf, and of a node of level 1 */
Mask leaf_ends, parent_ends;

inline tree(number, its_keys, its_leaf_ends, its_parent_ends, its_targets)
{
	number <= SHAPES;
	printf("the tree starts as number %d\n", number);
	set = its_keys;
	leaf_ends = its_leaf_ends;
	parent_ends = its_parent_ends;
#ifdef ANY_KEY
	targets = BIT(KEYS + 1) - 2
#else
	targets = its_targets
#endif
}

inline choose_tree()
{
	if
	/* [2]: the root empties, and its slots are reused */
	:: tree(1, of(2), 0, 0, of(1, 2, 11))
	/* ([1] [4]): an only child replaces the root */
	:: tree(2, of(1, 4), of(2), 0, of(1, 2, 3))
	/* [2 3 5]: the root splits, at either cut */
	:: tree(3, of(2, 3, 5), 0, 0, of(1, 3, 11))
	/* ([1 2] [4]): the leaves merge into a new root */
	:: tree(4, of(1, 2, 4), of(3), 0, of(2, 3, 4))
	/* ([1] [3 4 6]): a leaf splits under a copy */
	:: tree(5, of(1, 3, 4, 6), of(2), 0, of(1, 2, 5))
	/* ([1] [3] [5]): either neighbour inherits a range */
	:: tree(6, of(1, 3, 5), of(2, 4), 0, of(1, 2, 4))
	/* ([1] [3 4] [6]): leaves merge under a copy, to either side */
	:: tree(7, of(1, 3, 4, 6), of(2, 5), 0, of(2, 4, 6))
	/* (([1] [2] [3]) ([5] [6])): inner nodes merge into a new root */
	:: tree(8, of(1, 2, 3, 5, 6), of(1, 2, 4, 5), of(4), of(3, 4, 5))
	/* (([1] [2]) [4 5 7]): a leaf splits where a level is skipped */
	:: tree(9, of(1, 2, 4, 5, 7), of(1, 3), of(3), of(2, 3, 6))
	/* ([1] [2] [3 4 6] [7] [8]): the root splits, and then the leaf */
	:: tree(10, of(1, 2, 3, 4, 6, 7, 8), of(1, 2, 6, 7), 0, of(2, 5, 7))
	/* (([1] [2]) ([3] [4] [5]) ([7] [8])): inner nodes merge under a copy */
	:: tree(11, of(1, 2, 3, 4, 5, 7, 8), of(1, 2, 3, 4, 6, 7), of(2, 6), of(2, 3, 6))
	/* (([1] [2]) ([3] [4] [5 6 8] [9] [10])): an inner node splits under a copy */
	:: tree(12, of(1, 2, 3, 4, 5, 6, 8, 9, 10), of(1, 2, 3, 4, 8, 9), of(2), of(2, 4, 7))
	fi
}

/* choose_tree() has already chosen the set, because the calls depend on the tree. */
inline choose_set()
{
	skip
}

/* Puts the entries from @start on under a new node, unless there is only one. */
inline join_entries(new_level, start)
{
	if
	:: count > start + 1 ->
		build_node(new_level, start, (count - start));
		entry_child[start] = built;
		count = start + 1
	:: else
	fi
}

inline build()
{
	nr_nodes = anchor;
	count = 0; place = 0; end_of_own = OWN; low_end = 1;
	for (t : 1 .. KEYS) {
		if
		:: set & BIT(t) -> entry_key[end_of_own] = t; end_of_own++
		:: else
		fi;
		if
		:: leaf_ends & BIT(t) || t == KEYS ->
			build_node(0, OWN, (end_of_own - OWN));
			entry_key[count] = low_end; entry_child[count] = built;
			count++; end_of_own = OWN; low_end = t + 1
		:: else
		fi;
		if
		:: parent_ends & BIT(t) || t == KEYS -> join_entries(1, place); place++
		:: else
		fi
	}
	join_entries(2, 0);
	at(anchor).state = 1;
	at(anchor).level = TREE_ANCHOR_LEVEL;
	child_at(anchor, 0) = entry_child[0];
	leaf_ends = 0; parent_ends = 0					/* dead */
}
