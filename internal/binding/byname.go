package binding

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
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
	isUnmapped := func(p logic.Predicate) bool { return !b.IsRDF && b.feeds[p] == nil && p != logic.Top() }
	if err := b.bindByName(ctx, lists.Filter(predicates, isUnmapped), uses); err != nil {
		return err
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

// bindByName gives each predicate the table and the CSV file of its name.
func (b *Binding) bindByName(ctx context.Context, predicates []logic.Predicate, uses map[logic.Predicate]use) error {
	tables, err := b.finder.tablesFor(ctx, predicates, uses)
	if err != nil {
		return err
	}
	for _, p := range predicates {
		file, err := b.finder.fileFor(p.LocalName())
		if err != nil {
			return err
		}
		table := tables[p]
		isGuess := uses[p].defined || uses[p].rule == nil || len(b.sources.Files) > 0
		isAssumed := b.sources.Catalog == nil && file == nil && p.Arity > 0 && b.templateFeeds(p) == nil
		if isAssumed && (!isGuess || len(predicates) <= maxGuesses) {
			if table = assumedTable(p, isGuess); table != nil {
				unseen(table, p.Arity)
			}
		}
		if table != nil || file != nil {
			b.hasSource[p] = true
		}
		for _, t := range readable(table, file) {
			if len(t.Columns) != p.Arity {
				return at(uses[p].rule, b.finder.mismatch(p, t, uses[p].rule))
			}
			feed := plainFeed(p.LocalName(), t, nil, b.finder.title(t))
			feed.Guessed = t.Optional && isGuess
			b.feeds[p] = append(b.feeds[p], feed)
		}
	}
	return nil
}

// readable returns those of a table and a CSV file that there are. An empty file has no columns, and gives no feed.
func readable(table, file *catalog.Table) []*catalog.Table {
	var tables []*catalog.Table
	if table != nil {
		tables = append(tables, table)
	}
	if file != nil && len(file.Columns) > 0 {
		tables = append(tables, file)
	}
	return tables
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
		p, wording.Count(p.Arity, "argument"), c.title(t), wording.Count(len(t.Columns), "column"), text, namedExample(p, t), p, strings.Join(columns, ", "), from)
}

// namedExample returns an atom that names a table's first column.
func namedExample(p logic.Predicate, t *catalog.Table) logic.Atom {
	if len(t.Columns) == 0 {
		return logic.Atom{Predicate: p.WithColumns()}
	}
	return logic.Atom{Predicate: p.WithColumns(t.Columns[0].Name), Args: []logic.Term{variable(0)}}
}
