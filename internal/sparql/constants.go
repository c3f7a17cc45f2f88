package sparql

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxPatterns bounds the bytes of a query's regular expressions, since a class such as \pL is spelled out.
const maxPatterns = 10_000

var pendingFunctions = strings.Fields("IRI BNODE STRDT STRLANG UUID STRUUID REPLACE ENCODE_FOR_URI RAND NOW TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512")

// checkConstants refuses expressions that could only ever be errors, and so would silently filter
// out every row: ill-formed numbers, dates and booleans, and regular expressions.
func checkConstants(f *source.File, exprs []*syntax.Expr) (err error) {
	patterns := 0
	check := func(e *syntax.Expr) error {
		op := string(e.Op)
		isCast := value.RankOf(op) > 0 && slices.Contains([]string{"integer", "decimal", "float", "double"}, strings.TrimPrefix(op, logic.XSD)) || op == termtype.String || op == xsdBoolean
		if slices.Contains(pendingFunctions, op) || strings.Contains(op, ":") && (!isCast || len(e.Args) != 1) {
			return fmt.Errorf("the function %s is not supported", op)
		}
		if e.Op != "REGEX" {
			return checkLiteral(e.Term)
		}
		patterns += len(e.Args[1].Term.Text)
		if patterns > maxPatterns {
			return fmt.Errorf("the patterns of REGEX are together longer than the limit of %d bytes", maxPatterns)
		}
		_, err := regexOf(e)
		return err
	}
	for _, e := range exprs {
		e.Walk(func(e *syntax.Expr) {
			if err != nil {
				return
			}
			if problem := check(e); problem != nil {
				err = f.Errorf(e.Offset, "%w", problem)
			}
		})
	}
	return err
}

// regexOf reads the pattern and the flags of a call of REGEX.
func regexOf(call *syntax.Expr) (xsd.Regex, error) {
	var texts [2]string
	for i, arg := range call.Args[1:] {
		if arg.Op != "" || arg.Term.IsVar() || termtype.Of(arg.Term) != termtype.String {
			return nil, errors.New("REGEX is supported only with constant strings as its pattern and flags")
		}
		texts[i] = arg.Term.Text
	}
	return xsd.ParseRegex(texts[0], texts[1])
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
		return value.RankOf(kind).Has(t.Text)
	case isBoolean(kind):
		_, ok := value.ParseBoolean(t.Text)
		return ok
	case isMoment(kind):
		return value.IsMoment(t.Text, kind != xsdDate)
	}
	return true
}
