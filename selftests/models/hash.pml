/* SPDX-License-Identifier: GPL-2.0 */
/*
 * module/algo/hash/, with SLOTS keys to a node. Beside the threads, a resizer makes RESIZES
 * resizes at arbitrary times, so the model needs no count of the keys. Successive tables
 * alternate between one bucket and two, starting with either.
 *
 * A key is its own hash, and the lower half of the keys share a bucket. The first
 * slot of each bucket may start out free, as after a removal.
 */
#define ALL_OPS		BASIC_OPS
#define TABLES		(RESIZES + 1)
#define BUCKETS		(2 * TABLES)
#define NODES		(BUCKETS + TABLES * KEYS / SLOTS + THREADS * CALLS)
#define NODE_FIELDS	byte keys[SLOTS]; byte next

#include "wide.pml"

/* HASH_OCCUPIED and HASH_MOVED in the C */
#define OCCUPIED	(BIT(SLOTS) - 1)
#define MOVED		BIT(SLOTS)

/* The value in the slots of a retired node. A load may read it as any key. */
#define GARBAGE		255

#define HALF		((KEYS + 1) / 2)

/* Tables are numbered from 1, and the first BUCKETS nodes are their buckets. */
#define nr_buckets(tab)		(1 + ((tab) + grows) % 2)
#define first_bucket(tab)	(2 * (tab) - 1)
#define bucket_of(tab, hash)	(first_bucket(tab) + (nr_buckets(tab) == 2 && (hash) > HALF))
#define bucket_end(tab, hash)	(nr_buckets(tab) == 2 && (hash) <= HALF -> HALF : KEYS)

#define is_full(it)	((at(it).state & OCCUPIED) == OCCUPIED)

byte set_table = 1;
byte future[TABLES + 1];
bit grows, has_holes;

/* ghost: where each key of the set is */
byte key_home[KEYS + 1], key_node[KEYS + 1], key_slot[KEYS + 1];

hidden byte b, k, home, h;
hidden byte acyclic, keys_at_home, keys_distinct, keys_stay, empty_unlinked;
hidden byte moved_constant, moved_empty;

inline read_key(it, index)
{
	load_in(it, loaded, at(it).keys[index]);
	if
	:: loaded == GARBAGE ->
		loaded = 1;
		do
		:: loaded < KEYS -> loaded++
		:: break
		od
	:: else
	fi
}

/* Sets "home". */
inline find_home(hash)
{
	h = set_table;
	do
	:: at(bucket_of(h, hash)).state & MOVED -> h = future[h]
	:: else -> break
	od;
	home = bucket_of(h, hash)
}

/* Key k is in slot s of node n, in the chain of bucket b. */
inline check_key()
{
	require(keys_at_home, b == bucket_of((b + 1) / 2, k));
	find_home(k);
	if
	:: home == b ->
		require(keys_distinct, !(keys_found & BIT(k)));
		require(keys_stay, key_home[k] != b || (key_node[k] == n && key_slot[k] == s));
		keys_found = keys_found | BIT(k);
		key_home[k] = b; key_node[k] = n; key_slot[k] = s
	:: else ->
		/* Only a move that is under way has a key in two places. */
		require(keys_at_home, at(home).lock || at(b).lock)
	fi
}

inline check_structure()
{
	for (n : 1 .. nr_nodes) {
		at(n).linked = false
	}
	keys_found = 0;
	for (b : first_bucket(set_table) .. BUCKETS) {
		n = b;
		do
		:: n ->
			require(acyclic, !at(n).linked);
			require(retired_unreachable, !at(n).retired);
			require(empty_unlinked, n == b || at(n).state & OCCUPIED || at(b).lock);
			at(n).linked = true;
			for (s : 0 .. SLOTS - 1) {
				if
				:: at(n).state & BIT(s) -> k = at(n).keys[s]; check_key()
				:: else
				fi
			}
			n = at(n).next
		:: else -> break
		od
	}
	for (k : 1 .. KEYS) {
		if
		:: !(keys_found & BIT(k)) -> key_home[k] = 0; key_node[k] = 0; key_slot[k] = 0
		:: else
		fi
	}
	check_keys()
}

inline check_idle()
{
	for (n : 1 .. nr_nodes) {
		require(all_retired, at(n).linked || at(n).retired);
		require(empty_unlinked, n <= BUCKETS || at(n).retired || at(n).state & OCCUPIED)
	}
	skip
}

inline find_room(from, it)
{
	it = from;
	do
	:: is_full(it) && at(it).next -> it = at(it).next
	:: else -> break
	od;
	skip
}

inline link_new_node(last, new_key)
{
	conset_take_node(at(last).next);
	at(nr_nodes).keys[0] = new_key;
	at(nr_nodes).state = 1
}

inline build()
{
	nr_nodes = BUCKETS;
	at(1).state = has_holes;
	at(2).state = has_holes;
	for (k : 1 .. KEYS) {
		find_room(bucket_of(1, k), n);
		if
		:: set & BIT(k) && is_full(n) -> link_new_node(n, k)
		:: set & BIT(k) && !is_full(n) ->
			s = free_slot(n);
			at(n).keys[s] = k;
			at(n).state = at(n).state | BIT(s)
		:: else
		fi
	}
	at(1).state = at(1).state ^ has_holes;
	at(2).state = at(2).state ^ has_holes;
	has_holes = false						/* dead */
}

inline store_state(it, guard, bits, effect)
{
	step();
	d_step {
		may_store(it, guard);
		require(moved_constant, !(at(it).state & MOVED));
		require(version_fits, (at(it).state | OCCUPIED | MOVED) < 255);
		at(it).state = ((at(it).state | OCCUPIED | MOVED) + 1) | (bits);
		stored(effect)
	}
}

inline store_next(it, value)
{
	step();
	d_step {
		may_store(it, bucket);
		at(it).next = value;
		stored(SAME_SET)
	}
}

/* Overwriting the slots takes no step, because GARBAGE can also be read as the old keys. */
inline retire_node(it)
{
	d_step {
		conset_retire(it);
		for (s : 0 .. SLOTS - 1) {
			at(it).keys[s] = GARBAGE
		}
		skip
	}
}

/* Inserts into the locked chain of @first. This covers the C's put_element() and append_node(). */
inline insert(first, new_key, effect)
{
	d_step { find_room(first, room) };
	if
	:: is_full(room) ->
		step();
		printf("event: a node is appended\n");
		d_step {
			may_store(room, first);
			link_new_node(room, new_key);
			stored(effect)
		}
	:: else ->
		wide_fill(room, first, new_key);
		store_state(room, first, at(room).state & OCCUPIED | BIT(free_slot(room)), effect)
	fi;
	room = NULL							/* dead */
}

/* A table's future is stored once, and before any bucket moves. */
inline follow_future()
{
	step_unless(future[table]);
	table = future[table]
}

inline node_after()
{
	step_in(node);
	node = at(node).next
}

inline node_holds()
{
	do
	:: wide_find(node, state, key, slot);
		if
		:: slot == NO_SLOT -> slot = 0; ok = false; break
		:: else -> slot = 0
		fi;
		step_in(node);
		if
		:: at(node).state == state -> ok = true; break
		:: else ->
			printf("event: the state word has changed\n");
			state = at(node).state
		fi
	od;
	state = 0							/* dead */
}

/* The state word of a moved bucket is constant. */
inline load_bucket_state()
{
	step_unless(at(bucket).state & MOVED);
	state = at(bucket).state
}

inline has_moved()
{
	load_bucket_state();
	ok = (state & MOVED) != 0;
	state = 0							/* dead */
}

inline search_chain()
{
	node = bucket;
	do
	:: node_holds();
		if
		:: ok -> result = true; break
		:: else -> node_after()
		fi;
		if
		:: node -> load_in(node, state, at(node).state)
		:: else -> break
		fi
	od
}

/* Sets "result". */
inline lookup()
{
	load(table, set_table);
	do
	:: bucket = bucket_of(table, key);
		load_bucket_state();
		if
		:: state & MOVED -> state = 0
		:: else ->
			search_chain();
			if
			:: result -> break
			:: else -> has_moved()
			fi;
			if
			:: ok -> printf("event: a bucket moves under a lookup\n")
			:: else -> break
			fi
		fi;
		follow_future()
	od;
	table = NULL; bucket = NULL; node = NULL			/* dead */
}

inline lock_home()
{
	load(table, set_table);
	do
	:: bucket = bucket_of(table, key);
		spin_lock(bucket);
		if
		:: at(bucket).state & MOVED -> printf("event: an update locks a moved bucket\n")
		:: else -> break
		fi;
		spin_unlock(bucket);
		follow_future()
	od;
	table = NULL							/* dead */
}

inline find_locked()
{
	d_step {
		node = bucket;
		do
		:: node && slot == SLOTS -> pred = node; node = at(node).next; slot = 0
		:: !node -> break
		:: else ->
			if
			:: at(node).state & BIT(slot) && at(node).keys[slot] == key -> break
			:: else -> slot++
			fi
		od;
		skip
	}
}

inline erase()
{
	store_state(node, bucket, at(node).state & OCCUPIED & ~BIT(slot), LINEARIZES);
	if
	:: !(at(node).state & OCCUPIED) && pred ->
		store_next(pred, at(node).next);
		printf("event: a node is unlinked\n");
		retire_node(node)
	:: else
	fi
}

/* hash_add(), hash_remove() and hash_contains(), which start alike */
inline call()
{
	lookup();
	if
	:: op == ADD && result -> result = false
	:: (op == ADD && !result) || (op == REMOVE && result) ->
		lock_home();
		find_locked();
		if
		:: op == ADD && !node -> insert(bucket, key, LINEARIZES); result = true
		:: op == REMOVE && node -> erase()
		:: else -> result = false
		fi;
		spin_unlock(bucket);
		bucket = NULL; pred = NULL; node = NULL; slot = 0	/* dead */
	:: else
	fi
}

active [THREADS] proctype thread()
{
	THREAD_VARIABLES;
	byte table, bucket, pred, node, room, state, slot, loaded;

	make_calls()
}

inline copy_keys()
{
	node = bucket;
	do
	:: node && slot == SLOTS -> node = at(node).next; slot = 0
	:: !node -> break
	:: else ->
		if
		:: at(node).state & BIT(slot) ->
			key = at(node).keys[slot];
			target = bucket_of(future[set_table], key);
			spin_lock(target);
			insert(target, key, SAME_SET);
			spin_unlock(target)
		:: else
		fi;
		slot++
	od;
	key = 0; target = NULL						/* dead */
}

inline move_chain()
{
	copy_keys();
	store_state(bucket, bucket, MOVED, SAME_SET);
	node = at(bucket).next;
	store_next(bucket, NULL);
	do
	:: node ->
		store_state(node, bucket, 0, SAME_SET);
		printf("event: a moved node is retired\n");
		retire_node(node);
		node = at(node).next
	:: else -> break
	od
}

inline retire_table(tab)
{
	for (b : first_bucket(tab) .. first_bucket(tab) + 1) {
		require(moved_empty, !(at(b).state & OCCUPIED) && !at(b).next);
		conset_retire(b)
	}
	skip
}

/*
 * Spare nodes are not modelled: they are private to the resizer, and a try_move() that
 * lacks them changes nothing.
 */
inline hash_resize()
{
	store(future[set_table], set_table + 1, SAME_SET);
	for (bucket : first_bucket(set_table) .. bucket_of(set_table, KEYS)) {
		spin_lock(bucket);
		move_chain();
		spin_unlock(bucket)
	}
	bucket = NULL;							/* dead */
	store(set_table, future[set_table], SAME_SET);
	d_step { retire_table(set_table - 1) }
}

active proctype resizer()
{
	THREAD_VARIABLES;
	byte bucket, node, slot, target, room;

end:	do
	:: atomic {
		timeout && ready && set_table < TABLES;
		printf("a resize starts from %d buckets\n", nr_buckets(set_table));
		under_way++;
		starting = true;
		hash_resize();
		under_way--;
		if
		:: !under_way -> d_step { check_idle() }
		:: else
		fi
	}
	od
}

#ifdef SCAN
/* A key is its own hash, so a probe that finds a key leaves it in "to". */
inline probe_node()
{
	do
	:: best = to; best_found = found;
		load_in(node, state, at(node).state);
		for (slot : 0 .. SLOTS - 1) {
			if
			:: state & BIT(slot) -> read_key(node, slot)
			:: else
			fi;
			if
			:: loaded >= from && loaded <= best -> best = loaded; best_found = true
			:: else
			fi;
			loaded = 0					/* dead */
		}
		step_in(node);
		if
		:: at(node).state == state -> break
		:: else -> state = 0
		fi
	od;
	to = best; found = best_found;
	best = 0; best_found = false; state = 0; slot = 0		/* dead */
}

inline probe_home()
{
	to = 0; found = false;						/* dead */
	load(table, set_table);
	limit = KEYS;
	do
	:: bucket = bucket_of(table, from);
		limit = (bucket_end(table, from) < limit -> bucket_end(table, from) : limit);
		to = limit; found = false;
		node = bucket;
		do
		:: node -> probe_node(); node_after()
		:: else -> break
		od;
		has_moved();
		if
		:: ok -> follow_future()
		:: else -> break
		fi
	od;
	table = NULL; bucket = NULL; limit = 0				/* dead */
}

/* Scans the whole set. A page may end after any key. */
inline hash_scan()
{
	from = 1;
	do
	:: probe_home();
		if
		:: found && has_keys ->
			printf("a page ends\n");
			has_keys = false;
			from = to
		:: found -> report(to); has_keys = true; from = to + 1
		:: else -> from = to + 1
		fi;
		if
		:: from > KEYS -> break
		:: else
		fi
	od;
	from = 0; to = 0; found = false; has_keys = false		/* dead */
}

active proctype scanner()
{
	byte table, bucket, node, state, slot, loaded, from, to, limit, best;
	bool ok, starting, found, best_found, has_keys;
	Mask reported;

end:	atomic { start_scan(); hash_scan(); finish_scan() }
}
#endif

init {
	atomic {
		if
		:: grows = true
		:: skip
		fi;
		if
		:: has_holes = true; printf("each bucket's first slot is free\n")
		:: skip
		fi;
		set_up()
	}
}
