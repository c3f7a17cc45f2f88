package datalog_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

const null = "NULL"

// evaluation runs a program in memory, as plainly as can be. Values are text.
type evaluation struct {
	*rapid.T
	tables map[*catalog.Table][][]string
	// kinds is set where a value is a whole RDF term, so that its type tells it from others.
	kinds bool
	rows  map[*datalog.Relation][][]string
	known map[storedRow]bool
}

type storedRow struct {
	relation *datalog.Relation
	values   string
}

func typed(text, termType string) string { return text + "^^" + termType }

func (e *evaluation) constant(t logic.Term) string {
	if e.kinds {
		return typed(t.Text, termtype.Of(t))
	}
	return t.Text
}

func (e *evaluation) add(r *datalog.Relation, row []string) bool {
	if len(row) != r.Arity {
		e.Fatalf("%s has arity %d, and the row %q", r.Name, r.Arity, row)
	}
	key := storedRow{r, strings.Join(row, "\x00")}
	isNew := !e.known[key]
	if isNew {
		e.known[key], e.rows[r] = true, append(e.rows[r], row)
	}
	return isNew
}

func (e *evaluation) load(r *datalog.Relation) {
	for _, terms := range r.Rows {
		e.add(r, e.under(terms, nil))
	}
	for _, fields := range e.tables[r.Table] {
		var row []string
		for _, v := range r.Values {
			row = append(row, e.read(v, fields))
		}
		e.add(r, row)
	}
}

func (e *evaluation) read(v datalog.Value, fields []string) string {
	var keys []string
	for _, column := range v.Columns {
		keys = append(keys, fields[column])
	}
	switch {
	case slices.Contains(keys, null):
		return null
	case v.Shape == nil:
		return keys[0]
	case e.kinds:
		return typed(v.Shape.Build(keys), v.Shape.Type)
	}
	return v.Shape.Build(keys)
}

func (e *evaluation) under(terms []logic.Term, binding map[logic.Term]string) []string {
	row := make([]string, len(terms))
	for i, t := range terms {
		var bound bool
		if row[i], bound = binding[t]; !t.IsVar() {
			row[i] = e.constant(t)
		} else if !bound {
			e.Fatalf("no body atom binds %s", t)
		}
	}
	return row
}

// bind extends the binding so that the atom is the row, and returns the variables that it bound.
func (e *evaluation) bind(a datalog.Atom, row []string, binding map[logic.Term]string) (bound []logic.Term, ok bool) {
	for i, t := range a.Args {
		value, known := binding[t]
		switch {
		case t == datalog.Any():
			continue
		case !t.IsVar():
			value = e.constant(t)
		case !known:
			value, binding[t], bound = row[i], row[i], append(bound, t)
		}
		if value != row[i] || value == null {
			return bound, false
		}
	}
	return bound, true
}

// join calls found with each match of the atoms. Those that share most with the binding go first,
// and negated ones last.
func (e *evaluation) join(atoms []datalog.Atom, binding map[logic.Term]string, found func()) {
	if len(atoms) == 0 {
		found()
		return
	}
	rank := func(a datalog.Atom) int {
		if a.Not {
			return 1000
		}
		return len(slices.DeleteFunc(datalog.Variables(a), func(v logic.Term) bool { return binding[v] != "" }))
	}
	a := slices.MinFunc(atoms, func(a, b datalog.Atom) int { return rank(a) - rank(b) })
	i := slices.IndexFunc(atoms, func(b datalog.Atom) bool { return rank(b) == rank(a) })
	rest, matched := slices.Concat(atoms[:i], atoms[i+1:]), false
	for _, row := range e.rows[a.Relation] {
		bound, ok := e.bind(a, row, binding)
		if a.Not && bound != nil {
			e.Fatalf("no body atom binds the variables of %s", a)
		}
		if ok && !a.Not && (bound != nil || !matched) {
			e.join(rest, binding, found)
		}
		matched = matched || ok
		for _, v := range bound {
			delete(binding, v)
		}
	}
	if a.Not && !matched {
		e.join(rest, binding, found)
	}
}

// run returns the facts of the outputs, with those that the clauses make certain.
func (e *evaluation) run(p *datalog.Program) chasetest.Outcome {
	e.rows, e.known = map[*datalog.Relation][][]string{}, map[storedRow]bool{}
	for _, r := range p.Relations() {
		e.load(r)
	}
	for _, s := range p.Strata() {
		for changed := true; changed; {
			changed = false
			for _, r := range s.Rules {
				if len(r.Or) > 0 || !r.Head.Relation.IsDerived() ||
					slices.ContainsFunc(r.Body, func(a datalog.Atom) bool { return a.Not && s.Has(a.Relation) }) {
					e.Fatalf("SQL cannot run %s", r)
				}
				binding := map[logic.Term]string{}
				e.join(r.Body, binding, func() { changed = e.add(r.Head.Relation, e.under(r.Head.Args, binding)) || changed })
			}
		}
	}

	var got chasetest.Outcome
	certain := e.solve(p)
	for _, o := range p.Outputs {
		if o.Clause == nil {
			for _, row := range append(e.rowsOf(o), certain[o.Family]...) {
				got.Add(fact(o.Predicate, built(o.Shapes, row)))
			}
		}
	}
	return got
}

func (e *evaluation) rowsOf(o datalog.Output) [][]string {
	var rows [][]string
	for _, row := range e.rows[o.Relation] {
		if !o.IsPacked() {
			rows = append(rows, row)
		} else if row[0] == strconv.Itoa(o.Tag) {
			rows = append(rows, row[1:])
		}
	}
	return rows
}

func built(shapes []*datalog.Shape, keys []string) []string {
	if shapes == nil {
		return keys
	}
	var row []string
	for _, s := range shapes {
		if s == nil {
			row = append(row, keys[0])
		} else {
			row = append(row, typed(s.Build(keys[:s.Keys()]), s.Type))
		}
		keys = keys[s.Keys():]
	}
	return row
}

func fact(p logic.Predicate, row []string) logic.Atom {
	a := logic.Atom{Predicate: p}
	for _, text := range row {
		a.Args = append(a.Args, logic.Name(text))
	}
	return a
}

// solve returns, for each family, the rows that the clauses make certain. A body atom that is in no
// head is in the lower bound.
func (e *evaluation) solve(p *datalog.Program) map[int][][]string {
	var clauses []*logic.Rule
	inHead, families := map[string]bool{}, map[logic.Predicate]int{}
	for _, o := range p.Outputs {
		if o.Clause == nil {
			continue
		}
		for _, row := range e.rowsOf(o) {
			atom := func(l datalog.Literal) logic.Atom {
				var values []string
				for _, column := range l.Columns {
					values = append(values, row[column])
				}
				a := fact(logic.Predicate{Name: fmt.Sprint("family", l.Family), Arity: len(values)}, values)
				families[a.Predicate] = l.Family
				return a
			}
			clause := &logic.Rule{}
			for _, l := range o.Clause.Body {
				clause.Body = append(clause.Body, atom(l))
			}
			for _, l := range o.Clause.Head {
				clause.Head, inHead[chasetest.Key(atom(l))] = append(clause.Head, []logic.Atom{atom(l)}), true
			}
			clauses = append(clauses, clause)
		}
	}
	if len(clauses) > 400 {
		e.Skip("too many clauses for the oracle")
	}
	for _, clause := range clauses {
		clause.Body = slices.DeleteFunc(clause.Body, func(a logic.Atom) bool { return !inHead[chasetest.Key(a)] })
	}
	certain := map[int][][]string{}
	for a := range maps.Values(chasetest.Chase(clauses).Lower.Facts) {
		certain[families[a.Predicate]] = append(certain[families[a.Predicate]], (&evaluation{}).under(a.Args, nil))
	}
	return certain
}
