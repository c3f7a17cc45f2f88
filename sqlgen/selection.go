package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Selection is the rows of one predicate, to be read under the given column names.
type Selection struct {
	Outputs []datalog.Output
	Columns []string
	// AsTerms gives each term two text columns: its lexical form, and then, named with _type, its type.
	AsTerms bool
}

// TermTypes returns the types that the ith term can have.
func (s Selection) TermTypes(i int) []string {
	var types []string
	for _, o := range s.Outputs {
		if t := TermType(shapes(o)[i], Types([]datalog.Output{o}, len(s.Columns))[i]); !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	return types
}

func (s Selection) table() table {
	t := table{}
	for i, ofType := range Types(s.Outputs, len(s.Columns)) {
		if s.AsTerms {
			t.columns, t.types = append(t.columns, identifier(s.Columns[i]), identifier(s.Columns[i]+"_type")), append(t.types, textType, textType)
		} else {
			t.columns, t.types = append(t.columns, identifier(s.Columns[i])), append(t.types, ofType)
		}
	}
	return padded(t)
}

// isDirect reports whether the selection is just the rows of one derived relation.
func (s Selection) isDirect() bool {
	return !s.AsTerms && len(s.Outputs) == 1 && s.Outputs[0].Tag == 0 && s.Outputs[0].Relation.IsDerived() &&
		!slices.ContainsFunc(s.Outputs[0].Shapes, func(shape *datalog.Shape) bool { return !shape.IsWhole() })
}

// areApart reports whether the outputs of each predicate differ in their text. Their terms always
// differ, but an IRI and a string may read the same.
func areApart(outputs []datalog.Output) bool {
	first := map[logic.Predicate][]*datalog.Shape{}
	for _, o := range outputs {
		known, seen := first[o.Predicate]
		if !seen {
			first[o.Predicate] = o.Shapes
		} else if !slices.EqualFunc(known, o.Shapes, func(a, b *datalog.Shape) bool { return a.TermType() == b.TermType() }) {
			return false
		}
	}
	return true
}

// selected returns the selects of a selection, and the relations that they read.
func (g *Generator) selected(s Selection) ([]branch, []*datalog.Relation) {
	t := s.table()
	apart := s.AsTerms || areApart(s.Outputs)
	var branches []branch
	var reads []*datalog.Relation
	for _, o := range s.Outputs {
		b := branch{rest: g.from(part{o}), unique: true, apart: apart}
		for i, e := range g.terms(o) {
			if s.AsTerms {
				b.columns = append(b.columns, g.dialect.lexical(e), g.dialect.Quote(TermType(shapes(o)[i], e.ofType)))
			} else {
				b.columns = append(b.columns, g.convert(e, t.types[i]))
			}
		}
		if b.columns == nil {
			b.columns = []string{"1"}
		}
		branches, reads = append(branches, b), append(reads, o.Relation)
	}
	if branches == nil {
		branches = []branch{g.noRows(t)}
	}
	return branches, reads
}

// query returns the SELECT of a selection, without the common table expressions that it reads. In
// a single statement, a relation that does not recurse is spelled out in place.
func (g *Generator) query(s Selection) (string, []*datalog.Relation) {
	if s.isDirect() && !g.inTables {
		r := s.Outputs[0].Relation
		strata := g.statementStrata()
		if i := slices.IndexFunc(strata, func(s *datalog.Stratum) bool { return s.Has(r) }); i >= 0 && !strata[i].IsRecursive() {
			var reads []*datalog.Relation
			for _, rule := range strata[i].Rules {
				for _, a := range rule.Body {
					reads = append(reads, a.Relation)
				}
			}
			return union(g.branches(strata[i].Rules), s.table().columns), reads
		}
	}
	branches, reads := g.selected(s)
	return union(branches, s.table().columns), reads
}

// Select returns a query for the rows of a selection. With no columns it has one row, or none.
func (g *Generator) Select(s Selection) (string, error) {
	query, reads := g.query(s)
	query, err := g.with(query, reads, nil)
	return finish(query), err
}

// Named is a selection under a name.
type Named struct {
	Name string
	Selection
}

// Over returns the user's query, in which the names stand for the selections. They are defined in
// a scope of their own, where they cannot hide a table from a mapping.
func (g *Generator) Over(query string, named []Named) (string, error) {
	var inner []string
	var reads []*datalog.Relation
	for _, n := range named {
		branches, own := g.selected(n.Selection)
		t := n.table()
		t.name, reads = identifier(n.Name), append(reads, own...)
		inner = append(inner, t.defined(union(branches, nil)))
	}
	query = "SELECT * FROM (\n" + indent(protect(query)) + "\n) AS asked"
	if len(inner) > 0 {
		query = "WITH " + strings.Join(inner, ",\n") + "\n" + query
	}
	if g.inTables || len(reads) == 0 {
		return finish(query), nil
	}
	query, err := g.with("SELECT * FROM (\n"+indent(query)+"\n) AS answers", reads, nil)
	return finish(query), err
}
