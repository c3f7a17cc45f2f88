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
	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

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
