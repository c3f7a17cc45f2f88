package sparqlsql

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// checkConstants refuses expressions that could only ever be errors, and so would silently filter
// out every row: ill-formed numbers, dates and booleans, and regular expressions.
func checkConstants(f *source.File, exprs []*sparql.Expr) (err error) {
	patterns := 0
	for _, e := range exprs {
		e.Walk(func(e *sparql.Expr) {
			switch {
			case err != nil:
			case e.Op == "REGEX":
				if patterns += len(e.Args[1].Term.Text); patterns > maxPatterns {
					err = f.Errorf(e.Offset, "the patterns of REGEX are together longer than the limit of %d bytes", maxPatterns)
				} else if _, problem := parseRegex(e); problem != nil {
					err = f.Errorf(e.Offset, "%w", problem)
				}
			case checkLiteral(e.Term) != nil:
				err = f.Errorf(e.Offset, "%w", checkLiteral(e.Term))
			}
		})
	}
	return err
}

func checkLiteral(t logic.Term) error {
	if t.Kind != logic.Literal || wellFormed(t) {
		return nil
	}
	return fmt.Errorf("%.40q is not a valid xsd:%s", t.Text, strings.TrimPrefix(t.Datatype, logic.XSD))
}

func wellFormed(t logic.Term) bool {
	switch kind := termtype.Of(t); {
	case isNumber(kind):
		special := rankOf(kind) >= float && oneOf("INF", "+INF", "-INF", "NaN")(t.Text)
		return special || numerals[rankOf(kind)].pattern.MatchString(t.Text)
	case isBoolean(kind):
		return oneOf("true", "false", "1", "0")(t.Text)
	case isMoment(kind):
		return momentPattern.MatchString(t.Text) && !strings.HasPrefix(t.Text, "0000") &&
			!strings.Contains(t.Text, " ") && strings.Contains(t.Text, "T") == (kind != xsdDate)
	}
	return true
}
