package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// flow says what reaches each column: the values of tables, or else only constants.
type flow struct {
	program *Program
	// types has the common type of the tables' columns that reach each. It is Unknown if none does.
	types map[column]value.Type
	// written has the constants that heads put into a column, and sources the columns that rules copy there.
	written map[column][]logic.Term
	sources digraph.Edges[column]
	reached map[column][]logic.Term
}

func newFlow(p *Program) *flow {
	f := &flow{
		program: p, types: map[column]value.Type{},
		written: map[column][]logic.Term{}, sources: digraph.Edges[column]{}, reached: map[column][]logic.Term{},
	}
	for _, r := range p.Relations() {
		for i, v := range r.Values {
			switch stored := r.storedType(v); {
			case v.IsKey && stored.Kind.IsSpelled(): // another spelling would make another term
				f.types[column{r, i}] = value.TextType
			case v.Shape != nil || v.Shown || stored.Kind == value.Date || !p.constants.IsFile(r.Table):
				f.types[column{r, i}] = stored
			}
		}
	}
	for _, r := range p.Rules {
		for _, head := range r.heads() {
			for i, t := range head.Args {
				switch own := (column{head.Relation, i}); {
				case head.Relation.tallies(i):
					f.types[own] = value.Type{Kind: value.Decimal}
				case t.IsVar():
					f.sources.Add(own, firstColumn(t, r.Body))
				default:
					f.written[own] = append(f.written[own], t)
				}
			}
		}
	}
	f.addComputed()
	f.addParameters()
	f.spread()
	return f
}

// addComputed gives what conditions compute a type, as if it came from a table.
func (f *flow) addComputed() {
	if !slices.ContainsFunc(f.program.Rules, func(r *Rule) bool { return slices.ContainsFunc(r.Body, Atom.assigns) }) {
		return
	}
	for n, typed := range inferTypes(f.program).Rules {
		for i, a := range f.program.Rules[n].Body {
			if last := len(a.Args) - 1; a.assigns() {
				f.types[column{a.Relation, last}] = typed.Body[i].Relation.Types[last]
			}
		}
	}
}

// spread carries the types through the rules. It ends, since they only widen.
func (f *flow) spread() {
	agenda := slices.Clone(f.program.Rules)
	readers := readersOf(agenda)
	for len(agenda) > 0 {
		r := agenda[0]
		agenda = agenda[1:]
		for _, head := range r.heads() {
			for i, t := range head.Args {
				own := column{head.Relation, i}
				if wider := value.Common(f.types[own], f.typeIn(t, r.Body)); wider != f.types[own] && !head.Relation.tallies(i) {
					f.types[own] = wider
					agenda = append(agenda, readers[head.Relation]...)
				}
			}
		}
	}
}

// typeIn returns the type that tables give to a term in a body.
func (f *flow) typeIn(t logic.Term, body []Atom) value.Type {
	var common value.Type
	for _, a := range body {
		for i, arg := range a.Args {
			if arg == t && t.IsVar() && a.gives(i) {
				common = value.Common(common, f.types[column{a.Relation, i}])
			}
		}
	}
	return common
}

// constantsIn returns all that can be in a column which only constants reach, each once.
func (f *flow) constantsIn(c column) []logic.Term {
	if known, isKnown := f.reached[c]; isKnown {
		return known
	}
	var constants []logic.Term
	isListed := map[string]bool{}
	for _, origin := range f.origins(c) {
		for _, t := range f.ownConstants(origin) {
			if !isListed[t.Text] {
				isListed[t.Text] = true
				constants = append(constants, t)
			}
		}
	}
	f.reached[c] = constants
	return constants
}

// origins returns the columns with constants of their own that rules copy to a column, itself included.
func (f *flow) origins(c column) []column {
	var origins []column
	isVisited := map[column]bool{c: true}
	for agenda := []column{c}; len(agenda) > 0; agenda = agenda[1:] {
		if next := agenda[0]; next.relation.Table != nil || len(next.relation.Rows) > 0 || len(f.written[next]) > 0 {
			origins = append(origins, next)
		}
		for _, source := range f.sources[agenda[0]] {
			if !isVisited[source] {
				isVisited[source] = true
				agenda = append(agenda, source)
			}
		}
	}
	return origins
}

// ownConstants returns those that a file, facts or heads put straight into a column.
func (f *flow) ownConstants(c column) []logic.Term {
	if r := c.relation; r.Table != nil {
		return f.program.constants.Fields(r.Table, r.Values[c.index].Columns[0])
	}
	constants := slices.Clone(f.written[c])
	for _, row := range c.relation.Rows {
		constants = append(constants, row[c.index])
	}
	return constants
}

// addParameters gives a type to each parameter that a head gets from no other atom, as if it came from a
// table. Its placeholder would otherwise be read as a constant.
func (f *flow) addParameters() {
	if !slices.ContainsFunc(f.program.Rules, (*Rule).readsParameter) {
		return
	}
	for n, typed := range typeParameters(f.program).Rules {
		r := f.program.Rules[n]
		for i, a := range r.Body {
			for k, t := range a.Args {
				if readsParameter(a) && occursIn(t, r.heads()) && isOnlyParameter(t, r.Body) {
					f.types[column{a.Relation, k}] = typed.Body[i].Relation.Types[k]
				}
			}
		}
	}
}
