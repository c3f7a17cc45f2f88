package proof

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// String returns the row's atom in DLGP, with NULL where it has no value.
func (r Row) String() string { return atomText(r.Atom) }

// headline says what an entry concludes.
func (e *entry) headline() string {
	switch {
	case e.Warning:
		return "warning"
	case e.Contradiction:
		return "contradiction"
	case len(e.Facts) == 0:
		return "a condition of the axiom"
	}
	return strings.Join(e.Facts, ", ")
}

// origin says where an entry comes from, if it rests on no other.
func (e *entry) origin() (text string, isLeaf bool) {
	switch e.Kind {
	case kindRow:
		return e.Source, true
	case kindStated:
		return "stated in " + e.Rule.position(), true
	case kindCondition:
		return "holds", true
	case kindAbsent:
		return notFound, true
	case kindMatch:
		if e.Times == 1 {
			return "1 match", true
		}
		return fmt.Sprintf("%d matches", e.Times), true
	case kindAssumption:
		return fmt.Sprintf("assumed in case %d", e.Case), true
	case kindRule, kindCases, kindAggregate, kindEquality:
	}
	return "", false
}

// details says, a line at a time, how an entry follows from its premises.
func (e *entry) details() []string {
	var lines []string
	switch {
	case e.Kind == kindEquality:
		lines = append(lines, "by putting equals for equals")
	case e.Rule == nil:
	case e.Kind == kindCases:
		lines = append(lines, "in every case of "+e.Rule.rule())
	case e.Contradiction || e.Warning:
		lines = append(lines, "violates "+e.Rule.rule())
	default:
		lines = append(lines, "by "+e.Rule.rule())
	}
	if len(e.named) > 0 {
		pairs := make([]string, len(e.named))
		for i, b := range e.named {
			pairs[i] = b.Variable + " = " + b.Value
		}
		lines = append(lines, "with "+strings.Join(pairs, ", "))
	}
	if e.More > 0 {
		lines = append(lines, fmt.Sprintf("over these matches, and %d more", e.More))
	}
	return append(lines, e.notes()...)
}

func (g grounds) notes() []string {
	var lines []string
	for _, c := range g.AlsoUses {
		lines = append(lines, "using "+c.rule())
	}
	for _, i := range g.asWritten {
		what := "that the axiom says exists"
		if len(i.SuchThat) > 0 {
			what = "such that " + strings.Join(i.SuchThat, ", ")
		}
		lines = append(lines, fmt.Sprintf("where %s is some %s %s", i.Value, i.Variable, what))
	}
	return lines
}

func (c shownCase) headline() string {
	if len(c.Assumes) == 0 {
		return fmt.Sprintf("case %d", c.Number)
	}
	return fmt.Sprintf("case %d: %s", c.Number, strings.Join(c.Assumes, ", "))
}

// rule returns the label and text of the rule, and its position.
func (c citation) rule() string {
	name := "the axiom"
	if text := cmp.Or(c.Written, c.Text); text != "" {
		name = (&logic.Rule{Label: c.Label, Text: text}).Quote()
	} else if c.Label != "" {
		name = "[" + c.Label + "]"
	}
	return name + wording.Apart + c.position()
}

func (c citation) position() string { return logic.Position{File: c.File, Line: c.Line}.String() }

// instantiated returns the user's own among atoms, with the values of their variables.
func instantiated(atoms []logic.Atom, values substitution) []string {
	var texts []string
	for _, a := range atoms {
		if isUsers(a) {
			texts = append(texts, atomText(values.apply(a)))
		}
	}
	return texts
}

func atomTexts(atoms []logic.Atom) []string {
	var texts []string
	for _, a := range atoms {
		texts = append(texts, atomText(a))
	}
	return texts
}

func atomText(a logic.Atom) string { return atomTextWith(a, termText) }

func atomTextWith(a logic.Atom, text func(logic.Term) string) string {
	if isFalsum(a) {
		return "contradiction"
	}
	if a.Predicate.Condition != nil {
		return conditionText(a)
	}
	if a.Not {
		return "not " + format(a, text)
	}
	return format(a, text)
}

func format(a logic.Atom, text func(logic.Term) string) string {
	args := make([]string, len(a.Args))
	for i, t := range a.Args {
		args[i] = text(t)
	}
	if a.Predicate == logic.Equality() {
		return strings.Join(args, " = ")
	}
	if isAnswer(a) && len(args) == 0 {
		return "the query holds"
	}
	if isAnswer(a) {
		return "?(" + strings.Join(args, ", ") + ")"
	}
	names := a.Predicate.Columns()
	if names == nil {
		return a.Predicate.String() + "(" + strings.Join(args, ", ") + ")"
	}
	var named []string
	for i, name := range names {
		if a.Args[i] != concealed {
			named = append(named, columns.Quoted(name)+": "+args[i])
		}
	}
	return columns.PredicateName(a.Predicate) + "{" + strings.Join(named, ", ") + "}"
}

func termText(t logic.Term) string {
	switch {
	case isInvented(t):
		return "some " + t.Text
	case t == concealed:
		return "_"
	case t.IsVar():
		return "NULL"
	}
	return t.String()
}
