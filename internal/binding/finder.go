package binding

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// finder finds and describes tables, queries and CSV files.
type finder struct {
	Sources

	// tables is keyed by name in lower case.
	tables    map[string][]catalog.TableName
	described map[catalog.TableName]*catalog.Table
	opened    map[string]*catalog.Table
	filesOf   map[*catalog.Table][]catalog.File
	reserved  []string

	spacedTables, spacedFiles spacedNames
}

func newFinder(sources Sources) *finder {
	c := &finder{
		Sources: sources, described: map[catalog.TableName]*catalog.Table{},
		opened: map[string]*catalog.Table{}, filesOf: map[*catalog.Table][]catalog.File{},
		spacedTables: spacedNames{}, spacedFiles: spacedNames{},
	}
	for _, f := range sources.Files {
		c.spacedFiles.add(f.Table)
	}
	return c
}

func (c *finder) release() {
	if c.Catalog != nil {
		c.Catalog.Release()
	}
}

func (c *finder) list(ctx context.Context) error {
	if c.tables != nil || c.Catalog == nil {
		return nil
	}
	names, err := c.Catalog.Tables(ctx, c.Target)
	if err != nil {
		return err
	}
	c.tables = map[string][]catalog.TableName{}
	for _, name := range names {
		key := strings.ToLower(name.Name)
		c.tables[key] = append(c.tables[key], name)
		if name.Visible {
			c.spacedTables.add(name.Name)
		}
	}
	return nil
}

// stored returns a name as the database keeps it: PostgreSQL cuts a long one short.
func (c *finder) stored(name string) string {
	if c.Catalog == nil || c.Engine != value.Postgres {
		return name
	}
	return strings.ToValidUTF8(name[:min(len(name), catalog.MaxName)], "")
}

// matching says whether a name may be in another case than its table's.
type matching uint8

const (
	anyCase matching = iota
	exactCase
)

// find returns the table of that name: in exact case first, else the one in any, if that may be.
func (c *finder) find(schema, name string, match matching) (found catalog.TableName, ok bool, err error) {
	name = c.stored(name)
	var matches []catalog.TableName
	for _, t := range c.tables[strings.ToLower(name)] {
		if schema == "" && t.Visible || schema != "" && strings.EqualFold(t.Schema, schema) {
			if t.Name == name && (schema == "" || t.Schema == schema) {
				return t, true, nil
			}
			matches = append(matches, t)
		}
	}
	switch {
	case len(matches) == 0 || match == exactCase && matches[0].Name != name:
		return found, false, nil
	case len(matches) > 1:
		return found, false, fmt.Errorf("%s may mean table %q or %q: choose one in a mapping file (--map)", name, matches[0].Name, matches[1].Name)
	}
	return matches[0], true, nil
}

// result returns another target's result that SQL finds by that name. Only a mapping may read it so.
func (c *finder) result(name string) (catalog.TableName, bool) {
	for _, t := range c.tables[strings.ToLower(name)] {
		if t.Role == catalog.ResultOnPath {
			return t, true
		}
	}
	return catalog.TableName{}, false
}

// elsewhere returns a table of that name that only its schema can find, or nothing.
func (c *finder) elsewhere(name string) string {
	for _, t := range c.tables[strings.ToLower(name)] {
		if !t.Visible && t.Role == catalog.Source {
			return t.Schema + "." + t.Name
		}
	}
	return ""
}

// names lists what a mistyped name may have meant.
func (c *finder) names() []string {
	var names []string
	for _, tables := range c.tables {
		for _, t := range tables {
			if t.Visible {
				names = append(names, t.Name)
			}
		}
	}
	for _, f := range c.Files {
		names = append(names, f.Table)
	}
	slices.Sort(names)
	return names
}

// describe makes sure that each of the tables is described.
func (c *finder) describe(ctx context.Context, names ...catalog.TableName) error {
	names = slices.DeleteFunc(slices.Clone(names), func(name catalog.TableName) bool { return c.described[name] != nil })
	if len(names) == 0 {
		return nil
	}
	for i, name := range names {
		names[i].Hidden = c.hasFile(name.Name)
		c.reserved = append(c.reserved, name.Name)
	}
	tables, err := c.Catalog.Describe(ctx, names)
	for i, t := range tables {
		names[i].Hidden = false
		c.described[names[i]] = t
	}
	return err
}

func (c *finder) hasFile(name string) bool {
	return slices.ContainsFunc(c.Files, func(f csv.File) bool { return f.Table == strings.ToLower(name) })
}

// file returns the table of the CSV file of that name, or nil.
func (c *finder) file(name string) (*catalog.Table, error) {
	name = strings.ToLower(name)
	if c.opened[name] != nil || len(c.Files) == 0 {
		return c.opened[name], nil
	}
	i := slices.IndexFunc(c.Files, func(f csv.File) bool { return f.Table == name })
	if i < 0 {
		return nil, nil
	}
	read, err := csv.Open(c.Files[i].Path, c.CSV)
	if err != nil {
		return nil, err
	}
	for _, note := range read.Notes {
		c.Note(note)
	}
	f := catalog.File{Name: name, Table: read}
	t := f.AsTable(c.Engine)
	c.opened[name] = t
	c.filesOf[t] = []catalog.File{f}
	c.reserved = append(c.reserved, name)
	return t, nil
}

// query returns a mapping's SELECT as a table. Without a database it has no columns yet.
func (c *finder) query(ctx context.Context, text string) (*catalog.Table, error) {
	var files []catalog.File
	for _, word := range sqlmap.Words(text) {
		t, err := c.file(word)
		if err != nil {
			return nil, err
		}
		files = append(files, c.filesOf[t]...)
		if strings.HasPrefix(word, "_") {
			c.reserved = append(c.reserved, word)
		}
	}
	t := &catalog.Table{SQL: "(" + text + ")", Computed: true}
	if c.Catalog != nil {
		var err error
		if t, err = c.Catalog.DescribeQuery(ctx, text, files); err != nil {
			return nil, err
		}
	}
	c.filesOf[t] = files
	return t, nil
}

// unseen gives a table that cannot be looked at n columns, of no known name or type.
func unseen(t *catalog.Table, n int) {
	t.Positional = true
	for _, name := range plan.Numbered(n) {
		t.Columns = append(t.Columns, unseenColumn(name))
	}
}

func unseenColumn(name string) catalog.Column {
	return catalog.Column{Name: name, Type: value.Type{Kind: value.Text}, Read: catalog.AsText, Collation: catalog.UnknownCollation, Unseen: true}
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

// isFile reports whether a table that was found by its name is a CSV file's.
func (c *finder) isFile(t *catalog.Table) bool { return c.filesOf[t] != nil }

// title names such a table for people.
func (c *finder) title(t *catalog.Table) string {
	if c.isFile(t) {
		return "file " + t.Name
	}
	return "table " + t.Name
}
