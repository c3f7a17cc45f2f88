package owl

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Form is a constructor with its arguments, or else a term, not yet checked against the grammar.
// The functional syntax and OWL/XML are two ways to write forms.
type Form struct {
	Name   string
	Args   []Form
	Term   logic.Term
	Offset int
}

// Add checks a form that stands directly in an ontology, and adds what it says to d.
func (d *Document) Add(f Form) error {
	switch f.Name {
	case "Annotation":
		d.annotate(f)
		return nil
	case "Import":
		iri, err := d.onlyIRI(f)
		d.Imports = append(d.Imports, Import{IRI: iri.Text, Offset: f.Offset})
		return err
	}
	e, err := d.build(f, axiom)
	if err == nil && e.Op != "" {
		d.Axioms = append(d.Axioms, Axiom{Expr: e, Offset: f.Offset})
	}
	return err
}

// annotate adds an annotation of the ontology. It means nothing to the rules, so a broken one is only left out.
func (d *Document) annotate(f Form) {
	if len(d.IRIs) == 0 || len(f.Args) == 0 {
		return
	}
	args := slices.Insert(slices.Clone(f.Args), len(f.Args)-1, Form{Term: logic.Name(d.IRIs[0])})
	if e, err := d.build(Form{Name: "AnnotationAssertion", Args: args}, axiom); err == nil {
		d.Annotations = append(d.Annotations, Axiom{Expr: e, Offset: f.Offset})
	}
}

func (d *Document) onlyIRI(f Form) (logic.Term, error) {
	if len(f.Args) != 1 || f.Args[0].Term.Kind != logic.IRI {
		return logic.Term{}, d.File.Errorf(f.Offset, "%s takes one IRI", f.Name)
	}
	return f.Args[0].Term, nil
}

func fits(got, want sort) bool { return got == want || got == property && want == subProperty }

func (d *Document) build(f Form, want sort) (*Expr, error) {
	if f.Name == "" {
		if op, ok := leaves[want]; ok && (op == Value || f.Term.Kind == logic.IRI) {
			return Leaf(op, f.Term), nil
		}
		return nil, d.File.Errorf(f.Offset, "expected %s, found %.60s", want, f.Term)
	}
	if got, ok := entities[f.Name]; ok && (fits(got, want) || want == entity && f.Name != "Variable") {
		term, err := d.onlyIRI(f)
		if f.Name == "Variable" {
			term = logic.Var(term.Text)
		} else if f.Name == "DataProperty" && want == entity {
			d.DataProperties = append(d.DataProperties, term.Text)
		}
		return Leaf(leaves[got], term), err
	}
	s, ok := signatures[f.Name]
	if !ok || !fits(s.result, want) {
		return nil, d.File.Errorf(f.Offset, "expected %s, found %.60s", want, f.Name)
	}
	return d.apply(s, f)
}

func (d *Document) apply(s signature, f Form) (*Expr, error) {
	args := f.Args
	for len(args) > 0 && args[0].Name == "Annotation" {
		args = args[1:]
	}
	if len(args) < len(s.needs) {
		return nil, d.File.Errorf(f.Offset, "%s lacks %s", f.Name, s.needs[len(args)])
	}
	e := &Expr{Op: s.op, IsData: strings.Contains(f.Name, "Data")}
	for i, arg := range args {
		want := s.more
		if i < len(s.needs) {
			want = s.needs[i]
		} else if want == "" || s.single && i > len(s.needs) {
			return nil, d.File.Errorf(arg.Offset, "%s has too many arguments", f.Name)
		}
		if want == count {
			var ok bool
			if e.Count, ok = Cardinality(arg.Term); !ok {
				return nil, d.File.Errorf(arg.Offset, "%s needs a whole number that is not negative", f.Name)
			}
			continue
		}
		built, err := d.build(arg, want)
		if err != nil {
			return nil, err
		}
		if s.result != atom && arg.Name == "Variable" {
			return nil, d.File.Errorf(arg.Offset, "a variable can only stand in an atom of a rule")
		}
		if s.op == HasKey && arg.Name == "DataProperty" {
			d.DataProperties = append(d.DataProperties, built.Term.Text)
		}
		e.Args = append(e.Args, built)
	}
	return e, nil
}

// Cardinality returns the number that a literal gives a cardinality restriction.
func Cardinality(literal logic.Term) (n int, ok bool) {
	parsed, err := strconv.ParseInt(strings.TrimSpace(literal.Text), 10, 64)
	return int(min(parsed, math.MaxInt32-1)), literal.Kind == logic.Literal && err == nil && parsed >= 0
}
