package binding

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Literals returns the constants that mappings state, and the types that they give to columns, both sorted.
func (b *Binding) Literals() (constants []logic.Term, types []string) {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	for _, feeds := range b.feeds {
		for _, feed := range feeds {
			for i, t := range feed.Args {
				if t.IsVar() {
					types = append(types, feed.termType(i))
				} else {
					constants = append(constants, t)
				}
			}
		}
	}
	slices.SortFunc(constants, func(a, b logic.Term) int {
		return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.Datatype, b.Datatype))
	})
	slices.Sort(types)
	return constants, slices.Compact(types)
}
