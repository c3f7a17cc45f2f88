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
	c := b.finder
	byName := slices.DeleteFunc(slices.Clone(predicates), func(p logic.Predicate) bool { return b.IsRDF || b.feeds[p] != nil || p == logic.Top() })
	found := map[logic.Predicate]catalog.TableName{}
	var names []catalog.TableName
	if len(byName) > 0 {
		if err := c.list(ctx); err != nil {
			return err
		}
	}
	for _, p := range byName {
		name, ok, err := c.tableFor(p.LocalName())
		if err != nil {
			return at(uses[p].rule, err)
		}
		if ok {
			found[p], names = name, append(names, name)
		}
	}
	if err := c.describe(ctx, names...); err != nil {
		return err
	}

	for _, p := range byName {
		file, err := c.fileFor(p.LocalName())
		if err != nil {
			return err
		}
		tables := []*catalog.Table{c.described[found[p]], file}
		guessed := uses[p].defined || uses[p].rule == nil || len(c.Files) > 0
		if c.Catalog == nil && file == nil && p.Arity > 0 && (!guessed || len(byName) <= maxGuesses) && b.templateFeeds(p) == nil {
			tables[0] = unseen(&catalog.Table{SQL: sqltree.Identifier(strings.ToLower(p.LocalName())), Name: p.LocalName(), Optional: true}, p.Arity)
		}
		for _, t := range tables {
			if t == nil {
				continue
			}
			if b.hasSource[p] = true; t == file && len(t.Columns) == 0 {
				continue
			}
			if len(t.Columns) != p.Arity {
				return at(uses[p].rule, mismatch(p, t, t == file, uses[p].rule))
			}
			feed := plainFeed(p.LocalName(), t, nil, describe(t, t == file))
			feed.Guessed = t.Optional && guessed
			b.feeds[p] = append(b.feeds[p], feed)
		}
	}
	for _, p := range predicates {
		spelled := b.templateFeeds(p)
		if b.feeds[p] = append(b.feeds[p], spelled...); spelled != nil && b.Predicates == nil {
			b.Mapped[p] = true
		}
	}
	return nil
}

// tableFor returns the table that a predicate's local name stands for.
func (c *finder) tableFor(name string) (table catalog.TableName, ok bool, err error) {
	if table, ok, err = c.find("", name, false); ok || err != nil {
		return table, ok, err
	}
	if schema, rest, qualified := strings.Cut(name, "."); qualified {
		return c.find(schema, rest, false)
	}
	spaced, err := c.spacedTables.find(name)
	if spaced == "" {
		return table, false, err
	}
	return c.find("", spaced, false)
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
		if found, _ := names.Find(f.Table); b.IsRDF || b.finder.opened[f.Table] != nil || found != nil {
			continue
		}
		t, err := b.finder.file(f.Table)
		if err != nil {
			return err
		}
		if p := (logic.Predicate{Name: f.Table, Arity: len(t.Columns)}); p.Arity > 0 {
			names.add(p)
			b.feeds[p] = []Feed{plainFeed(p.Name, t, nil, describe(t, true))}
		}
	}
	return nil
}

func describe(t *catalog.Table, isFile bool) string {
	if isFile {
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
			columns, feed.Columns, feed.Args = append(columns, i), append(feed.Columns, column), append(feed.Args, variable(len(columns)))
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
func mismatch(p logic.Predicate, t *catalog.Table, isFile bool, r *logic.Rule) error {
	columns := make([]string, p.Arity)
	for i := range columns {
		if columns[i] = "…"; i < len(t.Columns) {
			columns[i] = sqltree.Identifier(t.Columns[i].Name)
		}
	}
	from, text := t.SQL, ""
	if isFile {
		_, from, _ = strings.Cut(t.SQL, ".") // without the temporary schema
	}
	if r != nil && r.Text != "" {
		text = "\n  " + wording.Printable(r.Quote())
	}
	return fmt.Errorf("%s has %s here, but %s has %s%s\n  choose the columns in a mapping file (--map):\n    -- predicate: %s\n    SELECT %s FROM %s;", //nolint:revive,staticcheck // it ends in SQL
		p, Count(p.Arity, "argument"), describe(t, isFile), Count(len(t.Columns), "column"), text, p, strings.Join(columns, ", "), from)
}
