package chasebench

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// makePrintable renames, in place, the few variables of a statement that would not print as distinct
// DLGP variables: ?a-b, and ?V_id beside ?id, which prints as V_id. All others keep their names,
// which become the headers of a query's result.
func makePrintable(head, body []logic.Atom) {
	var doubtful, ordinary []*logic.Term
	for _, atoms := range [...][]logic.Atom{head, body} {
		for _, a := range atoms {
			for i, t := range a.Args {
				switch {
				case !t.IsVar():
				case strings.HasPrefix(t.Text, "V_") || strings.Contains(t.Text, "-"):
					doubtful = append(doubtful, &a.Args[i])
				default:
					ordinary = append(ordinary, &a.Args[i])
				}
			}
		}
	}
	if len(doubtful) == 0 {
		return
	}
	printed, renamed := map[string]bool{}, map[string]logic.Term{}
	for _, t := range ordinary {
		printed[t.String()] = true
	}
	suffix := 1
	for _, t := range doubtful {
		fresh, known := renamed[t.Text]
		if !known {
			stem := strings.ReplaceAll(t.Text, "-", "_")
			for fresh = logic.Var(stem); printed[fresh.String()]; {
				suffix++
				fresh = logic.Var(stem + "_" + strconv.Itoa(suffix))
			}
			renamed[t.Text], printed[fresh.String()] = fresh, true
		}
		*t = fresh
	}
}
