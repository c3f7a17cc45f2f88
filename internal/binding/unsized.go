package binding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/logic"
)

// bindQueries gives a predicate that only a question has by position the queries that map its name.
func (b *Binding) bindQueries(p logic.Predicate) error {
	var feeds []Feed
	for _, f := range b.queriesFor(p) {
		if b.sources.Catalog == nil {
			f = b.sized(f, p.Arity)
		}
		if len(f.Args) != p.Arity {
			return fmt.Errorf("%s has %s here, but %s has %s", p, Count(p.Arity, "argument"), f.Source, Count(len(f.Args), "column"))
		}
		feeds = append(feeds, f)
	}
	if feeds != nil {
		b.feeds[p] = feeds
	}
	return nil
}

// queriesFor returns the feeds of the SQL mappings for a predicate's name.
func (b *Binding) queriesFor(p logic.Predicate) []Feed {
	if a, isUnsized := b.unsizedAt(p.Name); isUnsized && b.queries[p.Name] == nil {
		return slices.Clone(b.queries[mappedName(a)])
	}
	return slices.Clone(b.queries[p.Name])
}

// sized returns a feed whose columns only a database could tell with so many, of no known name.
func (b *Binding) sized(f Feed, arity int) Feed {
	return b.withColumns(f, func(t *catalog.Table) { unseen(t, arity) })
}

// withColumns returns such a feed on a copy of its table, to which add has given columns.
func (b *Binding) withColumns(f Feed, add func(*catalog.Table)) Feed {
	relation := f.Body[0].Relation
	t := *relation.Table
	add(&t)
	b.finder.filesOf[&t] = b.finder.filesOf[relation.Table]
	own := plainFeed(relation.Name, &t, nil, f.Source)
	own.MappingFile, own.Guessed = f.MappingFile, f.Guessed
	return own
}

// CheckSized refuses a table of the user's SQL that stands for a mapped predicate of unknown arity.
func (b *Binding) CheckSized(table string) error {
	if a, ok := b.unsizedAt(table); ok {
		return fmt.Errorf("%s is mapped at %s and is in no rule, so only the database can tell its columns: give --db", table, a.Position)
	}
	return nil
}

// unsizedAt returns the first of those queries whose predicate has the name of a table.
func (b *Binding) unsizedAt(table string) (mapping.Assertion, bool) {
	for _, a := range b.unsized {
		if p := (logic.Predicate{Name: mappedName(a)}); strings.EqualFold(p.LocalName(), table) {
			return a, true
		}
	}
	return mapping.Assertion{}, false
}

func mappedName(a mapping.Assertion) string {
	name, _ := a.Predicate.Constant()
	return name.Text
}
