package question

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/schema"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// withOntology returns a pattern whose atoms also match what the ontology says of itself. Such triples
// are listed as facts of a helper, so that no rule reads them, and no class becomes an individual.
func (r *Reader) withOntology(ctx context.Context, q *Question, pattern *logic.Query) (*logic.Query, error) {
	own := *pattern
	own.Branches = nil
	for _, atoms := range pattern.Branches {
		definitions, err := r.Schema.Define(pattern.Position.File, triplesOf(atoms))
		if err != nil {
			return nil, err
		}
		if definitions != nil {
			atoms, own.Answer = withNames(atoms, definitions), namedIn(own.Answer, definitions)
		}
		branch := make([]logic.Atom, len(atoms))
		for i, a := range atoms {
			if branch[i], err = r.widened(ctx, q, a, definitions); err != nil {
				return nil, err
			}
		}
		own.Branches = append(own.Branches, branch)
	}
	return &own, nil
}

// widened returns an atom that matches all that the given one does, in the data or in the ontology.
func (r *Reader) widened(ctx context.Context, q *Question, a logic.Atom, definitions *schema.Definitions) (logic.Atom, error) {
	t, isTriple := tripleOf(a)
	switch isOpen := a.Predicate == sparql.Triple() || a.Predicate == sparql.TypeOf(); {
	case !isTriple:
		return a, nil
	case t.Predicate.Text == rdf.Type && definitions.Defines(t.Object):
		return q.member(a, t, definitions), nil
	case isOpen && (r.W3C || sparql.Describes(t.Predicate)):
		triples, err := r.Schema.Stated(t)
		if len(triples) == 0 {
			return a, err
		}
		return q.listed(a, schema.Matches{Triples: triples}, a.Predicate), err
	case isOpen:
		return a, r.noteLeftOut(q, t)
	case !r.Schema.Describes(a.Predicate):
		return a, nil
	}
	matches, err := r.Schema.Entailed(ctx, t, definitions)
	if err != nil {
		return a, err
	}
	if schema.IsOnlyStated(a.Predicate) {
		r.note(q, owlrdf.Short(a.Predicate.Name)+" matches what the ontology states, and not all that it entails")
	}
	if matches.RelatesNames && len(matches.Triples) == 0 {
		r.noteUnknown(q, t.Subject, t.Object)
	}
	isInData := slices.Contains(r.Binding.Predicates, a.Predicate)
	switch {
	case isInData && len(matches.Triples)+len(matches.Gaps) == 0:
		return a, nil
	case !isInData && owlrdf.IsReserved(a.Predicate.Name): // rdfs:range must not read a table of that name
		if matches.IsUnused {
			r.note(q, "the ontology does not use "+owlrdf.Short(a.Predicate.Name)+": taken as empty")
		}
		return q.listed(a, matches), nil
	case matches.IsUnused:
		return a, nil
	}
	return q.listed(a, matches, a.Predicate), nil
}

// noteUnknown points at the IRIs that are neither a class or a property of the rules, nor a standard name.
func (r *Reader) noteUnknown(q *Question, terms ...logic.Term) {
	for _, t := range terms {
		isStandard := strings.HasPrefix(t.Text, "http://www.w3.org/") || strings.HasPrefix(t.Text, logic.HelperNamespace)
		isKnown := slices.ContainsFunc(r.Binding.Predicates, func(p logic.Predicate) bool { return p.Name == t.Text })
		if t.Kind == logic.IRI && !isStandard && !isKnown {
			r.note(q, r.Names.Unknown(t.Text).Error())
		}
	}
}

// noteLeftOut says so if a pattern that ranges over the data alone is about a class or a property of the ontology.
func (r *Reader) noteLeftOut(q *Question, t rdf.Triple) error {
	if known, _ := r.Names.Find(t.Subject.Text); t.Subject.Kind != logic.IRI || known == nil {
		return nil
	}
	triples, err := r.Schema.Stated(t)
	if len(triples) > 0 {
		r.note(q, fmt.Sprintf("a variable class or property leaves out what the ontology says of %s: name the property, "+
			"or use DESCRIBE or --w3c", t.Subject))
	}
	return err
}

// listed returns a with a helper that holds of the matches, and wherever any of the sources does.
func (q *Question) listed(a logic.Atom, matches schema.Matches, sources ...logic.Predicate) logic.Atom {
	q.helpers++
	helper := logic.Predicate{Name: fmt.Sprintf("%s-%d", a.Predicate.LocalName(), q.helpers), Arity: len(a.Args), Helper: true}
	for _, t := range matches.Triples {
		q.Extra = append(q.Extra, &logic.Rule{Head: [][]logic.Atom{{{Predicate: helper, Args: argumentsOf(a.Predicate, t)}}}})
	}
	q.readsOntology = q.readsOntology || len(matches.Triples) > 0
	args := []logic.Term{logic.Var("X"), logic.Var("Y"), logic.Var("Z")}[:len(a.Args)]
	for _, source := range sources {
		q.Extra = append(q.Extra, &logic.Rule{Head: [][]logic.Atom{{{Predicate: helper, Args: args}}}, Body: []logic.Atom{{Predicate: source, Args: args}}})
	}
	for _, gap := range matches.Gaps {
		q.Gaps = append(q.Gaps, logic.Gap{Position: gap.Position, Reason: gap.Reason, Quote: gap.Quote, Affects: []logic.Predicate{helper}})
	}
	a.Predicate = helper
	return a
}

// member returns an atom for a triple that gives its subject a class expression as a type.
func (q *Question) member(a logic.Atom, t rdf.Triple, definitions *schema.Definitions) logic.Atom {
	if !slices.Contains(q.definitions, definitions) {
		q.definitions = append(q.definitions, definitions)
		q.Gaps = append(q.Gaps, definitions.Gaps...)
	}
	a.Predicate, a.Args = logic.Predicate{Name: t.Object.Text, Arity: 1}, []logic.Term{t.Subject}
	return q.listed(a, schema.Matches{}, a.Predicate)
}

// defining returns the rules for the question's class expressions.
func (q *Question) defining() []*logic.Rule {
	var rules []*logic.Rule
	for _, definitions := range q.definitions {
		rules = append(rules, definitions.Rules...)
	}
	return rules
}

// asBlank returns the blank node for which a variable of SPARQL stands, and any other term itself.
func asBlank(t logic.Term) logic.Term {
	if label, isBlank := strings.CutPrefix(t.Text, "_:"); isBlank && t.IsVar() {
		return rdf.Labelled(label)
	}
	return t
}

func withBlanks(t rdf.Triple) rdf.Triple {
	return rdf.Triple{Subject: asBlank(t.Subject), Predicate: t.Predicate, Object: asBlank(t.Object)}
}

func triplesOf(atoms []logic.Atom) []rdf.Triple {
	var triples []rdf.Triple
	for _, a := range atoms {
		if t, isTriple := tripleOf(a); isTriple {
			triples = append(triples, withBlanks(t))
		}
	}
	return triples
}

// withNames returns atoms with names in the place of their class expressions.
func withNames(atoms []logic.Atom, definitions *schema.Definitions) []logic.Atom {
	var kept []logic.Atom
	for _, a := range atoms {
		if t, isTriple := tripleOf(a); !isTriple || !definitions.Absorbs(withBlanks(t)) {
			a.Args = namedIn(a.Args, definitions)
			kept = append(kept, a)
		}
	}
	return kept
}

func namedIn(terms []logic.Term, definitions *schema.Definitions) []logic.Term {
	named := slices.Clone(terms)
	for i, t := range terms {
		if name, isNamed := definitions.Names[asBlank(t)]; isNamed {
			named[i] = name
		}
	}
	return named
}
