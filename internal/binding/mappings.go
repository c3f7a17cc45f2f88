package binding

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Open returns the predicate that holds the facts of that arity whose predicate comes from a column.
// Its first argument is that predicate's name.
func Open(arity int) logic.Predicate {
	return logic.Predicate{Name: fmt.Sprint("mapped-", arity), Arity: arity + 1, Helper: true}
}

// Stated returns the predicate that holds the facts of that arity as an RDF mapping with graphs states
// them: its arguments are the graph, the predicate's name, and then the fact's.
func Stated(arity int) logic.Predicate {
	return logic.Predicate{Name: fmt.Sprint("stated-", arity), Arity: arity + 2, Helper: true}
}

// DefaultGraph is the graph of a fact for which a mapping names none.
func DefaultGraph() logic.Term { return logic.Name("http://www.w3.org/ns/r2rml#defaultGraph") }

// template is a feed for every predicate whose name a shape can spell.
type template struct {
	shape *datalog.Shape
	// feed has the name as its first argument, or, if byKeys is set, the shape's keys as its first few.
	feed   Feed
	byKeys bool
}

// OpenArities lists the arities for which Open has feeds.
func (b *Binding) OpenArities() []int {
	var arities []int
	for _, t := range b.templates {
		if arity := t.arity(); !slices.Contains(arities, arity) {
			arities = append(arities, arity)
		}
	}
	return arities
}

func (t template) arity() int {
	if t.byKeys {
		return len(t.feed.Args) - t.shape.Keys()
	}
	return len(t.feed.Args) - 1
}

func (b *Binding) templateFeeds(p logic.Predicate) []Feed {
	var feeds []Feed
	for _, t := range b.templates {
		keys, spelled := t.shape.Parse(p.Name)
		if t.arity() != p.Arity || !spelled && t.shape.Base == "" {
			continue
		}
		values := []logic.Term{logic.Name(p.Name)}
		if t.byKeys {
			values = nil
			for _, key := range keys {
				values = append(values, logic.Typed(key, ""))
			}
		}
		feed := t.feed.with(t.feed.Args[:len(values)], values)
		feed.Args = feed.Args[len(values):]
		feeds = append(feeds, feed)
	}
	return feeds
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

func (b *Binding) readMappings(ctx context.Context, names *Names) error {
	if err := b.finder.describeMapped(ctx); err != nil {
		return err
	}
	tables := map[*mapping.Table]*catalog.Table{}
	hasGraphs := slices.ContainsFunc(b.sources.Mappings, func(a mapping.Assertion) bool { return a.Graph != nil })
	for _, a := range b.sources.Mappings {
		for _, t := range []*mapping.Table{a.Table, a.Parent} {
			if t != nil && tables[t] == nil {
				var err error
				if tables[t], err = b.finder.mapped(ctx, t); err != nil {
					return source.Errorf(t.Position, "%w", err)
				}
			}
		}
		var err error
		if a.Args == nil {
			err = b.addPlain(a, tables[a.Table], names)
		} else {
			err = b.addRDF(a, tables, names, hasGraphs)
		}
		if err != nil {
			return source.Errorf(a.Position, "%w", err)
		}
	}
	return nil
}

// mapped returns the table that a mapping names or selects.
func (c *finder) mapped(ctx context.Context, t *mapping.Table) (*catalog.Table, error) {
	if t.Query != "" {
		table, err := c.query(ctx, t.Query)
		if err != nil {
			return nil, err
		}
		table.Name = "the query at " + t.Position.String()
		return table, nil
	}
	last := t.Name[len(t.Name)-1]
	var written []string
	for _, part := range t.Name {
		written = append(written, sqltree.Identifier(folded(part)))
	}
	if len(t.Name) == 1 {
		if file, err := c.file(last.Name); file != nil || err != nil {
			return file, err
		}
	}
	if c.Catalog == nil {
		return &catalog.Table{SQL: strings.Join(written, "."), Name: last.Name}, nil
	}
	if err := c.list(ctx); err != nil {
		return nil, err
	}
	name, ok, err := c.findMapped(t)
	if err != nil {
		return nil, err
	}
	if !ok {
		err := errors.New("there is no table " + strings.Join(written, "."))
		if nearest := slip.Nearest(last.Name, c.names()); nearest != "" {
			err = fmt.Errorf("%w; did you mean %s?", err, nearest)
		}
		return nil, err
	}
	err = c.describe(ctx, name)
	return c.described[name], err
}

// findMapped looks for the table that a mapping names among those that are listed.
func (c *finder) findMapped(t *mapping.Table) (name catalog.TableName, ok bool, err error) {
	last, schema := t.Name[len(t.Name)-1], ""
	if len(t.Name) > 1 {
		schema = t.Name[len(t.Name)-2].Name
	}
	match := anyCase
	if last.Delimited && c.Engine == value.Postgres {
		match = exactCase
	}
	if name, ok, err = c.find(schema, folded(last), match); !ok && err == nil && schema == "" {
		name, ok = c.result(last.Name)
	}
	return name, ok, err
}

// describeMapped asks PostgreSQL about all the tables that the mappings name at once, which saves two
// queries for each. What is wrong with a name is left for mapped to say.
func (c *finder) describeMapped(ctx context.Context) error {
	if c.Catalog == nil || c.Engine != value.Postgres {
		return nil
	}
	var names []catalog.TableName
	for _, a := range c.Mappings {
		t := a.Table
		if t == nil || t.Query != "" || len(t.Name) == 1 && c.hasFile(t.Name[0].Name) {
			continue
		}
		if err := c.list(ctx); err != nil {
			return err
		}
		if name, ok, _ := c.findMapped(t); ok && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return c.describe(ctx, names...)
}

func folded(id mapping.Identifier) string {
	if id.Delimited {
		return id.Name
	}
	return strings.ToLower(id.Name)
}

// column finds a column. A name without quotes is folded, as SQL does. It also matches a query's or
// a file's column in any case, where nothing says that quotes were needed.
func (c *finder) column(t *catalog.Table, id mapping.Identifier) (int, error) {
	isLoose := t.IsQuery() || c.filesOf[t] != nil
	id.Name = c.stored(id.Name)
	for _, matches := range []func(string) bool{
		func(name string) bool { return name == id.Name && (id.Delimited || isLoose) },
		func(name string) bool {
			return !id.Delimited && (name == folded(id) || name == strings.ToUpper(id.Name))
		},
		func(name string) bool {
			return strings.EqualFold(name, id.Name) && (!id.Delimited && isLoose || c.Catalog != nil && c.Engine == value.SQLite)
		},
	} {
		if i := slices.IndexFunc(t.Columns, func(column catalog.Column) bool { return matches(c.stored(column.Name)) }); i >= 0 {
			return i, nil
		}
	}
	if c.Catalog == nil && c.opened[strings.ToLower(t.Name)] != t {
		name := folded(id)
		if strings.Contains(t.SQL, `"`+id.Name+`"`) {
			name = id.Name
		}
		t.Columns = append(t.Columns, unseenColumn(name))
		return len(t.Columns) - 1, nil
	}
	var names []string
	for _, column := range t.Columns {
		names = append(names, sqltree.Identifier(column.Name))
	}
	return 0, fmt.Errorf("%s has no column %s, only %s", t.Name, sqltree.Identifier(folded(id)), strings.Join(names, ", "))
}

// value returns how a term is built from a table's row.
func (c *finder) value(t *catalog.Table, term mapping.Term) (datalog.Value, error) {
	shape := &datalog.Shape{Texts: []string{""}, Encoded: term.Template && term.Kind == logic.IRI}
	v := datalog.Value{Shape: shape}
	for _, part := range term.Parts {
		shape.Texts[len(shape.Texts)-1] += part.Text
		if part.Column.Name != "" {
			i, err := c.column(t, part.Column)
			if err != nil {
				return v, err
			}
			v.Columns = append(v.Columns, i)
			shape.Texts = append(shape.Texts, "")
		}
	}
	example := logic.Typed("", term.Datatype)
	example.Kind, example.Language = term.Kind, term.Language
	if term.Kind == logic.Literal && !term.Template && term.Datatype == "" && term.Language == "" {
		example = logic.Typed("", logic.XSD+value.Datatype(t.Columns[v.Columns[0]].Type.Kind))
		v.Guessed = t.Columns[v.Columns[0]].Unseen
	}
	shape.Type = termtype.Of(example)
	switch {
	case term.Kind != logic.IRI || strings.Contains(shape.Texts[0], ":"):
	case shape.Encoded && !strings.Contains(strings.Join(shape.Texts, ""), ":"):
		shape.Texts[0] = term.Base + shape.Texts[0]
	default:
		shape.Base = term.Base
	}
	return v, nil
}

// checkNames refuses a query in which a column cannot be told from another.
func checkNames(t *catalog.Table) error {
	for i, column := range t.Columns {
		if slices.ContainsFunc(t.Columns[:i], func(c catalog.Column) bool { return c.Name == column.Name }) {
			return fmt.Errorf("%s has two columns named %s: give one another name with AS", t.Name, column.Name)
		}
	}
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
		return fmt.Errorf("this query has %s, but %s has %s in the rules", Count(len(t.Columns), "column"), clash.Elsewhere, Count(clash.Elsewhere.Arity, "argument"))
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

// addPlain adds an assertion of a SQL mapping.
func (b *Binding) addPlain(a mapping.Assertion, t *catalog.Table, names *Names) error {
	if name, ok := a.Predicate.Constant(); ok {
		return b.addQuery(name.Text, a, t, names)
	}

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
