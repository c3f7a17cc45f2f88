package obda

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/r2rml"
)

// column reads a column in braces. The first versions of Ontop wrote a $ before its name.
func (t *target) column() (mapping.Identifier, error) {
	start := t.Offset
	name, _, closed := strings.Cut(t.File.Text[start+1:], "}")
	if !closed || strings.ContainsAny(name, "{\n") {
		return mapping.Identifier{}, t.File.Errorf(start, "this '{' is never closed")
	}
	t.Offset += len("{}") + len(name)
	column, err := t.resolve(strings.TrimPrefix(strings.TrimSpace(name), "$"))
	if err != nil {
		return column, t.File.Errorf(start, "%w", err)
	}
	return column, nil
}

var dollarName = lazy.NewRegexp(`^\$[\pL\pN_]*`)

// dollarColumn reads a column as the first versions of Ontop wrote it: $name.
func (t *target) dollarColumn() (mapping.Identifier, error) {
	written := dollarName.FindString(t.Rest())
	column, err := r2rml.Column(written[1:])
	if err != nil {
		return column, t.File.Errorf(t.Offset, "%w", err)
	}
	t.Offset += len(written)
	return column, nil
}

// resolve returns what the source's result calls a column. Unlike in R2RML, its table may come
// before it, and an unusual name needs no quotes.
func (t *target) resolve(written string) (mapping.Identifier, error) {
	path, err := r2rml.QualifiedName(written)
	switch {
	case err != nil && written != "" && !strings.Contains(written, `"`):
		return mapping.Identifier{Name: written, Delimited: true}, nil
	case err != nil || len(path) == 1:
		return r2rml.Column(written)
	}
	table, column := path[len(path)-2], path[len(path)-1]
	for _, s := range t.selected {
		if strings.EqualFold(s.Table, table.Name) && strings.EqualFold(s.Column, column.Name) {
			return s.Name, nil
		}
	}
	for _, s := range t.selected {
		if strings.EqualFold(s.Name.Name, column.Name) {
			return column, fmt.Errorf("the source selects %s.%s, but not %s", s.Table, s.Column, written)
		}
	}
	return column, nil
}
