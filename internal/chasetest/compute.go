package chasetest

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Numbers are computed as exact fractions. Only a quotient is rounded, to 15 digits.

func numberOf(t logic.Term) (*big.Rat, bool) { return new(big.Rat).SetString(t.Text) }

func numberTerm(n *big.Rat) logic.Term {
	if n.IsInt() {
		return logic.Typed(n.Num().String(), logic.XSD+"integer")
	}
	digits, _ := n.FloatPrec()
	return logic.Typed(n.FloatString(digits), logic.XSD+"decimal")
}

// Plain returns a number without the zeros that a database may put at the end of it, and any other term as it is.
func Plain(t logic.Term) logic.Term {
	if n, isNumber := numberOf(t); isNumber && strings.Contains(t.Text, ".") {
		return numberTerm(n)
	}
	return t
}

func quotient(a, b *big.Rat) logic.Term {
	f, _ := new(big.Rat).Quo(a, b).Float64()
	rounded, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', 14, 64))
	return numberTerm(rounded)
}

func compare(a, b logic.Term) int {
	x, isNumber := numberOf(a)
	if y, alsoNumber := numberOf(b); isNumber && alsoNumber {
		return x.Cmp(y)
	}
	return strings.Compare(a.Text, b.Text)
}

// holds tests a condition. One that computes a variable adds that to the match.
func holds(a logic.Atom, found match) bool {
	e, args := a.Predicate.Condition, found.of(a.Args)
	if at, computed := atoms.Assigned(e); at > 0 && args[at-1].IsVar() {
		v, hasValue := evaluate(computed, args)
		found[args[at-1]] = v
		return hasValue
	}
	left, hasLeft := evaluate(e.Operands[0], args)
	right, hasRight := evaluate(e.Operands[1], args)
	sign := [...]string{"<", "=", ">"}[compare(left, right)+1]
	if e.Operator == "!=" {
		return hasLeft && hasRight && sign != "="
	}
	return hasLeft && hasRight && strings.Contains(e.Operator, sign)
}

func evaluate(e *logic.Expression, args []logic.Term) (_ logic.Term, hasValue bool) {
	switch {
	case e.Argument > 0:
		return args[e.Argument-1], true
	case e.Operator == "":
		return e.Constant, true
	}
	var operands []logic.Term
	for _, operand := range e.Operands {
		v, hasValue := evaluate(operand, args)
		if !hasValue {
			return logic.Term{}, false
		}
		operands = append(operands, v)
	}
	x, _ := numberOf(operands[0])
	y, _ := numberOf(operands[len(operands)-1])
	switch e.Operator {
	case "+":
		return numberTerm(x.Add(x, y)), true
	case "-":
		return numberTerm(x.Sub(x, y)), true
	case "*":
		return numberTerm(x.Mul(x, y)), true
	case "/":
		if y.Sign() == 0 {
			return logic.Term{}, false
		}
		return quotient(x, y), true
	case "abs":
		return numberTerm(x.Abs(x)), true
	case "lcase":
		return logic.Typed(strings.ToLower(operands[0].Text), ""), true
	case "strlen":
		return numberTerm(big.NewRat(int64(len(operands[0].Text)), 1)), true
	}
	panic("chasetest: cannot compute " + e.Operator)
}

// aggregated returns the rows that a rule with aggregates gives for the matches of its body.
func aggregated(r *logic.Rule, matches []match) [][]logic.Term {
	head := r.Head[0][0].Args
	group := slices.Clone(head)
	for _, a := range r.Aggregates {
		group[a.Argument] = logic.Term{Kind: logic.Literal}
	}
	groups := map[string][]match{}
	if !slices.ContainsFunc(group, logic.Term.IsVar) {
		groups[Key(logic.Atom{Args: group})] = nil
	}
	for _, found := range matches {
		if key := Key(logic.Atom{Args: found.of(group)}); !slices.ContainsFunc(found.of(head), isSkolem) {
			groups[key] = append(groups[key], found)
		}
	}
	var rows [][]logic.Term
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		row := slices.Clone(head)
		if members := groups[key]; members != nil {
			row = members[0].of(head)
		}
		for _, a := range r.Aggregates {
			row[a.Argument] = fold(a.Function, head[a.Argument], groups[key])
		}
		if !slices.Contains(row, Null()) {
			rows = append(rows, row)
		}
	}
	return rows
}

// fold aggregates the values of a term in the matches of one group. It returns Null if that gives no value.
func fold(f logic.AggregateFunction, t logic.Term, matches []match) logic.Term {
	var values []logic.Term
	for _, found := range matches {
		hasInvented := slices.ContainsFunc(slices.Collect(maps.Values(found)), isSkolem)
		if f != logic.Sum && f != logic.Avg || !hasInvented {
			values = append(values, found.of([]logic.Term{t})...)
		}
	}
	slices.SortFunc(values, compare)
	switch {
	case f == logic.Count:
		distinct := slices.CompactFunc(values, func(a, b logic.Term) bool { return compare(a, b) == 0 })
		return logic.Typed(fmt.Sprint(len(distinct)), logic.XSD+"integer")
	case values == nil:
		return Null()
	case f == logic.Min:
		return values[0]
	case f == logic.Max:
		return values[len(values)-1]
	}
	sum := new(big.Rat)
	for _, v := range values {
		n, _ := numberOf(v)
		sum.Add(sum, n)
	}
	if f == logic.Avg {
		return quotient(sum, big.NewRat(int64(len(values)), 1))
	}
	return numberTerm(sum)
}
