/* SPDX-License-Identifier: GPL-2.0 */
/* module/algo/tree/restructure.h */

/* Two arrays of entries in one: a parent's from 0, and its child's from OWN. */
#define OWN		(2 * FANOUT)
hidden byte entry_key[2 * OWN], entry_child[2 * OWN];
hidden byte e, count, end_of_own, cut, built, place;

/* Sets "built" to a new node, which has @size entries from @start. */
inline build_node(new_level, start, size)
{
	conset_take_node(built);
	at(built).state = BIT(size) - 1;
	at(built).level = new_level;
	for (e : 0 .. max_entries(built) - 1) {
		k = (e < size -> entry_key[start + e] : U64_MAX);
		if
		:: !at(built).level -> at(built).keys[e] = k
		:: else ->
			child_at(built, e) = (e < size -> entry_child[start + e] : NULL);
			if
			:: e -> at(built).keys[e - 1] = k
			:: else
			fi
		fi
	}
	skip
}

/* Puts the node's entries at @cursor, which it advances. */
inline gather(it, cursor)
{
	if
	:: at(it).level ->
		for (s : 0 .. FANOUT - 1) {
			if
			:: at(it).state & BIT(s) ->
				entry_key[cursor] = (s -> at(it).keys[s - 1] : 0);
				entry_child[cursor] = child_at(it, s);
				cursor++
			:: else
			fi
		}
	:: else ->
		for (k : 1 .. KEYS) {
			for (s : 0 .. SLOTS - 1) {
				if
				:: at(it).state & BIT(s) && at(it).keys[s] == k ->
					entry_key[cursor] = k;
					cursor++
				:: else
				fi
			}
		}
	fi;
	skip
}

#define links_to(above, i, below) \
	(!at(above).dead && at(above).state & BIT(i) && child_at(above, i) == below)

#define path_holds() \
	(links_to(path.parent, path.slot, path.node) && \
	 links_to(path.grandparent, path.parent_slot, path.parent))

inline lock_ancestors()
{
	spin_lock(path.parent);
	spin_lock(path.grandparent)
}

inline unlock_ancestors()
{
	spin_unlock(path.grandparent);
	spin_unlock(path.parent)
}

/* Batches are not modelled, so only the lock's holder reads "dead": the store takes no step. */
inline retire_dead(it)
{
	require(lock_held, holds(it));
	at(it).dead = true;
	conset_retire(it);
	at(it).low = 0; at(it).high = 0					/* dead */
}

inline store_child(it, index, successor, effect)
{
	may_store(it, it);
	child_at(it, index) = successor;
	stored(effect)
}

inline replace_parent(replacement, change)
{
	store_child(path.grandparent, path.parent_slot, replacement, change);
	retire_dead(path.parent)
}

/* Gathers the parent's entries, and sets "place" to rank(). */
inline gather_parent()
{
	count = 0;
	gather(path.parent, count);
	rest = slots_below(at(path.parent).state, path.slot);
	place = hweight(rest)
}

/* Fills the entries "place" and the next. */
inline halve()
{
	end_of_own = OWN;
	gather(path.node, end_of_own);
	if
	:: path.last == U64_MAX && key >= entry_key[end_of_own - 1] -> cut = end_of_own - OWN - 2
	:: else ->
		cut = (path.is_leftmost && key < entry_key[OWN + 1] -> 2 : (end_of_own - OWN) / 2)
	fi;
	build_node(at(path.node).level, OWN, cut);
	entry_child[place] = built;
	build_node(at(path.node).level, OWN + cut, (end_of_own - OWN - cut));
	entry_child[place + 1] = built;
	entry_key[place + 1] = entry_key[OWN + cut]
}

inline split_under_new_parent()
{
	spin_lock(path.parent);
	if
	:: links_to(path.parent, path.slot, path.node) && is_full(path.node) ->
		step();
		if
		:: at(path.node).level -> printf("event: an inner node splits under a new parent\n")
		:: !at(path.node).level && path.grandparent ->
			printf("event: a leaf splits where a level is skipped\n")
		:: else -> printf("event: the only leaf splits\n")
		fi;
		d_step {
			place = 0;
			halve();
			build_node(at(path.node).level + 1, 0, 2);
			store_child(path.parent, path.slot, built, SAME_SET);
			retire_dead(path.node)
		}
	:: else
	fi;
	spin_unlock(path.parent)
}

inline split_under_copy()
{
	lock_ancestors();
	if
	:: path_holds() && is_full(path.node) ->
		step();
		if
		:: at(path.node).level -> printf("event: an inner node splits under a copy\n")
		:: else -> printf("event: a leaf splits under a copy\n")
		fi;
		d_step {
			gather_parent();
			require(copy_fits, count < FANOUT);
			e = count;
			do
			:: e > place ->
				entry_key[e] = entry_key[e - 1];
				entry_child[e] = entry_child[e - 1];
				e--
			:: else -> break
			od;
			halve();
			build_node(at(path.parent).level, 0, (count + 1));
			replace_parent(built, SAME_SET);
			retire_dead(path.node)
		}
	:: else
	fi;
	unlock_ancestors()
}

#define skips_levels()	(at(path.parent).level > at(path.node).level + 1)

inline tree_split()
{
	do
	:: descend(key, height);
		height = 0;						/* dead */
		if
		:: skips_levels() -> break
		:: else -> load_in(path.parent, ok, is_full(path.parent))
		fi;
		if
		:: ok -> height = at(path.parent).level
		:: else -> break
		fi
	od;
	spin_lock(path.node);
	if
	:: skips_levels() -> split_under_new_parent()
	:: else -> split_under_copy()
	fi;
	spin_unlock(path.node);
	forget_path()
}

#define roomy_limit(it)	(max_entries(it) - max_entries(it) / 4)

inline fit_in_one()
{
	if
	:: at(path.node).level == at(right).level ->
		load_in(path.node, loaded, nr_entries(path.node));
		load_in(right, ok, loaded + nr_entries(right) <= roomy_limit(right));
		loaded = 0						/* dead */
	:: else -> ok = false
	fi
}

inline join()
{
	end_of_own = OWN;
	gather(path.node, end_of_own);
	cut = end_of_own;
	gather(right, end_of_own);
	if
	:: at(right).level -> entry_key[cut] = entry_key[place + 1]
	:: else
	fi;
	build_node(at(right).level, OWN, (end_of_own - OWN))
}

inline merge_locked()
{
	step();
	if
	:: at(right).level && nr_entries(path.parent) == 2 ->
		printf("event: inner nodes merge and replace their parent\n")
	:: at(right).level && nr_entries(path.parent) > 2 ->
		printf("event: inner nodes merge under a copy\n")
	:: !at(right).level && nr_entries(path.parent) == 2 ->
		printf("event: leaves merge and replace their parent\n")
	:: else -> printf("event: leaves merge under a copy\n")
	fi;
	d_step {
		gather_parent();
		count--;
		join();
		entry_child[place] = built;
		for (e : place + 1 .. count - 1) {
			entry_key[e] = entry_key[e + 1];
			entry_child[e] = entry_child[e + 1]
		}
		if
		:: count > 1 -> build_node(at(path.parent).level, 0, count)
		:: else
		fi;
		replace_parent(built, SAME_SET);
		retire_dead(path.node);
		retire_dead(right)
	}
}

/* Tries to merge the parent's children in path.slot and in "slot". */
inline try_merge()
{
	load_in(path.parent, right, child_at(path.parent, slot));
	load_in(path.parent, path.node, child_at(path.parent, path.slot));
	fit_in_one();
	if
	:: ok ->
		spin_lock(path.node);
		spin_lock(right);
		lock_ancestors();
		if
		:: path_holds() && links_to(path.parent, slot, right) -> fit_in_one()
		:: else
		fi;
		if
		:: ok -> merge_locked(); ok = true
		:: else
		fi;
		unlock_ancestors();
		spin_unlock(right);
		spin_unlock(path.node)
	:: else
	fi;
	path.node = NULL; path.slot = 0; right = NULL; slot = 0		/* dead */
}

/* "around" has the slots of the neighbours that are yet to be tried. */
inline merge_with_neighbour()
{
	middle = path.slot;
	path.node = NULL;						/* dead */
	load_in(path.parent, around, occupied(path.parent) & ~BIT(middle));
	do
	:: around ->
		d_step {
			rest = slots_below(around, middle);
			path.slot = (rest -> __fls(rest) : middle);
			slot = (rest -> middle : __ffs(around));
			around = (rest -> slots_above(around, middle) : 0)
		};
		try_merge();
		around = (ok -> 0 : around)
	:: else -> break
	od;
	middle = 0							/* dead */
}

inline tree_merge()
{
	do
	:: descend(key, height);
		height = 0; path.last = 0; path.is_leftmost = false;	/* dead */
		if
		:: path.grandparent -> load_in(path.node, ok, is_sparse(path.node))
		:: else -> break
		fi;
		if
		:: ok -> merge_with_neighbour()
		:: else
		fi;
		height = path.parent;
		forget_path();
		load_in(height, ok, nr_entries(height) > sparse_limit(height) + 1);
		if
		:: ok -> break
		:: else -> height = at(height).level
		fi
	od;
	height = 0; forget_path()					/* dead */
}

inline try_unlink()
{
	lock_ancestors();
	if
	:: path_holds() && nr_entries(path.parent) > 2 ->
		toggle_slots(path.parent, BIT(path.slot), LINEARIZES);
		if
		:: slots_below(at(path.parent).state, path.slot) ->
			printf("event: the leaf before inherits a range\n")
		:: else -> printf("event: the leaf after inherits a range\n")
		fi;
		d_step { retire_dead(path.node) };
		ok = true
	:: path_holds() && nr_entries(path.parent) <= 2 ->
		step();
		printf("event: an only child replaces its parent\n");
		d_step {
			rest = occupied(path.parent) & ~BIT(path.slot);
			s = __ffs(rest);
			built = child_at(path.parent, s);
			replace_parent(built, LINEARIZES);
			retire_dead(path.node)
		};
		ok = true
	:: else -> ok = false
	fi;
	unlock_ancestors()
}
