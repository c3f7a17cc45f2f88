package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// applicable returns the rules whose body predicates can all come to hold of something.
func applicable(rules []*logic.Rule, rows []Row) []*logic.Rule {
	waiting := map[logic.Predicate][]int{}
	missing := make([]int, len(rules))
	var ready []int
	for i, r := range rules {
		for _, a := range r.Body {
			waiting[a.Predicate] = append(waiting[a.Predicate], i)
		}
		if missing[i] = len(r.Body); missing[i] == 0 {
			ready = append(ready, i)
		}
	}
	reach := func(p logic.Predicate) {
		for _, i := range waiting[p] {
			if missing[i]--; missing[i] == 0 {
				ready = append(ready, i)
			}
		}
		delete(waiting, p)
	}
	reach(logic.Top())
	for _, row := range rows {
		reach(row.Atom.Predicate)
	}
	for next := 0; next < len(ready); next++ {
		for _, alternative := range rules[ready[next]].Head {
			for _, a := range alternative {
				reach(a.Predicate)
			}
		}
	}
	slices.Sort(ready)
	return pick(rules, ready)
}

// useful returns the rules and the predicates that can lead to the goal. A rule can only if each of
// its alternatives can. Constraints count once there is a case split for them to close a case of.
func useful(rules []*logic.Rule, goal logic.Predicate) ([]*logic.Rule, map[logic.Predicate]bool) {
	type place struct{ rule, alternative int }
	concluding := map[logic.Predicate][]place{}
	missing := make([]int, len(rules))
	for i, r := range rules {
		for j, alternative := range alternatives(r) {
			missing[i]++
			for _, a := range alternative {
				concluding[a.Predicate] = append(concluding[a.Predicate], place{i, j})
			}
		}
	}
	delete(concluding, logic.Top()) // it holds of every value anyway

	var kept []int
	needed, reached := map[logic.Predicate]bool{}, map[place]bool{}
	for queue := []logic.Predicate{goal}; len(queue) > 0; queue = queue[1:] {
		if needed[queue[0]] {
			continue
		}
		needed[queue[0]] = true
		for _, at := range concluding[queue[0]] {
			if reached[at] {
				continue
			}
			reached[at] = true
			if missing[at.rule]--; missing[at.rule] > 0 {
				queue = append(queue, falsum.Predicate)
				continue
			}
			kept = append(kept, at.rule)
			for _, a := range rules[at.rule].Body {
				queue = append(queue, a.Predicate)
			}
		}
	}
	slices.Sort(kept)
	return pick(rules, kept), needed
}

func pick[T any, I int | int32](all []T, indexes []I) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}

// nearestFirst orders rows breadth first from the goal's constants, through shared values. The rows
// that this does not reach follow, again with their neighbours, those of rare predicates first.
func nearestFirst(rows []groundRow, goal []term, constants int) []groundRow {
	mentioning := make([][]int, constants)
	seeds, frequency := make([]int, len(rows)), map[predicate]int{}
	for i, row := range rows {
		seeds[i] = i
		frequency[row.predicate]++
		for _, t := range row.args {
			if t != null {
				mentioning[t] = append(mentioning[t], i)
			}
		}
	}
	slices.SortStableFunc(seeds, func(i, j int) int { return frequency[rows[i].predicate] - frequency[rows[j].predicate] })
	order, taken := make([]int, 0, len(rows)), make([]bool, len(rows))
	take := func(i int) {
		if !taken[i] {
			taken[i], order = true, append(order, i)
		}
	}
	spread := func(args []term) {
		for _, t := range args {
			for _, i := range mentioning[t] {
				take(i)
			}
			mentioning[t] = nil
		}
	}
	spread(goal)
	for next, seed := 0, 0; next < len(rows); next++ {
		for ; len(order) == next; seed++ {
			take(seeds[seed])
		}
		spread(rows[order[next]].args)
	}
	return pick(rows, order)
}
