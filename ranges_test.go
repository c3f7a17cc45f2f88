package rewritesql_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
)

// someValues stands for all data values. The ranges below tell 0, 1 and 2 apart, and count to two. So two
// each will do of the integers on either side, of the strings, and of all else.
var someValues = []string{`"0"^^xsd:integer`, `"1"^^xsd:integer`, `"2"^^xsd:integer`, `"-2"^^xsd:integer`, `"-1"^^xsd:integer`,
	`"3"^^xsd:integer`, `"4"^^xsd:integer`, `"x"`, `"y"`, `"0.5"^^xsd:decimal`, `"1"^^xsd:double`}

// valueSet has a bit for each of someValues.
type valueSet uint

const (
	allValues  valueSet = 1<<11 - 1
	integers   valueSet = 1<<7 - 1
	belowZero  valueSet = 0b11 << 3
	someString valueSet = 0b11 << 7
)

func randomRange(d chasetest.Dice, depth int) (string, valueSet) {
	n := d.Roll(3)
	below := belowZero | (1<<n - 1)
	switch d.Roll(5 + 3*min(depth, 1)) {
	case 0:
		return "xsd:integer", integers
	case 1:
		return fmt.Sprintf("DatatypeRestriction(xsd:integer xsd:minInclusive %s)", someValues[n]), integers &^ below
	case 2:
		return fmt.Sprintf("DatatypeRestriction(xsd:integer xsd:maxInclusive %s)", someValues[n]), below | 1<<n
	case 3:
		other := d.Roll(3)
		return fmt.Sprintf(`DataOneOf(%s "0%d"^^xsd:int)`, someValues[n], other), 1<<n | 1<<other
	case 4:
		return "xsd:string", someString
	case 5:
		text, values := randomRange(d, depth-1)
		return "DataComplementOf(" + text + ")", allValues &^ values
	}
	left, some := randomRange(d, depth-1)
	right, others := randomRange(d, depth-1)
	if d.OneIn(2) {
		return "DataUnionOf(" + left + " " + right + ")", some | others
	}
	return "DataIntersectionOf(" + left + " " + right + ")", some & others
}

// individual is one way for :a to be: in some of three classes, and with some values of :p.
type individual struct {
	classes int
	values  valueSet
}

// statement is a class or an axiom, and what it means.
type statement struct {
	text  string
	holds func(individual) bool
}

func namedClass(n int) statement {
	return statement{fmt.Sprint(":C", n), func(a individual) bool { return a.classes>>n&1 == 1 }}
}

func randomRestriction(d chasetest.Dice) statement {
	text, values := randomRange(d, 1)
	count := func(a individual) int { return bits.OnesCount(uint(a.values & values)) }
	switch n := d.Roll(3); d.Roll(8) {
	case 0, 1:
		return statement{"DataAllValuesFrom(:p " + text + ")", func(a individual) bool { return a.values&^values == 0 }}
	case 2:
		return statement{"DataHasValue(:p " + someValues[n] + ")", func(a individual) bool { return a.values>>n&1 == 1 }}
	case 3:
		return statement{"DataMaxCardinality(1 :p " + text + ")", func(a individual) bool { return count(a) <= 1 }}
	case 4:
		return statement{"DataMinCardinality(2 :p " + text + ")", func(a individual) bool { return count(a) >= 2 }}
	}
	return statement{"DataSomeValuesFrom(:p " + text + ")", func(a individual) bool { return count(a) > 0 }}
}

func randomAxiom(d chasetest.Dice) statement {
	sub, super := namedClass(d.Roll(2)), randomRestriction(d)
	switch d.Roll(10) {
	case 0:
		return statement{"FunctionalDataProperty(:p)", func(a individual) bool { return bits.OnesCount(uint(a.values)) <= 1 }}
	case 1:
		text, values := randomRange(d, 1)
		return statement{"DataPropertyRange(:p " + text + ")", func(a individual) bool { return a.values&^values == 0 }}
	case 2:
		n := d.Roll(len(someValues))
		return statement{"DataPropertyAssertion(:p :a " + someValues[n] + ")", func(a individual) bool { return a.values>>n&1 == 1 }}
	case 3:
		n := d.Roll(3)
		return statement{"NegativeDataPropertyAssertion(:p :a " + someValues[n] + ")", func(a individual) bool { return a.values>>n&1 == 0 }}
	case 4, 5, 6:
		sub, super = super, namedClass(1+d.Roll(2))
	}
	return statement{"SubClassOf(" + sub.text + " " + super.text + ")", func(a individual) bool { return !sub.holds(a) || super.holds(a) }}
}

// inAllModels returns what holds of :a in every model, and whether there is any.
func inAllModels(axioms []statement) (certain individual, isConsistent bool) {
	certain = individual{0b111, allValues}
	for values := range allValues + 1 {
		for classes := 1; classes < 8; classes += 2 {
			a := individual{classes, values}
			if !slices.ContainsFunc(axioms, func(s statement) bool { return !s.holds(a) }) {
				certain, isConsistent = individual{certain.classes & classes, certain.values & values}, true
			}
		}
	}
	return certain, isConsistent
}

// Random axioms about a data property must entail just what holds in all their models, and each fact must have a proof.
func TestDataRangesAgreeWithAllModels(t *testing.T) {
	emptied := emptiedSQLite(t)
	chasetest.Check(t, 30, func(t *rapid.T) {
		axioms := chasetest.Several(chasetest.Dice{T: t}, 3, 6, randomAxiom)
		text := "Prefix(:=<e:>) Ontology(Declaration(DataProperty(:p)) ClassAssertion(:C0 :a)\n"
		for _, a := range axioms {
			text += a.text + "\n"
		}
		t.Log(text)
		r := strictReasoner(t, emptied(t), text+")")
		certain, isConsistent := inAllModels(axioms)

		var got individual
		for fact, err := range r.Facts(t.Context()) {
			if _, isInconsistent := errors.AsType[*rewritesql.InconsistentError](err); isInconsistent && !isConsistent {
				_, err = r.WhyInconsistent(t.Context())
				mustSucceed(t, err)
				return
			}
			mustSucceed(t, err)
			if len(fact.Args) == 2 {
				got.values |= 1 << indexOfValue(fact.Args[1].Text, fact.Args[1].Datatype)
			} else {
				got.classes |= 1 << (fact.Predicate.Name[len("e:C")] - '0')
			}
			_, err = r.Why(t.Context(), fact.String())
			mustSucceed(t, err)
		}
		if !isConsistent || got != certain {
			t.Fatalf("got %b, want %b, which is consistent: %v", got, certain, isConsistent)
		}
	})
}

func indexOfValue(text, datatype string) int {
	if strings.HasSuffix(datatype, "#int") {
		text = text[1:]
	}
	if strings.HasSuffix(datatype, "#double") {
		return len(someValues) - 1
	}
	return slices.IndexFunc(someValues, func(literal string) bool { return strings.HasPrefix(literal, `"`+text+`"`) })
}

func strictReasoner(t *rapid.T, handle *sql.DB, ontology string) *rewritesql.Reasoner {
	rules, err := rewritesql.ParseRules("test.ofn", ontology)
	mustSucceed(t, err)
	db, err := rewritesql.Wrap(handle)
	mustSucceed(t, err)
	r, err := rewritesql.Prepare(t.Context(), rules, db, rewritesql.Options{})
	mustSucceed(t, err)
	return r
}

func mustSucceed(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
