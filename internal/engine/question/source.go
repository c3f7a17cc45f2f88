package question

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Source says where a query is, and what its parameters are. At most one of Text, Path and SQL is set;
// with none, it is in the rule files.
type Source struct {
	Text, Path, SQL string
	// last is the newest binding. A list that never changes lets copies of a Source share it.
	last *assignment
}

type assignment struct {
	name, value string
	before      *assignment
}

// Bind returns the source with a value for a variable, whose name may have SPARQL's ? or $.
func (s Source) Bind(name, value string) Source {
	s.last = &assignment{strings.TrimLeft(name, "?$"), value, s.last}
	return s
}

// Values returns the newest value of each parameter.
func (s Source) Values() map[string]string {
	values := map[string]string{}
	for a := s.last; a != nil; a = a.before {
		if _, isNewer := values[a.name]; !isNewer {
			values[a.name] = a.value
		}
	}
	return values
}

func (s Source) parameters() []string { return slices.Sorted(maps.Keys(s.Values())) }

// Key is what two sources have in common if they differ only in their parameters' values.
type Key struct{ text, path, parameters string }

// Key returns that of a source, and whether it has parameters.
func (s Source) Key() (Key, bool) {
	return Key{s.Text, s.Path, fmt.Sprintf("%q", s.parameters())}, s.last != nil && s.SQL == ""
}
