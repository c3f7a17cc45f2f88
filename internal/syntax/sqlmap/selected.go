package sqlmap

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/mapping"
)

// Selected is an item of a select list that names its table: Table.Column, perhaps with an alias.
type Selected struct {
	Table, Column string
	// Name is what the query's result calls it.
	Name mapping.Identifier
}

// NameSelected returns those items of a checked query's select list that name their table. Where
// one has the name of another, as in SELECT a.id, b.id, the query that is returned calls it "a.id".
func NameSelected(query string) (string, []Selected) {
	items := selectList(query)
	uses := map[string]int{}
	for _, item := range items {
		uses[strings.ToLower(identifier(item[len(item)-1]).Name)]++
	}
	var selected []Selected
	for _, item := range slices.Backward(items) { // so that an alias moves no offset that is still needed
		dot := lastDotOfPath(item)
		if dot < 0 {
			continue
		}
		last, alias := item[len(item)-1], item[dot+2:]
		s := Selected{Table: identifier(item[dot-1]).Name, Column: identifier(item[dot+1]).Name, Name: identifier(last)}
		isExpression := !last.isName() || len(alias) > 2 || len(alias) == 2 && !alias[0].is("as")
		if isExpression {
			continue
		}
		if len(alias) == 0 && uses[strings.ToLower(s.Column)] > 1 {
			s.Name = mapping.Identifier{Name: s.Table + "." + s.Column, Delimited: true}
			end := last.offset + len(last.text)
			query = query[:end] + ` AS "` + strings.ReplaceAll(s.Name.Name, `"`, `""`) + `"` + query[end:]
		}
		selected = append(selected, s)
	}
	return query, selected
}

// selectList returns the solid tokens of each item of the first SELECT that is not in brackets.
func selectList(query string) [][]token {
	var items [][]token
	var item []token
	depth, started := 0, false
	for t := range tokens(query) {
		switch t.text {
		case "(", "[":
			depth++
		case ")", "]":
			depth--
		}
		switch {
		case t.isBlank(), item == nil && (t.is("distinct") || t.is("all")):
		case !started:
			started = depth == 0 && t.is("select")
		case depth > 0 || t.text != "," && !t.is("from"):
			item = append(item, t)
		case item == nil:
			return items
		case t.text == ",":
			items, item = append(items, item), nil
		default:
			return append(items, item)
		}
	}
	return items
}

// lastDotOfPath returns the index of the last dot in the schema.table.column that starts an item, or -1.
func lastDotOfPath(item []token) int {
	last := -1
	for i := 1; i+1 < len(item) && item[i-1].isName() && item[i].text == "." && item[i+1].isName(); i += 2 {
		last = i
	}
	return last
}

func (t token) isName() bool { return t.kind == quotedName || t.kind == word && !isDigit(t.text[0]) }

func identifier(t token) mapping.Identifier {
	if t.kind == quotedName {
		return mapping.Identifier{Name: unquote(t.text), Delimited: true}
	}
	return mapping.Identifier{Name: t.text}
}
