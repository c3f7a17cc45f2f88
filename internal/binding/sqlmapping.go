package binding

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// addPlain adds an assertion of a SQL mapping.
func (b *Binding) addPlain(a mapping.Assertion, t *catalog.Table, names *Names) error {
	if name, ok := a.Predicate.Constant(); ok {
		return b.addQuery(name.Text, a, t, names)
	}
	return b.addQueryTemplate(a, t)
}

// addQueryTemplate adds one whose predicate comes from columns. The other columns are the arguments.
func (b *Binding) addQueryTemplate(a mapping.Assertion, t *catalog.Table) error {
	if b.sources.Catalog == nil {
		return errors.New("a predicate that comes from a column needs the database, to tell which column that is: give --db")
	}
	name, err := b.finder.value(t, a.Predicate)
	if err := errors.Join(checkNames(t), err); err != nil {
		return err
	}
	rest := mappedFeed("", a, t, name.Columns)
	prefixed := func(first ...datalog.Value) Feed {
		feed := rest
		feed.Args = nil
		for i := range first {
			feed.Args = append(feed.Args, logic.Var(fmt.Sprint("P", i+1)))
		}
		feed.Args = append(feed.Args, rest.Args...)
		relation := &datalog.Relation{Name: "mapped", Arity: len(feed.Args), Table: t, Values: append(first, rest.Body[0].Relation.Values...)}
		feed.Body = []datalog.Atom{{Relation: relation, Args: feed.Args}}
		return feed
	}
	named := prefixed(name)
	spelled := template{shape: name.Shape, feed: named}
	if len(name.Columns) == 1 { // the column itself can then be compared, by its index
		spelled.feed, spelled.byKeys = prefixed(datalog.Value{Columns: name.Columns}), true
	}
	named.Columns = nil
	open := Open(len(rest.Args))
	b.templates = append(b.templates, spelled)
	b.feeds[open] = append(b.feeds[open], named)
	return nil
}

// mappedFeed is plainFeed for the query of an SQL mapping.
func mappedFeed(name string, a mapping.Assertion, t *catalog.Table, skip []int) Feed {
	feed := plainFeed(name, t, skip, "the mapping at "+a.Position.String())
	feed.MappingFile = a.Position.File
	return feed
}

// addQuery adds an assertion of a SQL mapping for the predicates of one name.
func (b *Binding) addQuery(name string, a mapping.Assertion, t *catalog.Table, names *Names) error {
	renameTwins(t)
	found, err := names.Find(name)
	if err != nil {
		return err
	}
	p := logic.Predicate{Name: name, Arity: len(t.Columns)}
	if found != nil {
		p.Name = found[0].Name
	}
	feed := mappedFeed(p.LocalName(), a, t, nil)
	b.queries[p.Name] = append(b.queries[p.Name], feed)

	positional := slices.DeleteFunc(slices.Clone(found), hasColumns)
	switch {
	case b.sources.Catalog == nil && found == nil:
		b.unsized = append(b.unsized, a)
		return nil
	case found != nil && len(positional) == 0:
		return nil
	case b.sources.Catalog == nil:
		p, feed = positional[0], b.sized(feed, positional[0].Arity)
	}
	p, err = names.Resolve(p)
	if clash, ok := errors.AsType[*ArityError](err); ok {
		return fmt.Errorf("this query has %s, but %s has %s in the rules", wording.Count(len(t.Columns), "column"), clash.Elsewhere, wording.Count(clash.Elsewhere.Arity, "argument"))
	}
	names.add(p)
	b.feeds[p] = append(b.feeds[p], feed)
	return err
}

// renameTwins calls each of a query's columns that shares its name by its position instead, as c2.
func renameTwins(t *catalog.Table) {
	if checkNames(t) == nil {
		return
	}
	t.Positional = true
	given := slices.Clone(t.Columns)
	numbered := plan.Numbered(len(given))
	for i, column := range given {
		isTwin := func(other catalog.Column) bool { return strings.EqualFold(other.Name, column.Name) }
		if slices.ContainsFunc(slices.Concat(given[:i], given[i+1:]), isTwin) || slices.Contains(numbered, strings.ToLower(column.Name)) {
			t.Columns[i].Name = numbered[i]
		}
	}
}

// bindQueries gives a predicate that only a question has by position the queries that map its name.
func (b *Binding) bindQueries(p logic.Predicate) error {
	var feeds []Feed
	for _, f := range b.queriesFor(p) {
		if b.sources.Catalog == nil {
			f = b.sized(f, p.Arity)
		}
		if len(f.Args) != p.Arity {
			return fmt.Errorf("%s has %s here, but %s has %s", p, wording.Count(p.Arity, "argument"), f.Source, wording.Count(len(f.Args), "column"))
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
