// Package slip finds what is valid in a rule file, but most likely not what its author meant.
package slip

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Misspellings warns of each variable that is only in a head, and so invents a value, although the
// body has one of nearly the same name.
func Misspellings(theory *logic.Theory) []string {
	var found warnings
	for _, r := range theory.Rules {
		if len(r.Body) == 0 || r.IsAxiom() {
			continue
		}
		for _, invented := range variables(r.Head, func(t logic.Term) bool { return len(t.Text) > 1 && !occurs(t, r.Body) }) {
			meant := variables([][]logic.Atom{r.Body}, func(t logic.Term) bool { return isMeant(r, invented, t) })
			if meant != nil {
				found.add(r.Position, fmt.Sprintf("%s is not in the body, so it stands for an invented value: did you mean %s?", invented.Text, meant[0].Text))
			}
		}
	}
	return found
}

// isMeant reports whether a body variable is likely to be what an invented one should have been.
// Two that stand in one atom, as in worksFor(Employee, Employer), differ on purpose.
func isMeant(r *logic.Rule, invented, t logic.Term) bool {
	if !isNearly(invented.Text, t.Text) || slices.Contains(r.Anonymous, invented) || slices.Contains(r.Anonymous, t) {
		return false
	}
	return !slices.ContainsFunc(slices.Concat(r.Head...), func(a logic.Atom) bool {
		return slices.Contains(a.Args, invented) && slices.Contains(a.Args, t)
	})
}

// isNearly reports whether two names differ only in case and underscores, or by one keystroke.
// Names that are short, start differently or end in an index, as Person2 and PersonB do, are
// often one keystroke apart on purpose.
func isNearly(a, b string) bool {
	const shortest = 4
	if unicode.ToLower(rune(a[0])) != unicode.ToLower(rune(b[0])) {
		return false
	}
	x, y := letters(a), letters(b)
	if slices.Equal(x, y) {
		return len(x) > 1 && slices.Equal(numbers(a), numbers(b))
	}
	return max(len(x), len(y)) >= shortest && !endsInIndex(a) && !endsInIndex(b) && distance(x, y) == 1
}

func letters(name string) []rune { return []rune(strings.ToLower(strings.ReplaceAll(name, "_", ""))) }

// numbers returns the runs of digits, by which X1_2 differs from X12.
func numbers(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsDigit(r) })
}

// endsInIndex reports whether a name's last word is one letter: a capital, or after an underscore.
func endsInIndex(name string) bool {
	runes := []rune(name)
	if len(runes) < 2 {
		return false
	}
	before, last := runes[len(runes)-2], runes[len(runes)-1]
	return before == '_' || unicode.IsUpper(last) && !unicode.IsUpper(before)
}

// Keywords warns of each variable of DLGP that is called NULL, True or False, in any case, or that a rule only equates.
func Keywords(theory *logic.Theory) []string {
	var found warnings
	visit := func(at logic.Position, text string, conjunctions ...[]logic.Atom) {
		isSlip := func(t logic.Term) bool { // ChaseBench's ?Null is plainly a variable
			return advice(t.Text) != "" && unicode.IsUpper(rune(t.Text[0])) && !strings.Contains(text, "?"+t.Text)
		}
		for _, t := range variables(conjunctions, isSlip) {
			found.add(at, t.Text+" starts with a capital, so it is a variable: "+advice(t.Text))
		}
	}
	for _, r := range theory.Rules {
		visit(r.Position, r.Text, r.Head...)
		visit(r.Position, r.Text, r.Body)
		if !r.IsAxiom() {
			for _, advice := range unquoted(r.Text, nil) {
				found.add(r.Position, advice)
			}
		}
	}
	for _, q := range theory.Queries {
		visit(q.Position, "", q.Branches...)
	}
	return found
}

func advice(name string) string {
	switch {
	case strings.EqualFold(name, "null"):
		return "write _ for any value, or test IS NULL in a mapping"
	case strings.EqualFold(name, "true"):
		return "write true for the value"
	case strings.EqualFold(name, "false"):
		return "write false for the value"
	}
	return ""
}

// Defaults warns of each coalesce that starts with a variable. As in SQL, it is meant to replace NULL, which no variable takes.
func Defaults(theory *logic.Theory) []string {
	var found warnings
	visit := func(at logic.Position, body []logic.Atom) {
		for _, a := range body {
			if n := coalesced(a.Predicate.Condition); n > 0 && a.Args[n-1].IsVar() {
				found.add(at, a.Args[n-1].Text+" is never NULL, so coalesce replaces nothing, and rows with NULL there are left out: "+
					"give those a rule of their own, with not, or fill the column in a mapping")
			}
		}
	}
	for _, r := range theory.Rules {
		visit(r.Position, r.Body)
	}
	for _, q := range theory.Queries {
		visit(q.Position, slices.Concat(q.Branches...))
	}
	return found
}

// coalesced returns the number of an argument with which a coalesce in the expression starts, or 0.
func coalesced(e *logic.Expression) int {
	if e == nil {
		return 0
	}
	if e.Operator == "coalesce" && len(e.Operands) > 1 && e.Operands[0].Argument > 0 {
		return e.Operands[0].Argument
	}
	for _, operand := range e.Operands {
		if n := coalesced(operand); n > 0 {
			return n
		}
	}
	return 0
}

// variables lists, once each, the variables that pass a test.
func variables(conjunctions [][]logic.Atom, passes func(logic.Term) bool) []logic.Term {
	var found []logic.Term
	for _, atoms := range conjunctions {
		for _, a := range atoms {
			for _, t := range a.Args {
				if t.IsVar() && passes(t) && !slices.Contains(found, t) {
					found = append(found, t)
				}
			}
		}
	}
	return found
}

func occurs(t logic.Term, atoms []logic.Atom) bool {
	return slices.ContainsFunc(atoms, func(a logic.Atom) bool { return slices.Contains(a.Args, t) })
}

type warnings []string

// add adds a warning, unless the statement has it already. A statement's warnings are the last few.
func (w *warnings) add(at logic.Position, text string) {
	const recent = 16
	warning := at.String() + ": " + text
	if !slices.Contains((*w)[max(0, len(*w)-recent):], warning) {
		*w = append(*w, warning)
	}
}
