package dbadapter

import (
	"context"
	"maps"
	"regexp"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// sqliteSchema has the definitions that can make a column other than it is declared.
type sqliteSchema struct {
	// views has each definition by its name, both folded.
	views map[string]string
	// hasCollations is set if any column may have one.
	hasCollations bool
}

func (e *sqliteEngine) schema(ctx context.Context) (sqliteSchema, error) {
	rows, err := texts(ctx, e, `SELECT type, name, sql FROM main.sqlite_master
		WHERE type = 'view' OR type = 'table' AND instr(lower(sql), 'collate')`)
	schema := sqliteSchema{views: map[string]string{}}
	for _, row := range rows {
		if row[0] == "view" {
			schema.views[folded(row[1])] = folded(row[2])
		}
		schema.hasCollations = schema.hasCollations || mentionsCollation.MatchString(row[2])
	}
	return schema, err
}

var (
	mentionsCollation = lazy.NewRegexp(`(?i)\bcollate\b`)
	// mentionsUnion also finds the outer joins whose USING makes one column of two.
	mentionsUnion = lazy.NewRegexp(`\b(union|except|intersect|(full|right)\s+(outer|natural|join))\b`)
	quotes        = lazy.NewRegexp("[\"'`]+")
)

// folded makes a name read the same in any case, and however it is quoted.
func folded(sql string) string { return quotes.ReplaceAllString(strings.ToLower(sql), `"`) }

// unites reports whether a query, or any view below it, may put the values of several columns into one.
// SQLite tells the type and the collation of only one of those.
func (s sqliteSchema) unites(query string) bool {
	unseen := maps.Clone(s.views)
	for agenda := []string{folded(query)}; len(agenda) > 0; agenda = agenda[1:] {
		if mentionsUnion.MatchString(agenda[0]) {
			return true
		}
		for name, definition := range unseen {
			if hasWord(agenda[0], name) {
				agenda = append(agenda, definition)
				delete(unseen, name)
			}
		}
	}
	return false
}

func hasWord(text, word string) bool {
	return strings.Contains(text, word) && regexp.MustCompile(`(^|\W)`+regexp.QuoteMeta(word)+`($|\W)`).MatchString(text)
}

// describe fills in the columns. A declared type holds only of a column that comes from one table.
func (e *sqliteEngine) describe(ctx context.Context, t *catalog.Table, schema sqliteSchema) error {
	rows, declared, err := e.open(ctx, "SELECT * FROM "+t.SQL+" LIMIT 0", nil) //nolint:rowserrcheck // none is read
	if err != nil {
		return err
	}
	rows.Close()
	t.Computed = t.Computed || schema.views[folded(t.Name)] != ""
	isUnited := t.Computed && schema.unites(t.SQL)
	t.Columns = make([]catalog.Column, len(declared))
	var doubtful []*catalog.Column
	for i, c := range declared {
		column := &t.Columns[i]
		column.Name, column.Type = c.Name(), sqliteType(c.DatabaseTypeName())
		if column.Type == (value.Type{}) || column.Type.Kind == value.Binary || isUnited {
			doubtful = append(doubtful, column)
		}
	}
	if err := e.probe(ctx, t, doubtful); err != nil {
		return err
	}
	for i := range t.Columns {
		if err := e.chooseReading(ctx, t, &t.Columns[i]); err != nil {
			return err
		}
	}
	if !schema.hasCollations && !mentionsCollation.MatchString(t.SQL) {
		return nil
	}
	for i, column := range t.Columns {
		if isUnited && (column.Type.Kind == value.Text || column.Type.Kind == value.Other) {
			t.Columns[i].Collation = catalog.UnknownCollation
		} else if t.Columns[i].Collation, err = e.collation(ctx, t, column); err != nil {
			return err
		}
	}
	return nil
}

// chooseReading has a column read by value if its type has several spellings. UUIDs are often keys, and
// are read as they are if all are in lower case, so that their indexes serve.
func (e *sqliteEngine) chooseReading(ctx context.Context, t *catalog.Table, column *catalog.Column) error {
	switch kind := column.Type.Kind; {
	case kind == value.UUID:
		isRespelled, err := e.hasValue(ctx, t, column, hasCapitals)
		if isRespelled {
			column.Read = catalog.AsValue
		}
		return err
	case kind.IsMoment() || kind == value.Time || kind == value.Boolean:
		column.Read = catalog.AsValue
	}
	return nil
}

// collation tries a column, since the catalog has no collations: in a compound SELECT, a column lends
// its own to values from elsewhere. Of those here, NOCASE merges two and RTRIM three.
func (e *sqliteEngine) collation(ctx context.Context, t *catalog.Table, column catalog.Column) (catalog.Collation, error) {
	distinct, err := texts(ctx, e, "SELECT "+sqlgen.Identifier(column.Name)+" FROM "+t.SQL+
		" WHERE 0 UNION SELECT 'a' UNION SELECT 'A' UNION SELECT 'a ' UNION SELECT 'a  '")
	switch {
	case err != nil && strings.Contains(err.Error(), "no such collation sequence"): // one that only the file's application has
		return catalog.UnknownCollation, nil
	case len(distinct) == 3:
		return catalog.Collation{SQL: "NOCASE", IsLoose: true}, err
	case len(distinct) == 2:
		return catalog.Collation{SQL: "RTRIM", IsLoose: true}, err
	}
	return catalog.Collation{}, err
}
