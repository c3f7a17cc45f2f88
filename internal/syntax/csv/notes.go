package csv

import (
	"fmt"

	"github.com/rewritesql/rewrite-sql/logic"
)

// notes collects what the user should know about how a file was read.
type notes struct {
	path  string
	texts []string
}

// add makes a note about a line, or about the whole file if the line is 0.
func (n *notes) add(line int, format string, args ...any) {
	n.texts = append(n.texts, logic.Position{File: n.path, Line: line}.String()+": "+fmt.Sprintf(format, args...))
}

// addTally makes one note of all occurrences, if any. The format takes their number and the noun.
func (n *notes) addTally(t tally, format, noun string) {
	if t.count > 1 {
		format += " (the first is here)"
	}
	if t.count > 0 {
		n.add(t.line, format, plural(t.count, noun))
	}
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}
