# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034
#
# The tests of what a replay prints. The script "run" includes this file.

replay_tests=(draws_list draws_hash draws_tree draws_map draws_every_algorithm
	replays_without_drawing)

# Takes the arguments of a replay, and checks that it prints the lines on standard input in a
# row. The spacing and the line numbers of the source are ignored.
replay_prints()
{
	local expected printed

	expected=$(cat)
	printed=$("$explorer" replay "$@" | sed -E 's/^# *//; s/ +/ /g; s/\(\):[0-9]+$/()/')
	[[ $'\n'$printed$'\n' == *$'\n'"$expected"$'\n'* ]] || { echo "$printed" && return 1; }
}

draws_list()
{
	replay_prints lazy 'add 10 20 30 : remove 20 | add 25' 0x6,1x4 <<-'EOF' || return 1
		10 T1 add 25 store next of new node 25: ? => 30 __lazy_init_node()
		T1 add 25 waits for node 20 __lazy_try_insert()
		11 T0 remove 20 load next of node 20: 30 __lazy_try_remove()
		12 T0 remove 20 store marked of node 20: false => true __lazy_try_remove()
		head -> 10{T0} -> (20){T0} -> 30
		13 T0 remove 20 store next of node 10: 20 => 30 __lazy_try_remove()
		head -> 10{T0} -> 30
		unlinked: (20){T0} -> 30
	EOF
	replay_prints harris-ge 'add 10 20 30 : remove 20 | add 15' 0x3,1x6 <<-'EOF'
		10 T1 add 15 cmpxchg next of node 20: 30 => 15+mark __lockfree_cas()
		head -> 10 -> (20) -> 15 -> 20' -> 30
		11 T1 add 15 cmpxchg next of node 10: 20 => 15 __lockfree_cas()
		head -> 10 -> 15 -> 20' -> 30
		retired: (20) -> 15
		T1 add 15 returns true
		12 T0 remove 20 load next of retired node 20: 15+mark __lockfree_load()
	EOF
}

draws_hash()
{
	replay_prints hash 'add 1 2 3 20 :' 1x1 <<-'EOF'
		34 T1 worker store state of bucket A0: v4 slots 0,1 h0 h1 => v5 empty moved store_state()
		set -> A: A0{T1} moved -> [3 20] | A1 []
		future B: B0 [1 2] h1 -> [3] | B1 [20] | B2 [] | B3 []
		35 T1 worker load next of bucket A0: [3 20] node_after()
		36 T1 worker store next of bucket A0: [3 20] => NULL move_chain()
		set -> A: A0{T1} moved | A1 []
		future B: B0 [1 2] h1 -> [3] | B1 [20] | B2 [] | B3 []
		unlinked: [3 20]
	EOF
}

draws_tree()
{
	replay_prints tree 'add 10 20 30 40 50 60 : add 45' 0x1 <<-'EOF'
		40 T0 add 45 store children[0] of anchor: <30> => <30 50> replace_parent()
		anchor{T0} -> <30 50>
		<30 50> -> [10 20] [30 40] [50 60]
		retired: (<30>){T0} -> [10 20] ([30 40 50 60]){T0}
	EOF
}

draws_map()
{
	replay_prints tree-map 'add 2 : store 2 cmpxchg 2,7' 0x1 <<-'EOF'
		10 T0 store 2 store elements[0].value of leaf [2=8002]: 8002 => 1000 wide_overwrite()
		anchor -> [2=1000]{T0}
		11 T0 store 2 unlock leaf [2=1000] try_store()
		anchor -> [2=1000]
		T0 store 2 returns true, found 8002
		12 T0 cmpxchg 2,7 load children[0] of anchor: [2=1000] child_at()
	EOF
}

# Every access is named, and the last drawing has the keys that remain.
draws_every_algorithm()
{
	local algo printed

	for algo in coarse rwlock fine optimistic {lazy,lockfree}{,-colliding} harris{,-ge,-rc} \
		valois{,-rc} {hash,tree}{,-map} racy; do
		printed=$("$explorer" replay "$algo" 'add 10 20 : remove 20 | add 15' 0x1) &&
			[[ $printed != *block* ]] &&
			grep -E '^# +(head|set|anchor)' <<<"$printed" | tail -n 1 |
			sed "s/ -> aux[0-9']*//g" | grep -qE '10( (-> )?15(\]|$)|=8010 15=2000\])' && continue
		echo "$algo: $printed"
		return 1
	done
}

# As for an algorithm that has no describer.
replays_without_drawing()
{
	EXPLORER_RAW=1 replay_prints lazy 'add 10 : remove 10' 0x1 <<-'EOF'
		1 T0 remove 10 load pred->next at block 0+0: block 1+8 __lazy_search()
		2 T0 remove 10 load curr->marked at block 1+20: 0 __lazy_holds()
		3 T0 remove 10 lock w.pred->lock at block 0+8 __lazy_try_remove()
	EOF
}
