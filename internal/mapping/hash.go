package mapping

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// Hash identifies what assertions say, whatever their files, places and order. The history stores it,
// so it must stay the same from release to release.
func Hash(assertions []Assertion) string {
	lines := make([]string, len(assertions))
	for i, a := range assertions {
		parts := []string{a.Table.key(), a.Parent.key(), a.Predicate.key(), a.Graph.key()}
		for _, join := range a.Joins {
			parts = append(parts, join.Child.key(), join.Parent.key())
		}
		for _, arg := range a.Args {
			parts = append(parts, arg.key())
		}
		lines[i] = strings.Join(parts, ";")
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
}

func (t *Table) key() string {
	if t == nil {
		return ""
	}
	key := fmt.Sprintf("%q", t.Query)
	for _, part := range t.Name {
		key += part.key()
	}
	return key
}

func (id Identifier) key() string { return fmt.Sprintf("%q %t", id.Name, id.Delimited) }

func (t *Term) key() string {
	if t == nil {
		return ""
	}
	key := fmt.Sprintf("%d %t %q %q %q %t", t.Kind, t.Template, t.Datatype, t.Language, t.Base, t.OfParent)
	for _, part := range t.Parts {
		key += fmt.Sprintf(" %q %s", part.Text, part.Column.key())
	}
	return key
}
