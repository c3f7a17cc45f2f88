package input

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// refuseUnevaluated names what can be read, but not evaluated.
func refuseUnevaluated(theory *logic.Theory) error {
	rules := slices.Clip(theory.Rules)
	for _, q := range theory.Queries {
		rules = append(rules, &logic.Rule{Body: slices.Concat(q.Branches...), Aggregates: q.Aggregates, Position: q.Position})
	}
	for _, r := range rules {
		if r.Aggregates != nil {
			return source.Errorf(r.Position, "aggregates are not supported")
		}
	}
	return nil
}
