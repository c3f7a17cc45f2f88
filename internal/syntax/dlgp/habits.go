package dlgp

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// sqlWords has what to write for the words with which SQL goes on after a value or a condition.
var sqlWords = map[string]string{
	"and":     "write a comma for and",
	"or":      "write | for or, as in p(X), (X < 1 | X > 9)",
	"in":      "write (X = 1 | X = 2) for X in (1, 2)",
	"between": "write 1 <= X, X <= 9 for X between 1 and 9",
	"like":    `write strstarts(X, "a") = true for like, or use strends, contains or regex`,
	"is":      "a variable is never NULL: to find the rows where a column is, derive a predicate that has it, and negate that",
}

// expectedAfterValue is Expected for a place where one who knows SQL may have gone on in that.
func (p *parser) expectedAfterValue(what string) {
	start, failed := p.Skip(), p.Err != nil
	word := strings.ToLower(p.Word())
	if word == "not" {
		p.Skip()
		word = strings.ToLower(p.Word())
	}
	if advice := sqlWords[word]; advice != "" {
		p.Failf(start, "%s", advice)
	} else if !failed {
		p.Offset = start
		p.Expected(what)
	}
}

// quotedTable matches the start of an atom whose table or schema is quoted as in SQL.
var quotedTable = lazy.NewRegexp(`^((\w+|"[^"\n]+")\.)?(\w+|"[^"\n]+")[({]`)

var bareDate = lazy.NewRegexp(`^\d{4}-(0[1-9]|1[0-2])-[0-3]\d\b`)

// refuseBareDate fails if a date without quotes comes next, which would be read as two subtractions.
func (p *parser) refuseBareDate() {
	rest := p.Rest()
	if len(rest) > len("2024-") && rest[len("2024")] == '-' && bareDate.MatchString(rest) {
		p.Failf(p.Offset, "a date needs quotes: %q", bareDate.FindString(rest))
	}
}
