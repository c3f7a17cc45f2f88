package plan

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// size is what is known or guessed of a relation's rows.
type size struct {
	rows float64
	// spread estimates how they are spread over the values of some arguments.
	spread func(positions []int) catalog.Spread
}

// distinct estimates how many combinations of values some arguments hold.
func (s size) distinct(positions []int) float64 {
	if len(positions) == 0 {
		return 1
	}
	return max(1, min(s.rows, s.spread(positions).Values))
}

// fanOut estimates how many rows have given values for some arguments, if any has.
func (s size) fanOut(positions []int) float64 {
	if len(positions) == 0 {
		return s.rows
	}
	return max(s.rows/s.distinct(positions), s.rows*s.spread(positions).Share)
}

// sizes remembers what has been measured and estimated.
type sizes struct {
	counts map[*catalog.Table]float64
	known  map[sizeKey]size
}

// sizeKey is a relation, and for one of the user's, the columns that were looked at.
type sizeKey struct {
	relation  *datalog.Relation
	positions string
}

func newSizes() sizes { return sizes{map[*catalog.Table]float64{}, map[sizeKey]size{}} }

// What is taken to hold where nothing can be measured.
const (
	usualRows      = 100_000
	restrictedRows = 100
	// usualFanOut is how many rows share a value, and how many times a recursion outgrows its start.
	usualFanOut = 10
)

// guess returns a size from the catalog alone.
func guess(r *datalog.Relation) size {
	switch {
	case r.Rows != nil:
		return guessed(r, float64(len(r.Rows)))
	case r.Restricted:
		return guessed(r, restrictedRows)
	}
	return guessed(r, usualRows)
}

func guessed(r *datalog.Relation, rows float64) size {
	return size{rows, func(positions []int) catalog.Spread {
		if len(positions) > 1 || identifiesRow(r, positions) {
			return catalog.Even(rows)
		}
		return catalog.Even(rows / usualFanOut)
	}}
}

// sizeOf measures an atom's relation where it can, and otherwise estimates it from its rules.
func (p *Planner) sizeOf(a datalog.Atom) size {
	r := a.Relation
	if r.Table != nil {
		return p.sizeOfStored(a)
	}
	known, isKnown := p.known[sizeKey{relation: r}]
	rows, isCounted := p.rows[p.tables[r]]
	switch {
	case r.Rows != nil && !isKnown:
		known = sampled(float64(len(r.Rows)), lists.Map(r.Rows, func(row []logic.Term) []string {
			return lists.Map(row, func(t logic.Term) string { return t.Text })
		}))
	case isCounted && r.Rows == nil:
		if isKnown && float64(rows) <= outgrown*known.rows {
			return known.grownTo(float64(rows))
		}
		known = p.measure(r, float64(rows))
	case !isKnown:
		p.estimate(p.stratumOf[r])
		return p.known[sizeKey{relation: r}]
	}
	p.known[sizeKey{relation: r}] = known
	return known
}

// outgrown is how many times a table may grow before it is sampled again.
const outgrown = 4

func (s size) grownTo(rows float64) size { return size{rows, s.spread} }

// measure samples one of our tables, unless it is too small to matter.
func (p *Planner) measure(r *datalog.Relation, rows float64) size {
	const few = 20
	if rows <= few {
		return guessed(r, rows)
	}
	scan := &Scan{Table: p.tableOf(r), Alias: "t"}
	var values []value.Expr
	for i := range r.Arity {
		values = append(values, scan.Column(i))
	}
	return sampled(rows, p.sample(scan, values))
}

// sizeOfStored looks only at the columns that the atom reads: the role may read no others.
func (p *Planner) sizeOfStored(a datalog.Atom) size {
	r := a.Relation
	if files := p.Files[r.Table]; files != nil {
		return guessed(r, float64(len(files[0].Rows)))
	}
	if p.Database == nil {
		return guess(r)
	}
	used := a.Positions(func(t logic.Term) bool { return t != datalog.Any() })
	key := sizeKey{r, fmt.Sprint(used)}
	if known, isKnown := p.known[key]; isKnown {
		return known
	}
	if _, isCounted := p.counts[r.Table]; !isCounted && p.err == nil {
		p.counts[r.Table], p.err = p.Database.Count(p.tableOf(r))
	}
	rows := p.counts[r.Table]
	if p.Engine == value.Postgres && isSlowToSample(r.Table) {
		p.known[key] = guessed(r, rows)
		return p.known[key]
	}
	scan := &Scan{Table: p.tableOf(r), Alias: "t"}
	values := slices.Repeat([]value.Expr{{SQL: sqltree.Text(""), Type: value.TextType}}, r.Arity)
	for _, i := range used {
		values[i] = p.argument(scan, r, i)
	}
	p.known[key] = sampled(rows, p.sample(scan, values))
	return p.known[key]
}

// sample returns the start of each value, in the first rows of a table.
func (p *Planner) sample(rows Input, values []value.Expr) [][]string {
	const longest = 200
	starts := lists.Map(values, func(e value.Expr) *sqltree.Expr {
		return sqltree.Call("substr", p.Engine.Text(e), sqltree.Int(1), sqltree.Int(longest))
	})
	return p.ask(&Limit{Query: &Project{Input: rows, Columns: unnamed(orHolds(starts)...)}, Count: catalog.SampleSize})
}

func sampled(rows float64, sample [][]string) size {
	statistics := catalog.Statistics{Rows: max(rows, float64(len(sample))), Sample: sample}
	if len(sample) < catalog.SampleSize {
		statistics.Rows = float64(len(sample))
	}
	spreads := map[string]catalog.Spread{}
	return size{statistics.Rows, func(positions []int) catalog.Spread {
		key := fmt.Sprint(positions)
		if _, isKnown := spreads[key]; !isKnown {
			spreads[key] = statistics.Spread(positions)
		}
		return spreads[key]
	}}
}

// estimate finds sizes for the relations of a stratum that has not been computed. A recursion is
// applied once to what it starts from, and is taken to grow for a few rounds more.
func (p *Planner) estimate(s *datalog.Stratum) {
	totals := map[*datalog.Relation]*total{}
	for _, r := range s.Relations {
		totals[r] = &total{values: make([]float64, r.Arity)}
	}
	publish := func(growth float64) {
		for r, t := range totals {
			p.known[sizeKey{relation: r}] = t.size(growth)
		}
	}
	for _, recursive := range []bool{false, true} {
		publish(1)
		for _, rule := range s.Rules {
			if len(s.Recursions(rule)) > 0 == recursive {
				totals[rule.Head.Relation].add(rule.Head, p.newBody(rule, Hash).arrange().flow)
			}
		}
	}
	if s.IsRecursive() {
		publish(usualFanOut)
	} else {
		publish(1)
	}
}

// total adds up what the rules of a relation give: rows, and values in each column.
type total struct {
	rows   float64
	values []float64
}

func (t *total) add(head datalog.Atom, f flow) {
	group := lists.Map(head.Relation.GroupColumns(), func(i int) logic.Term { return head.Args[i] })
	t.rows += f.distinct(datalog.Variables(datalog.Atom{Args: group}))
	for i, term := range head.Args {
		t.values[i] += max(1, min(f.rows, f.values[term]))
	}
}

func (t *total) size(growth float64) size {
	values := slices.Clone(t.values)
	return size{max(1, t.rows) * growth, func(positions []int) catalog.Spread {
		combinations := growth
		for _, i := range positions {
			combinations *= max(1, values[i])
		}
		return catalog.Even(combinations)
	}}
}
