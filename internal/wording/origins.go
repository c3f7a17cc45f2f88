package wording

import (
	"fmt"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Origins returns a line for each of the first few written statements that some rules were derived
// from, and counts the others. A query is only named, since its constants may be parameters.
func Origins(rules []*logic.Rule) []string {
	const listed = 3
	var lines []string
	type statement struct {
		at   logic.Position
		text string
	}
	seen := map[statement]bool{}
	for _, r := range rules {
		for _, origin := range r.Origins() {
			s := statement{origin.Position, origin.Text}
			isQuery := s.text == "" && len(origin.Body) > 0
			if s.text == "" && !isQuery || s.at.File == "" || seen[s] {
				continue
			}
			seen[s] = true
			switch {
			case len(lines) == listed:
			case isQuery:
				lines = append(lines, Printable("the query"+Apart+s.at.String()))
			default:
				lines = append(lines, Printable(origin.Quote()+Apart+s.at.String()))
			}
		}
	}
	if len(seen) > listed {
		lines = append(lines, fmt.Sprintf("and %d more", len(seen)-listed))
	}
	return lines
}
