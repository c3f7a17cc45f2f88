package atoms

import "github.com/rewritesql/rewrite-sql/logic"

// GapAt returns a gap at a rule that quotes it, and says why it is not used in full.
func GapAt(r *logic.Rule, why string) logic.Gap {
	switch {
	case r.Text != "":
		return logic.Gap{Position: r.Position, Quote: r.Quote(), Reason: r.Quote() + " " + why}
	case r.Label != "":
		return logic.Gap{Position: r.Position, Reason: "[" + r.Label + "] " + why}
	}
	return logic.Gap{Position: r.Position, Reason: why}
}
