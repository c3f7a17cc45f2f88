package sqlgen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// partition tells the atoms that must be joined from those that need only be tested, as a
// semi-join, because others give all the values of theirs that matter.
func (b *body) partition() (joined, tested []int) {
	atoms := b.rule.Body
	var negated []int
	for i, a := range atoms {
		if a.Not {
			negated = append(negated, i)
		} else {
			joined = append(joined, i)
		}
	}
	onlyJoins := b.dialect.isSharded() || b.ordered
	// Narrow atoms are the first to go, and those that a constant restricts the last.
	weight := func(i int) int {
		if atoms[i].Relation.Table != nil && slices.ContainsFunc(atoms[i].Args, isConstant) {
			return math.MaxInt32
		}
		return len(datalog.Variables(atoms[i]))
	}
	for _, i := range slices.SortedStableFunc(slices.Values(joined), func(i, j int) int { return weight(i) - weight(j) }) {
		if _, fixed := b.instead[i]; fixed || i == b.driver || onlyJoins {
			continue
		}
		others := slices.DeleteFunc(slices.Clone(joined), func(j int) bool { return j == i })
		if !slices.ContainsFunc(datalog.Variables(atoms[i]), func(v logic.Term) bool { return b.isNeededFrom(i, v, others) }) {
			joined, tested = others, append(tested, i)
		}
	}
	slices.Sort(tested)
	return joined, append(tested, negated...)
}

func isConstant(t logic.Term) bool { return !t.IsVar() }

// isNeededFrom reports whether something wants the value of v, and only the ith atom has it.
func (b *body) isNeededFrom(i int, v logic.Term, others []int) bool {
	if slices.ContainsFunc(others, func(j int) bool { return b.rule.Body[j].Has(v) }) {
		return false
	}
	for j, a := range b.rule.Body {
		if j != i && a.Has(v) {
			return true
		}
	}
	return b.rule.Head.Has(v)
}

// isUnique reports whether the head's values determine a row of each joined atom, by their keys.
func (b *body) isUnique(joined []int) bool {
	known := datalog.Variables(b.rule.Head)
	for open := slices.Clone(joined); len(open) > 0; {
		n := slices.IndexFunc(open, func(i int) bool { return isDetermined(b.rule.Body[i], known) })
		if n < 0 {
			return false
		}
		known = append(known, datalog.Variables(b.rule.Body[open[n]])...)
		open = slices.Delete(open, n, n+1)
	}
	return true
}

func isDetermined(a datalog.Atom, known []logic.Term) bool {
	isOpen := func(t logic.Term) bool { return t.IsVar() && !slices.Contains(known, t) }
	if a.Relation.Table == nil {
		return !slices.ContainsFunc(a.Args, isOpen)
	}
	var columns []int
	for i, v := range a.Relation.Values {
		if v.Shape == nil && !v.Shown && !isOpen(a.Args[i]) && a.Relation.Table.Columns[v.Columns[0]].Read != datalog.AsText {
			columns = append(columns, v.Columns[0])
		}
	}
	return slices.ContainsFunc(a.Relation.Table.Keys, func(key []int) bool {
		return !slices.ContainsFunc(key, func(column int) bool { return !slices.Contains(columns, column) })
	})
}

// order returns the atoms in the order that promises the fewest rows on the way. A loop may be held
// to it, and a loop's indexes are chosen for it.
func (b *body) order(atoms []int) []int {
	var best []int
	least := math.Inf(1)
	for _, first := range atoms {
		if b.driver >= 0 && first != b.driver {
			continue
		}
		order, rest := []int{first}, slices.DeleteFunc(slices.Clone(atoms), func(i int) bool { return i == first })
		known := datalog.Variables(b.rule.Body[first])
		rows := b.fanOut(b.rule.Body[first], nil)
		cost := rows
		for len(rest) > 0 {
			next := slices.MinFunc(rest, func(i, j int) int {
				return cmp.Compare(b.fanOut(b.rule.Body[i], known), b.fanOut(b.rule.Body[j], known))
			})
			rows *= b.fanOut(b.rule.Body[next], known)
			cost += rows
			order, rest = append(order, next), slices.DeleteFunc(rest, func(i int) bool { return i == next })
			known = append(known, datalog.Variables(b.rule.Body[next])...)
		}
		if best == nil || cost < least {
			best, least = order, cost
		}
	}
	return best
}

type lookupKey struct {
	relation *datalog.Relation
	columns  string
}

// fanOut estimates the rows of an atom that agree with values for the known variables. Only for
// listed rows is that more than a guess.
func (g *Generator) fanOut(a datalog.Atom, known []logic.Term) float64 {
	given := givenColumns(a, func(v logic.Term) bool { return slices.Contains(known, v) })
	if a.Relation.Rows != nil {
		key := lookupKey{a.Relation, fmt.Sprint(given)}
		if _, ok := g.fanOuts[key]; !ok {
			g.fanOuts[key] = meanGroup(a.Relation.Rows, given)
		}
		return g.fanOuts[key]
	}
	values := slices.DeleteFunc(slices.Clone(given), func(i int) bool { return a.Relation.Types[i].Kind == datalog.Tag })
	switch {
	case len(given) == len(a.Args):
		return 0.5
	case len(values) == 1 && len(a.Args) == 2 && a.Relation.Types[0].Kind == datalog.Tag: // the classes of one individual
		return 200
	case len(values) > 0:
		return math.Pow(10, min(3, float64(len(a.Args)-len(given))))
	case a.Relation.Small:
		return 100
	case len(given) > 0 && keyOrder(a.Relation.Types)[0] == 0: // tags alone: a hierarchy
		return 20
	case len(given) > 0:
		return 1e5
	}
	return 1e7 / float64(len(a.Args)*len(a.Args)) // there are more memberships than links
}

// meanGroup returns how many rows agree with a random one on the columns.
func meanGroup(rows [][]logic.Term, columns []int) float64 {
	sizes := map[string]int{}
	sum := 0
	for _, row := range rows {
		key := ""
		for _, i := range columns {
			key += row[i].Text + "\x00"
		}
		sum += 2*sizes[key] + 1 // the sum of the squares of the sizes
		sizes[key]++
	}
	return float64(sum) / float64(len(rows))
}

func givenColumns(a datalog.Atom, isKnown func(logic.Term) bool) []int {
	var given []int
	for i, t := range a.Args {
		if !t.IsVar() || isKnown(t) {
			given = append(given, i)
		}
	}
	return given
}

// lookup says that a loop finds rows of a table by these columns.
type lookup struct {
	table   table
	columns []int
}

func (b *body) noteLookup(i int, isInner bool) {
	a := b.rule.Body[i]
	if b.lookups == nil || !isInner || a.Relation.Table != nil || b.driver < 0 && !b.ordered {
		return
	}
	given := givenColumns(a, func(v logic.Term) bool { return b.bound[v].sql != "" })
	if len(given) > 0 {
		*b.lookups = append(*b.lookups, lookup{b.tableOf(a.Relation), given})
	}
}

// keyOrder returns the order of the columns in a table's key. Tags go last: rows are sought by value.
func keyOrder(types []datalog.Type) []int {
	var values, tags []int
	for i, t := range types {
		if t.Kind == datalog.Tag {
			tags = append(tags, i)
		} else {
			values = append(values, i)
		}
	}
	return append(values, tags...)
}

// indexes returns few indexes that serve all the lookups, beyond those that exist.
func indexes(lookups, existing []lookup) []lookup {
	all := slices.Clone(existing)
	for _, l := range slices.SortedStableFunc(slices.Values(lookups), func(a, b lookup) int { return len(b.columns) - len(a.columns) }) {
		if !slices.ContainsFunc(all, func(index lookup) bool {
			return index.table.name == l.table.name && len(index.columns) >= len(l.columns) &&
				slices.Equal(slices.Sorted(slices.Values(index.columns[:len(l.columns)])), l.columns)
		}) {
			inOrder := slices.DeleteFunc(keyOrder(l.table.types), func(i int) bool { return !slices.Contains(l.columns, i) })
			all = append(all, lookup{l.table, inOrder})
		}
	}
	return all[len(existing):]
}

func (l lookup) columnList() string {
	return list(each(l.columns, func(i int) string { return l.table.columns[i] }))
}
