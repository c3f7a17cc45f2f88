package proof

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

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
	return lists.Pick(rows, order)
}
