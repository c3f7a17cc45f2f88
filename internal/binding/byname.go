package binding

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxGuesses bounds the predicates for which a script looks for a table that there may not be.
const maxGuesses = 300

// bind gives each predicate the templates that spell it and, unless a mapping names it, the table
// and the CSV file of its name.
func (b *Binding) bind(ctx context.Context, predicates []logic.Predicate, uses map[logic.Predicate]use) error {
	for _, p := range predicates {
		var err error
		if hasColumns(p) {
			err = b.bindNamed(ctx, p)
		} else if b.feeds[p] == nil {
			err = b.bindQueries(p)
		}
		if err != nil {
			return at(uses[p].rule, err)
		}
	}
	predicates = slices.DeleteFunc(slices.Clone(predicates), hasColumns)
	byName := slices.DeleteFunc(slices.Clone(predicates), func(p logic.Predicate) bool { return b.IsRDF || b.feeds[p] != nil || p == logic.Top() })
	tables, err := b.finder.tablesFor(ctx, byName, uses)
	if err != nil {
		return err
	}
	for _, p := range byName {
		file, err := b.finder.fileFor(p.LocalName())
		if err != nil {
			return err
		}
		table := tables[p]
		isGuess := uses[p].defined || uses[p].rule == nil || len(b.sources.Files) > 0
		isAssumed := b.sources.Catalog == nil && file == nil && p.Arity > 0 && b.templateFeeds(p) == nil
		if isAssumed && (!isGuess || len(byName) <= maxGuesses) {
			if table = assumedTable(p, isGuess); table != nil {
				unseen(table, p.Arity)
			}
		}
		for _, t := range []*catalog.Table{table, file} {
			if t == nil {
				continue
			}
			b.hasSource[p] = true
			if t == file && len(t.Columns) == 0 {
				continue
			}
			if len(t.Columns) != p.Arity {
				return at(uses[p].rule, b.finder.mismatch(p, t, uses[p].rule))
			}
			feed := plainFeed(p.LocalName(), t, nil, b.finder.title(t))
			feed.Guessed = t.Optional && isGuess
			b.feeds[p] = append(b.feeds[p], feed)
		}
	}
	isTheory := b.Predicates == nil // a question's predicates get no results
	for _, p := range predicates {
		spelled := b.templateFeeds(p)
		b.feeds[p] = append(b.feeds[p], spelled...)
		if spelled != nil && isTheory {
			b.Mapped[p] = true
		}
	}
	return nil
}

// tablesFor returns the tables of the predicates that have one of their name.
func (c *finder) tablesFor(ctx context.Context, predicates []logic.Predicate, uses map[logic.Predicate]use) (map[logic.Predicate]*catalog.Table, error) {
	if len(predicates) == 0 {
		return nil, nil
	}
	if err := c.list(ctx); err != nil {
		return nil, err
	}
	var found []logic.Predicate
	var names []catalog.TableName
	for _, p := range predicates {
		name, ok, err := c.tableFor(p.LocalName())
		if err != nil {
			return nil, at(uses[p].rule, err)
		}
		if ok {
			found = append(found, p)
			names = append(names, name)
		}
	}
	if err := c.describe(ctx, names...); err != nil {
		return nil, err
	}
	tables := map[logic.Predicate]*catalog.Table{}
	for i, p := range found {
		tables[p] = c.described[names[i]]
	}
	return tables, nil
}

// tableFor returns the table that a predicate's local name stands for.
func (c *finder) tableFor(name string) (table catalog.TableName, ok bool, err error) {
	if table, ok, err = c.find("", name, anyCase); ok || err != nil {
		return table, ok, err
	}
	if schema, rest, qualified := strings.Cut(name, "."); qualified {
		return c.find(schema, rest, anyCase)
	}
	spaced, err := c.spacedTables.find(name)
	if spaced == "" {
		return table, false, err
	}
	return c.find("", spaced, anyCase)
}

// fileFor is tableFor for CSV files. It returns nil if there is none.
func (c *finder) fileFor(name string) (*catalog.Table, error) {
	if file, err := c.file(name); file != nil || err != nil {
		return file, err
	}
	spaced, err := c.spacedFiles.find(name)
	if spaced == "" {
		return nil, err
	}
	return c.file(spaced)
}

// bindOtherFiles makes a predicate of each CSV file that nothing reads: its rows are facts too.
func (b *Binding) bindOtherFiles(names *Names) error {
	for _, f := range b.sources.Files {
		found, _ := names.Find(f.Table)
		_, isMapped := b.unsizedAt(f.Table)
		if b.IsRDF || b.finder.opened[f.Table] != nil || found != nil || isMapped {
			continue
		}
		t, err := b.finder.file(f.Table)
		if err != nil {
			return err
		}
		if p := (logic.Predicate{Name: f.Table, Arity: len(t.Columns)}); p.Arity > 0 {
			names.add(p)
			b.feeds[p] = []Feed{plainFeed(p.Name, t, nil, b.finder.title(t))}
		}
	}
	return nil
}

// isFile reports whether a table that was found by its name is a CSV file's.
func (c *finder) isFile(t *catalog.Table) bool { return c.filesOf[t] != nil }

// title names such a table for people.
func (c *finder) title(t *catalog.Table) string {
	if c.isFile(t) {
		return "file " + t.Name
	}
	return "table " + t.Name
}

func variable(i int) logic.Term {
	if i < 3 {
		return logic.Var("XYZ"[i : i+1])
	}
	return logic.Var("X" + strconv.Itoa(i))
}

// plainFeed returns the feed whose arguments are a table's columns, but for those to skip.
func plainFeed(name string, t *catalog.Table, skip []int, source string) Feed {
	feed := Feed{Source: source}
	var columns []int
	for i, column := range t.Columns {
		if !slices.Contains(skip, i) {
			feed.Args = append(feed.Args, variable(len(columns)))
			feed.Columns = append(feed.Columns, column)
			columns = append(columns, i)
		}
	}
	feed.Body = []datalog.Atom{{Relation: datalog.Stored(t, name, columns...), Args: feed.Args}}
	return feed
}

func at(r *logic.Rule, err error) error {
	if r == nil || r.Position.File == "" {
		return err
	}
	return source.Errorf(r.Position, "%w", err)
}

// mismatch returns the error for a table with other than one column for each argument.
func (c *finder) mismatch(p logic.Predicate, t *catalog.Table, r *logic.Rule) error {
	columns := make([]string, p.Arity)
	for i := range columns {
		columns[i] = "…"
		if i < len(t.Columns) {
			columns[i] = sqltree.Identifier(t.Columns[i].Name)
		}
	}
	from, text := t.SQL, ""
	if c.isFile(t) {
		_, from, _ = strings.Cut(t.SQL, ".") // without the temporary schema
	}
	if r != nil && r.Text != "" {
		text = "\n  " + wording.Printable(r.Quote())
	}
	return fmt.Errorf("%s has %s here, but %s has %s%s\n  name the columns that you mean, as in %s,\n  or choose the columns in a mapping file (--map):\n    -- predicate: %s\n    SELECT %s FROM %s;", //nolint:revive,staticcheck // it ends in SQL
		p, Count(p.Arity, "argument"), c.title(t), Count(len(t.Columns), "column"), text, namedExample(p, t), p, strings.Join(columns, ", "), from)
}

// namedExample returns an atom that names a table's first column.
func namedExample(p logic.Predicate, t *catalog.Table) logic.Atom {
	if len(t.Columns) == 0 {
		return logic.Atom{Predicate: p.WithColumns()}
	}
	return logic.Atom{Predicate: p.WithColumns(t.Columns[0].Name), Args: []logic.Term{variable(0)}}
}
