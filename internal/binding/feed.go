package binding

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Feed is one way in which rows give facts of a predicate: Args, wherever Body holds.
type Feed struct {
	Args []logic.Term
	Body []datalog.Atom
	// Source says where the rows are, for people.
	Source string
	// MappingFile is set where a mapping says so.
	MappingFile string
	// Columns is set where the arguments are plain columns.
	Columns []catalog.Column
	// Guessed is set, without a database, for a predicate that may well have no table.
	Guessed bool
}

// plainFeed returns the feed whose arguments are a table's columns, but for those to skip.
func plainFeed(name string, t *catalog.Table, skip []int, source string) Feed {
	feed := Feed{Source: source}
	var columns []int
	for i, column := range t.Columns {
		if !slices.Contains(skip, i) {
			feed.Args = append(feed.Args, variable(len(columns)))
			feed.Columns = append(feed.Columns, column)
			columns = append(columns, i)
		}
	}
	feed.Body = []datalog.Atom{{Relation: datalog.Stored(t, name, columns...), Args: feed.Args}}
	return feed
}

func variable(i int) logic.Term {
	if i < 3 {
		return logic.Var("XYZ"[i : i+1])
	}
	return logic.Var("X" + strconv.Itoa(i))
}

// with returns the feed with values in place of variables in its body.
func (f Feed) with(variables, values []logic.Term) Feed {
	f.Body = slices.Clone(f.Body)
	for i, a := range f.Body {
		f.Body[i].Args = slices.Clone(a.Args)
		for j, t := range a.Args {
			if k := slices.Index(variables, t); k >= 0 {
				f.Body[i].Args[j] = values[k]
			}
		}
	}
	return f
}

func (f Feed) isResource(i int) bool {
	return f.termType(i) == termtype.IRI || f.termType(i) == termtype.Blank
}

func (f Feed) isLiteral(i int) bool { return f.termType(i) != termtype.Plain && !f.isResource(i) }

// termType returns the type of the ith argument, as package termtype has it.
func (f Feed) termType(i int) string {
	if f.Args[i].IsVar() {
		return f.shape(i).TermType()
	}
	return termtype.Of(f.Args[i])
}

// shape returns what builds the ith argument, a variable. It is nil for a plain column.
func (f Feed) shape(i int) *datalog.Shape {
	for _, a := range f.Body {
		if j := slices.Index(a.Args, f.Args[i]); j >= 0 {
			return a.Relation.Values[j].Shape
		}
	}
	return nil
}

// isPlain reports whether the arguments are plain columns, rather than RDF terms.
func (f Feed) isPlain() bool { return f.Columns != nil }
