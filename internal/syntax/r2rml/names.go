package r2rml

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
)

// identifier matches an SQL identifier at the start of a text. Mappings written for MySQL delimit
// with backquotes.
var identifier = lazy.NewRegexp("^(?:" + `[\pL_][\pL\pM\pN_$]*|"(?:[^"\x00]|"")+"|` + "`(?:[^`\\x00]|``)+`)")

func cutIdentifier(text string) (id mapping.Identifier, rest string) {
	written := identifier.FindString(text)
	if written == "" || written[0] != '"' && written[0] != '`' {
		return mapping.Identifier{Name: written}, text[len(written):]
	}
	quote := written[:1]
	name := strings.ReplaceAll(written[1:len(written)-1], quote+quote, quote)
	return mapping.Identifier{Name: name, Delimited: true}, text[len(written):]
}

// Column reads the name of a column as SQL writes it, with no table before it.
func Column(text string) (mapping.Identifier, error) {
	column, rest := cutIdentifier(text)
	if column.Name == "" || rest != "" {
		return column, fmt.Errorf("%.80q is not a column name: leave out the table, and put an unusual name in double quotes", text)
	}
	return column, nil
}

// QualifiedName reads the name of a table, perhaps after its catalog and schema.
func QualifiedName(text string) ([]mapping.Identifier, error) {
	const mostParts = 3
	var name []mapping.Identifier
	for rest, more := text, true; more && len(name) < mostParts; rest, more = strings.CutPrefix(rest, ".") {
		var part mapping.Identifier
		part, rest = cutIdentifier(rest)
		if part.Name == "" {
			break
		}
		name = append(name, part)
		if rest == "" {
			return name, nil
		}
	}
	return nil, fmt.Errorf("%.80q is not a table name: put an unusual name in double quotes", text)
}

// template splits a string template into text and columns.
func template(text string) ([]mapping.Part, error) {
	var parts []mapping.Part
	var pending strings.Builder
	inBraces := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			if i++; i == len(text) || strings.IndexByte(`{}\`, text[i]) < 0 {
				return nil, errors.New("a backslash can escape only a brace or a backslash")
			}
			pending.WriteByte(text[i])
		case c == '{' && !inBraces:
			if pending.Len() > 0 {
				parts = append(parts, mapping.Part{Text: pending.String()})
			}
			pending.Reset()
			inBraces = true
		case c == '}' && inBraces:
			column, err := Column(pending.String())
			if err != nil {
				return nil, err
			}
			parts = append(parts, mapping.Part{Column: column})
			pending.Reset()
			inBraces = false
		case c == '{' || c == '}':
			return nil, fmt.Errorf("this %q needs a partner, or a backslash before it", c)
		default:
			pending.WriteByte(c)
		}
	}
	if inBraces {
		return nil, errors.New("a '{' is never closed")
	}
	if pending.Len() > 0 || len(parts) == 0 {
		parts = append(parts, mapping.Part{Text: pending.String()})
	}
	return parts, nil
}
