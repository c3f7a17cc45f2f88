package ontology

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Without returns the ontology that has no axioms, for rules that come with none.
func Without(rules *logic.Theory) *Ontology {
	return &Ontology{Theory: rules, others: []*logic.Theory{rules}}
}

// Extension returns the rules and the gaps that some more axioms add to the theory. It translates
// everything again, since the rules for one axiom depend on the declarations and chains of all.
func (o *Ontology) Extension(f *source.File, triples []rdf.Triple) (*logic.Theory, error) {
	parts, err := o.parts()
	if err != nil {
		return nil, err
	}
	extended, err := translate(append(parts, part{owlrdf.Header(f, triples), triples}), o.others)
	if err != nil {
		return nil, err
	}
	type place struct {
		position logic.Position
		text     string
	}
	isOld := map[place]bool{}
	for _, r := range o.Theory.Rules {
		isOld[place{text: r.String()}] = true
	}
	for _, gap := range o.Theory.Gaps {
		isOld[place{gap.Position, gap.Reason}] = true
	}
	return &logic.Theory{
		Rules: slices.DeleteFunc(extended.Theory.Rules, func(r *logic.Rule) bool { return isOld[place{text: r.String()}] }),
		Gaps:  slices.DeleteFunc(extended.Theory.Gaps, func(gap logic.Gap) bool { return isOld[place{gap.Position, gap.Reason}] }),
	}, nil
}

// parts parses the files again.
func (o *Ontology) parts() ([]part, error) {
	parts := make([]part, len(o.files))
	for i, f := range o.files {
		var err error
		if parts[i], err = parse(f); err != nil {
			return nil, err
		}
	}
	return parts, nil
}
