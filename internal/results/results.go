// Package results says which table or view holds which predicate.
package results

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/logic"
)

// MaxTables is the most predicates that get a table each. PostgreSQL, as it comes, has lock slots
// for a transaction that refreshes about 700.
const MaxTables = 500

var ownName = lazy.NewRegexp(`^(facts_[0-9]+|` + plan.ViolationsView + `)$`)

// Names gives each predicate a name that needs no quoting: its local name in lower case. Where that
// is too long or would be shared, it ends in a hash of the full name, so that no name depends on
// the order of the rules. A predicate that is called just that keeps it.
func Names(predicates []logic.Predicate) map[logic.Predicate]string {
	names := make(map[logic.Predicate]string, len(predicates))
	sharers, namesakes := map[string]int{}, map[string]int{}
	for _, p := range predicates {
		names[p] = plain(p.LocalName())
		sharers[names[p]]++
		namesakes[p.Name]++
	}
	for _, p := range predicates {
		name := names[p]
		if sharers[name] > 1 && (p.Name != name || namesakes[name] > 1) || len(name) > catalog.MaxName || ownName.MatchString(name) {
			digest := sha256.Sum256(fmt.Append(nil, p.Name, "/", p.Arity))
			names[p] = withEnding(name, fmt.Sprintf("_%x", digest[:4]))
		}
	}
	return names
}

// OfSource returns what to call a source whose own name a result has.
func OfSource(name string) string { return withEnding(name, "_source") }

// withEnding cuts a name as short as its ending needs.
func withEnding(name, ending string) string {
	return strings.ToValidUTF8(name[:min(len(name), catalog.MaxName-len(ending))], "") + ending
}

func plain(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return '_'
	}, name)
	if name == "" || name[0] >= '0' && name[0] <= '9' {
		return "p_" + name
	}
	return name
}

// Separate returns a result for each predicate.
func Separate(predicates []logic.Predicate, names map[logic.Predicate]string, b *binding.Binding, outputs []datalog.Output) []plan.Result {
	of := map[logic.Predicate][]datalog.Output{}
	for _, o := range outputs {
		of[o.Predicate] = append(of[o.Predicate], o)
	}
	all := make([]plan.Result, len(predicates))
	for i, p := range predicates {
		all[i] = plan.Result{Name: names[p], Selection: plan.Selection{Outputs: of[p], Columns: columns(p, b)}}
		if p.Columns() != nil {
			all[i] = plan.WithNamedColumns(all[i])
		}
	}
	slices.SortFunc(all, func(a, b plan.Result) int { return cmp.Compare(a.Name, b.Name) })
	return all
}

// columns returns the names that the rules give, or else those of the predicate's own source, if it has one whose names will do.
func columns(p logic.Predicate, b *binding.Binding) []string {
	if names := p.Columns(); names != nil {
		return names
	}
	for _, feed := range b.Feeds(p) {
		var names []string
		for _, c := range feed.Columns {
			isName := !strings.ContainsAny(c.Name, "?()':") && len(c.Name) <= catalog.MaxName && c.Name != ""
			if isName && !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, c.Name) }) {
				names = append(names, c.Name)
			}
		}
		if len(names) == p.Arity {
			return names
		}
	}
	return plan.Numbered(p.Arity)
}

// PackedName returns the name of the result that holds all predicates of an arity.
func PackedName(arity int) string { return fmt.Sprint("facts_", arity) }

// Packed returns a result for each arity, with the predicate in its first column.
func Packed(predicates []logic.Predicate, outputs []datalog.Output) []plan.Result {
	byArity, wanted := map[int][]datalog.Output{}, lists.Set(predicates)
	for _, p := range predicates {
		byArity[p.Arity] = nil // it has a result even without an output
	}
	for _, o := range outputs {
		if wanted[o.Predicate] {
			byArity[o.Predicate.Arity] = append(byArity[o.Predicate.Arity], o)
		}
	}
	var all []plan.Result
	for _, arity := range slices.Sorted(maps.Keys(byArity)) {
		all = append(all, plan.Result{Name: PackedName(arity), Packed: true, Selection: plan.Selection{Outputs: byArity[arity], Columns: plan.Numbered(arity)}})
	}
	return all
}
