package binding

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Lookup returns what tells the columns of a predicate's sources.
func (b *Binding) Lookup(ctx context.Context) columns.Lookup {
	return func(name string) (sources []columns.Source, areAll bool, err error) {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		defer b.finder.release()
		feeds, err := b.wholeFeeds(ctx, name)
		for _, f := range feeds {
			if f.isPlain() {
				sources = append(sources, f.asSource())
			}
		}
		return sources, b.sources.Catalog != nil || sources != nil, err
	}
}

func (f Feed) asSource() columns.Source {
	source := columns.Source{Title: f.Source}
	for _, column := range f.Columns {
		source.Columns = append(source.Columns, column.Name)
	}
	return source
}

// wholeFeeds returns those for the predicates of a name, with all their columns. One that only a database
// could describe has none.
func (b *Binding) wholeFeeds(ctx context.Context, name string) ([]Feed, error) {
	p := logic.Predicate{Name: name}
	feeds := b.queriesFor(p)
	if b.builtTerms[name] {
		return nil, fmt.Errorf("an RDF mapping gives %s its arguments, so they have no names", p)
	}
	if feeds == nil && !b.IsRDF {
		tables, err := b.finder.tablesFor(ctx, []logic.Predicate{p}, nil)
		if err != nil {
			return nil, err
		}
		file, err := b.finder.fileFor(p.LocalName())
		if err != nil {
			return nil, err
		}
		for _, t := range readable(tables[p], file) {
			feeds = append(feeds, plainFeed(p.LocalName(), t, nil, b.finder.title(t)))
		}
	}
	for _, arity := range b.OpenArities() {
		spelled := b.templateFeeds(logic.Predicate{Name: name, Arity: arity})
		feeds = append(feeds, lists.Filter(spelled, Feed.isPlain)...)
	}
	return feeds, nil
}

// bindNamed gives a predicate the columns that it names, from each source of its name.
func (b *Binding) bindNamed(ctx context.Context, p logic.Predicate) error {
	if b.Columns.IsResult(p) {
		b.hasSource[p] = true
		return nil
	}
	feeds, err := b.wholeFeeds(ctx, p.Name)
	if err != nil {
		return err
	}
	if file, _ := b.finder.fileFor(p.LocalName()); file != nil && feeds == nil { // it has no columns
		b.hasSource[p] = true
	} else if feeds == nil && b.sources.Catalog == nil && !b.IsRDF {
		isGuess := b.Columns.IsDerived(p.Name) || len(b.sources.Files) > 0
		if t := assumedTable(p, isGuess); t != nil {
			feeds = []Feed{plainFeed(p.LocalName(), t, nil, b.finder.title(t))}
			feeds[0].Guessed = isGuess
		}
	}
	var selected []Feed
	for _, f := range feeds {
		if !f.isPlain() && b.sources.Catalog == nil {
			f = b.withColumns(f, func(t *catalog.Table) {
				for _, name := range p.Columns() {
					t.Columns = append(t.Columns, unseenColumn(name))
				}
			})
		}
		if f, err = f.selecting(p.Columns()); err != nil {
			return err
		}
		selected = append(selected, f)
	}
	b.feeds[p] = selected
	return nil
}

// assumedTable returns the table that a predicate is taken to have where there is no database, with no columns
// yet. SQL cannot look for one in a schema, so it names that outright, unless it is a guess.
func assumedTable(p logic.Predicate, isGuess bool) *catalog.Table {
	name := strings.ToLower(p.LocalName())
	schema, table, isQualified := strings.Cut(name, ".")
	switch {
	case !isQualified || p.Name != p.LocalName():
		return &catalog.Table{SQL: sqltree.Identifier(name), Name: p.LocalName(), Optional: true}
	case isGuess:
		return nil
	}
	return &catalog.Table{SQL: sqltree.Identifier(schema) + "." + sqltree.Identifier(table), Name: p.LocalName()}
}

// selecting returns a whole feed with just the columns of those names, in their order.
func (f Feed) selecting(names []string) (Feed, error) {
	whole := f.Body[0]
	relation := &datalog.Relation{Name: whole.Relation.Name, Table: whole.Relation.Table}
	// A template's columns come first, and are constants here.
	first := len(whole.Args) - len(f.Args)
	relation.Values = slices.Clone(whole.Relation.Values[:first])
	own := Feed{Source: f.Source, MappingFile: f.MappingFile, Guessed: f.Guessed, Columns: []catalog.Column{}}
	source := f.asSource()
	for _, name := range names {
		i, err := source.Find(name)
		if err != nil {
			return Feed{}, err
		}
		own.Args = append(own.Args, variable(len(own.Args)))
		own.Columns = append(own.Columns, f.Columns[i])
		relation.Values = append(relation.Values, whole.Relation.Values[first+i])
	}
	relation.Arity = len(relation.Values)
	own.Body = []datalog.Atom{{Relation: relation, Args: slices.Concat(whole.Args[:first], own.Args)}}
	return own, nil
}

// Listed returns the Predicates, with just one for all the atoms that read a table.
func (b *Binding) Listed() []logic.Predicate {
	return slices.DeleteFunc(slices.Clone(b.Predicates), func(p logic.Predicate) bool { return b.Columns.Shown(p) != p })
}
