// Package columns settles what atoms with named columns mean, before anything else sees the rules.
//
// Where no rule derives a predicate, each such atom is a predicate of its own, which reads just its columns
// from the table. Where one does, all its atoms get the same columns, its layout: those that any of them
// names. So a table's other columns cost nothing, and their order does not matter.
package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Source is a table, a file or a mapping's query, whose columns are known.
type Source struct {
	// Title says what it is, for people.
	Title   string
	Columns []string
}

// Lookup returns the sources of the predicates of a name. Without a database there may be others.
type Lookup func(name string) (sources []Source, areAll bool, err error)

// Unknown is the Lookup where nothing is known of the data.
func Unknown(string) (sources []Source, areAll bool, err error) { return nil, false, nil }

// Find returns the index of the column that a name stands for, or else an error with the nearest name.
func (s Source) Find(name string) (int, error) {
	found := matches(name, s.Columns)
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, fmt.Errorf("%s may mean the column %q or %q of %s: write it in full", Quoted(name), s.Columns[found[0]], s.Columns[found[1]], s.Title)
	}
	if meant := nearest(name, s.Columns); meant != "" {
		return 0, fmt.Errorf("%s has no column %s; did you mean %s?", s.Title, Quoted(name), Quoted(meant))
	}
	const shown = 30
	var names []string
	for _, column := range s.Columns[:min(len(s.Columns), shown)] {
		names = append(names, Quoted(column))
	}
	if len(s.Columns) > shown {
		names = append(names, fmt.Sprintf("and %d more", len(s.Columns)-shown))
	}
	return 0, fmt.Errorf("%s has no column %s: it has %s", s.Title, Quoted(name), cmp.Or(strings.Join(names, ", "), "none"))
}

var betweenWords = lazy.NewRegexp(`[\s\p{Zs}-]+`)

// matches lists the columns of a name: in exact case first, else in any, else with _ for spaces and hyphens.
func matches(name string, columns []string) []int {
	if i := slices.Index(columns, name); i >= 0 {
		return []int{i}
	}
	underscored := func(name string) string { return betweenWords.ReplaceAllString(strings.ToLower(name), "_") }
	for _, form := range []func(string) string{strings.ToLower, underscored} {
		var found []int
		for i, column := range columns {
			if form(column) == form(name) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// nearest returns the column that a name is a slip for, or else the only one that it is a part of, as id is of customer_id.
func nearest(name string, columns []string) string {
	if meant := slip.Nearest(name, columns); meant != "" {
		return meant
	}
	longer := slices.DeleteFunc(slices.Clone(columns), func(column string) bool {
		return !strings.Contains(strings.ToLower(column), strings.ToLower(name))
	})
	if len(longer) == 1 {
		return longer[0]
	}
	return ""
}

var plainName = lazy.NewRegexp(`^[\pL\p{Nd}_]+$`)

// Quoted returns a column's name as a rule writes it.
func Quoted(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return wording.Printable(fmt.Sprintf("%q", name))
}

// PredicateName returns what a rule writes before the braces, where a schema needs no angle brackets.
func PredicateName(p logic.Predicate) string {
	return strings.TrimSuffix(logic.Atom{Predicate: p.WithColumns()}.String(), "{}")
}

// Identity returns text that tells p from the other predicates of its arity, for the name of a helper.
// Its name alone does not: each set of a table's columns is a predicate.
func Identity(p logic.Predicate) string {
	if names := p.Columns(); names != nil {
		return fmt.Sprintf("%s%q", p.Name, names)
	}
	return p.Name
}
