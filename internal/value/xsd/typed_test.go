package xsd_test

import (
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/valuetest"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

func TestMain(m *testing.M) { valuetest.Main(m) }

func TestTypedArithmetic(t *testing.T) {
	kinds := map[string]value.Kind{"int": value.Integer, "big": value.BigInt, "dec": value.Decimal, "real": value.Real, "dbl": value.Double}
	for _, db := range valuetest.Databases(t) {
		f := &xsd.Functions{Engine: db.Engine}
		operand := func(text string) xsd.Number {
			kind, spelling, _ := strings.Cut(text, ":")
			return f.Operand(db.Constant(spelling, kinds[kind]))
		}
		for expression, want := range map[string]string{
			"int:2147483647 + int:1":                        "big:2147483648",
			"big:9007199254740993 - int:2":                  "big:9007199254740991",
			"big:9223372036854775807 + int:1":               "an error",
			"big:4294967296 * big:4294967296":               "an error",
			"int:7 / int:2":                                 "dec:3.5",
			"int:6 / int:2":                                 "dec:3",
			"int:1 / int:3":                                 "dec:0.333333333333333",
			"int:1 / int:0":                                 "dec:",
			"dec:0.1 + dec:0.2":                             "dec:0.3",
			"dec:1000000.1 - int:1000000":                   "dec:0.1",
			"dec:19.99 * int:3 * dec:0.00005":               "dec:0.0029985",
			"dec:9007199254740993 + int:2":                  "dec:9007199254740995",
			"dbl:0.1 + dec:0.2":                             "dbl:0.30000000000000004",
			"real:0.1 * int:3":                              "dbl:0.30000000000000004",
			"dbl:1 / dbl:0":                                 "dbl:",
			"dbl:1" + strings.Repeat("0", 308) + " * int:9": "an error",
		} {
			words := strings.Fields(expression)
			n := operand(words[0])
			for i := 1; i < len(words); i += 2 {
				n = f.Arithmetic(n, words[i], operand(words[i+1]))
			}
			result := f.Result(n)
			got, err := db.Value(db.Engine.Text(result))
			kind, spelling, _ := strings.Cut(want, ":")
			if isRight := got == spelling && result.Type.Kind == kinds[kind] && err == nil; !isRight && (err == nil || want != "an error") {
				t.Errorf("%s: %.60s is the %s %q (%v), want %s", db.Name, expression, result.Type.Label(), got, err, want)
			}
		}
	}
}
