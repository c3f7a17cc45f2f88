// Package input tells the formats of rules, mappings and queries apart, and reads them.
package input

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/owl/ontology"
	"github.com/rewritesql/rewrite-sql/internal/syntax/chasebench"
	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/obda"
	"github.com/rewritesql/rewrite-sql/internal/syntax/r2rml"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Rules is what some rule files say together.
type Rules struct {
	Theory *logic.Theory
	// Ontology is empty where no file is OWL or RDF.
	Ontology *ontology.Ontology
	// IsRDF is set where an ontology gives terms kinds that must be kept.
	IsRDF bool
	// Notes say which files are empty, and whose encodings were guessed.
	Notes []string
	// Files are those that were given.
	Files []*source.File
	// dlgp holds the DLGP files, whose prefixes a query may use.
	dlgp []*source.File
	// queried is the last file that holds a query.
	queried *source.File
}

// ReadRuleFiles is ReadRules for the files at some paths.
func ReadRuleFiles(reader source.Reader, paths []string) (*Rules, error) {
	if err := reader.CodePage.Validate(); err != nil {
		return nil, err
	}
	var notes []string
	reader.Note = func(text string) { notes = append(notes, text) }
	files := make([]*source.File, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = reader.Read(path); err != nil {
			return nil, err
		}
		if strings.TrimSpace(files[i].Text) == "" {
			notes = append(notes, path+": the file is empty")
		}
	}
	rules, err := ReadRules(files)
	if err != nil {
		return nil, err
	}
	rules.Notes = notes
	return rules, nil
}

// ReadRules reads DLGP, ChaseBench and OWL files.
func ReadRules(files []*source.File) (*Rules, error) {
	rules := &Rules{Theory: &logic.Theory{}, Files: files}
	var ontologies []*source.File
	for _, f := range files {
		parse := dlgp.Parse
		switch {
		case obda.Sniff(f.Text):
			return nil, fmt.Errorf("%s is an .obda mapping, not a rule file: give it with --map", f.Name)
		case sqlmap.Sniff(f.Text):
			return nil, fmt.Errorf("%s is a SQL mapping, not a rule file: give it with --map", f.Name)
		case ontology.Sniff(f.Text):
			if r2rml.HasTriplesMap(f) {
				return nil, fmt.Errorf("%s is an R2RML mapping, not a rule file: give it with --map", f.Name)
			}
			ontologies = append(ontologies, f)
			continue
		case chasebench.Sniff(f.Text):
			parse = chasebench.Parse
		default:
			rules.dlgp = append(rules.dlgp, f)
		}
		theory, err := parse(f)
		if err != nil {
			return nil, err
		}
		if theory.Queries != nil {
			rules.queried = f
		}
		all := rules.Theory
		all.Rules, all.Queries = append(all.Rules, theory.Rules...), append(all.Queries, theory.Queries...)
		all.Gaps, all.Declared = append(all.Gaps, theory.Gaps...), append(all.Declared, theory.Declared...)
	}
	rules.Ontology = ontology.Without(rules.Theory)
	if err := rules.survey(); err != nil || ontologies == nil {
		return rules, err
	}
	loaded, err := ontology.Load(ontologies, rules.Theory)
	if err != nil {
		return nil, err
	}
	rules.Theory, rules.Ontology, rules.IsRDF = loaded.Theory, loaded, true
	return rules, nil
}

// With returns the rules with another theory, which says the same.
func (rules *Rules) With(theory *logic.Theory) *Rules {
	own := *rules
	own.Theory = theory
	return &own
}

// survey refuses a name that has two arities, or a helper of two rewritings.
func (rules *Rules) survey() error {
	type use struct {
		arity int
		rule  *logic.Rule
	}
	first := make(map[string]use, len(rules.Theory.Rules)/2)
	definers := map[logic.Predicate]string{}
	visit := func(r *logic.Rule, atoms []logic.Atom) error {
		for _, a := range atoms {
			switch known, seen := first[a.Predicate.Name]; {
			case a.Predicate.Helper:
				if other := definers[a.Predicate]; other == "" {
					definers[a.Predicate] = r.Position.File
				} else if other != r.Position.File && a.Predicate != logic.Equality() {
					return source.Errorf(r.Position, "%s is a helper in %s too, where it may mean something else: rewrite the rules together", a.Predicate, other)
				}
			case a.Predicate.Columns() != nil:
			case !seen:
				first[a.Predicate.Name] = use{len(a.Args), r}
			case known.arity != len(a.Args):
				return source.Errorf(r.Position, "%s has arity %d here, but %d at %s", a.Predicate, len(a.Args), known.arity, known.rule.Position)
			}
		}
		return nil
	}
	for _, r := range rules.Theory.Rules {
		for _, atoms := range r.Head {
			if err := visit(r, atoms); err != nil {
				return err
			}
		}
		if err := visit(r, r.Body); err != nil {
			return err
		}
	}
	return nil
}
