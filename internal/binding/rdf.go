package binding

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// addRDF adds an assertion of R2RML or of an .obda file.
func (b *Binding) addRDF(a mapping.Assertion, tables map[*mapping.Table]*catalog.Table, names *Names, hasGraphs bool) error {
	b.IsRDF = true
	feed, err := b.rdfFeed(a, tables, a.Predicate)
	if err != nil {
		return err
	}
	if feed.Args[0] == logic.Name(isCanonicalIRIOf) && len(a.Args) == 2 {
		feed.Args = feed.Args[1:]
		b.canonical = append(b.canonical, feed)
		return nil
	}
	if hasGraphs {
		graph := mapping.Constant(DefaultGraph())
		if a.Graph != nil {
			graph = *a.Graph
		}
		stated, err := b.rdfFeed(a, tables, graph, a.Predicate)
		if err != nil {
			return err
		}
		b.feeds[Stated(len(a.Args))] = append(b.feeds[Stated(len(a.Args))], stated)
		if b.sources.GraphsApart && a.Graph != nil {
			var mayBeDefault bool
			if feed, mayBeDefault = inDefaultGraph(stated); !mayBeDefault {
				return nil
			}
		}
	}
	if name := feed.Args[0]; name.IsVar() {
		b.addTemplate(feed, names)
	} else {
		p := logic.Predicate{Name: name.Text, Arity: len(a.Args)}
		feed.Args = feed.Args[1:]
		b.addFeed(p, feed, names)
	}
	return nil
}

// rdfFeed returns the feed of an assertion's arguments, with some terms before them.
func (b *Binding) rdfFeed(a mapping.Assertion, tables map[*mapping.Table]*catalog.Table, first ...mapping.Term) (Feed, error) {
	feed := Feed{Source: "the mapping at " + a.Position.String(), MappingFile: a.Position.File}
	for _, t := range []*mapping.Table{a.Table, a.Parent} {
		if t != nil {
			feed.Body = append(feed.Body, datalog.Atom{Relation: &datalog.Relation{Name: "row", Table: tables[t]}})
		}
	}
	for i, term := range slices.Concat(first, a.Args) {
		if constant, isConstant := term.Constant(); isConstant {
			feed.Args = append(feed.Args, constant)
			continue
		}
		row := &feed.Body[0]
		if term.OfParent {
			row = &feed.Body[len(feed.Body)-1]
		}
		v, err := b.finder.value(row.Relation.Table, term)
		if err := errors.Join(checkNames(row.Relation.Table), err); err != nil {
			return Feed{}, err
		}
		addValue(row, v, variable(i))
		feed.Args = append(feed.Args, variable(i))
	}
	for i, join := range a.Joins {
		for side, id := range []mapping.Identifier{join.Child, join.Parent} {
			column, err := b.finder.column(feed.Body[side].Relation.Table, id)
			if err != nil {
				return Feed{}, err
			}
			addValue(&feed.Body[side], datalog.Value{Columns: []int{column}}, logic.Var(fmt.Sprint("J", i+1)))
		}
	}
	return feed, nil
}

// addValue gives the atom of a table's row one more argument.
func addValue(row *datalog.Atom, v datalog.Value, variable logic.Term) {
	row.Relation.Arity++
	row.Relation.Values = append(row.Relation.Values, v)
	row.Args = append(row.Args, variable)
}

// inDefaultGraph returns the rows of a feed of Stated whose graph, from a column, is the default one.
func inDefaultGraph(stated Feed) (_ Feed, mayHaveAny bool) {
	if !stated.Args[0].IsVar() {
		return Feed{}, false
	}
	_, mayHaveAny = stated.shape(0).Parse(DefaultGraph().Text)
	feed := stated.with(stated.Args[:1], []logic.Term{DefaultGraph()})
	feed.Args = feed.Args[1:]
	return feed, mayHaveAny
}

func (b *Binding) addFeed(p logic.Predicate, feed Feed, names *Names) {
	names.add(p)
	b.feeds[p] = append(b.feeds[p], feed)
	b.Mapped[p] = p != logic.Top()
	b.builtTerms[p.Name] = true
	b.StatesTop = b.StatesTop || p == logic.Top()
}

// addTemplate adds a feed whose first argument, a variable, is the predicate. Where that can be
// rdf:type, as in a table of triples, those rows also make their subjects members of their objects.
func (b *Binding) addTemplate(feed Feed, names *Names) {
	shape, open := feed.shape(0), Open(len(feed.Args)-1)
	b.templates = append(b.templates, template{shape: shape, feed: feed})
	b.feeds[open] = append(b.feeds[open], feed)
	if _, spelled := shape.Parse(rdf.Type); !spelled || len(feed.Args) != 3 || feed.termType(2) != termtype.IRI {
		return
	}
	subject, class := feed.Args[1], feed.Args[2]
	typed := feed.with(feed.Args[:1], []logic.Term{logic.Name(rdf.Type)})
	if class.IsVar() {
		typed.Args = []logic.Term{class, subject}
		b.addTemplate(typed, names)
	} else {
		typed.Args = []logic.Term{subject}
		b.addFeed(logic.Predicate{Name: class.Text, Arity: 1}, typed, names)
	}
}

// axiomGaps returns a gap for each term of OWL's own that a mapping states things with, but for
// owl:sameAs. Those rows are read as facts, and not as the axioms that they are.
func axiomGaps(mappings []mapping.Assertion) []logic.Gap {
	var gaps []logic.Gap
	seen := map[string]bool{}
	for _, a := range mappings {
		name, _ := a.Predicate.Constant()
		p := logic.Predicate{Name: name.Text, Arity: len(a.Args)}
		if owlrdf.StatesAxiom(p) && p != equality.SameAs() && !seen[name.Text] {
			seen[name.Text] = true
			gaps = append(gaps, logic.Gap{
				Position: a.Position, Reason: owlrdf.Short(name.Text) + " in a mapping gives facts, which are not used as axioms",
				AffectsAll: true, HidesViolation: true,
			})
		}
	}
	return gaps
}

// Stated returns the predicate that holds the facts of that arity as an RDF mapping with graphs states
// them: its arguments are the graph, the predicate's name, and then the fact's.
func Stated(arity int) logic.Predicate {
	return logic.Predicate{Name: fmt.Sprint("stated-", arity), Arity: arity + 2, Helper: true}
}

// DefaultGraph is the graph of a fact for which a mapping names none.
func DefaultGraph() logic.Term { return logic.Name("http://www.w3.org/ns/r2rml#defaultGraph") }
