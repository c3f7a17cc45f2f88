package binding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// spacedNames finds the tables or files whose names no predicate can have, such as "Order Details",
// by the name with underscores in their place. It is keyed in lower case.
type spacedNames map[string][]string

// betweenWords matches what stands between the words of a name. An IRI has %20 for a space.
var betweenWords = lazy.NewRegexp(`(?:[\s\p{Zs}-]|%20)+`)

func underscored(name string) string {
	return strings.ToLower(betweenWords.ReplaceAllString(name, "_"))
}

func (s spacedNames) add(name string) {
	if key := underscored(name); key != strings.ToLower(name) && !slices.Contains(s[key], name) {
		s[key] = append(s[key], name)
	}
}

// find returns the name that a predicate's stands for, or nothing.
func (s spacedNames) find(name string) (string, error) {
	if len(s) == 0 {
		return "", nil
	}
	switch found := s[underscored(name)]; len(found) {
	case 0:
		return "", nil
	case 1:
		return found[0], nil
	default:
		return "", fmt.Errorf("%s may mean %q or %q: choose one in a mapping file (--map)", name, found[0], found[1])
	}
}
