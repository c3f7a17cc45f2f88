package engine

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/endpoint"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// Prefixes returns those of the rule files and the mappings, and the standard ones.
func (e *Engine) Prefixes() rdf.Prefixes {
	var texts []string
	for _, f := range e.given.read.Files {
		texts = append(texts, f.Text)
	}
	// A mapping that is gone, or that came through a pipe, only leaves its IRIs long.
	files := source.Reader{FS: e.options.FS, CodePage: source.CodePage(e.options.Encoding)}
	for _, path := range e.options.Mappings {
		if info, err := files.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if f, err := files.Read(path); err == nil {
			texts = append(texts, f.Text)
		}
	}
	return rdf.FindPrefixes(texts...)
}

// vocabulary lists the predicates that SPARQL can ask about.
func (e *Engine) vocabulary() endpoint.Vocabulary {
	v := endpoint.Vocabulary{Prefixes: e.Prefixes(), Classes: []string{}, Properties: []string{}}
	for _, p := range e.binding.Predicates {
		switch {
		case p.Columns() != nil:
		case p.Arity == 1:
			v.Classes = append(v.Classes, p.Name)
		case p.Arity == 2:
			v.Properties = append(v.Properties, p.Name)
		}
	}
	slices.Sort(v.Classes)
	slices.Sort(v.Properties)
	return v
}
