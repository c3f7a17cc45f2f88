package datalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// String returns the atom for a comment.
func (a Atom) String() string { return a.text(a.Relation.Name) }

// text writes an atom. Only that of a head shows aggregates.
func (a Atom) text(name string, aggregates ...Aggregate) string {
	if a.IsCondition() {
		return a.conditionText()
	}
	args := make([]string, len(a.Args))
	for i, t := range a.Args {
		switch {
		case t.IsVar():
			args[i] = t.Text
		case value.IsPlaceholder(t):
			args[i] = "$" + t.Text
		case value.IsRead(t):
			args[i] = logic.Typed(t.Text, "").String() + "::" + cmp.Or(value.DefinitionOf(value.TypeOf(t)).Name, value.TypeOf(t).Label())
		default:
			args[i] = t.String()
		}
	}
	for _, aggregate := range aggregates {
		args[aggregate.Column] = fmt.Sprintf("#%s(%s)", aggregate.Function, args[aggregate.Column])
	}
	text := name + "(" + strings.Join(args, ", ") + ")"
	if a.Not {
		return "not " + text
	}
	return text
}

// String returns the rule for a comment.
func (r *Rule) String() string {
	return r.text(func(relation *Relation) string {
		if relation.Table != nil && relation.Name == r.Head.Relation.Name {
			return "stored " + relation.Name
		}
		return relation.Name
	})
}

func (r *Rule) text(name func(*Relation) string) string {
	join := func(atoms []Atom, separator string) string {
		texts := make([]string, len(atoms))
		for i, a := range atoms {
			texts[i] = a.text(name(a.Relation))
		}
		return strings.Join(texts, separator)
	}
	head := join(r.heads(), " | ")
	if r.aggregates() {
		head = r.Head.text(name(r.Head.Relation), r.Head.Relation.Aggregates...)
	}
	if len(r.Body) == 0 {
		return head + "."
	}
	return head + " :- " + join(r.Body, ", ") + "."
}

// String returns the program as rule text: a line for each rule, the first rows of each listed
// relation, and a comment for each output. A table is marked "stored", and relations that share a
// name are numbered, as in p#2.
func (p *Program) String() string {
	var text strings.Builder
	for _, line := range p.lines(uniqueNames(p.Relations())) {
		text.WriteString(line + "\n")
	}
	return text.String()
}

func (p *Program) lines(names map[*Relation]string) []string {
	const maxRows = 10
	atom := func(a Atom) string { return a.text(names[a.Relation]) }

	var lines []string
	for _, r := range p.Rules {
		lines = append(lines, r.text(func(relation *Relation) string { return names[relation] }))
	}
	for _, r := range p.Relations() {
		for _, row := range r.Rows[:min(len(r.Rows), maxRows)] {
			lines = append(lines, atom(Atom{Relation: r, Args: row})+".")
		}
		if r.IsParameter() && r.Types != nil {
			lines = append(lines, "% "+names[r]+" is read as "+Output{Relation: r}.columns())
		}
		if len(r.Rows) > maxRows {
			lines = append(lines, fmt.Sprintf("%% %s has %d rows", names[r], len(r.Rows)))
		}
	}
	for _, o := range p.Outputs {
		lines = append(lines, "% "+o.role()+" is in "+names[o.Relation]+o.columns())
	}
	return lines
}

func uniqueNames(relations []*Relation) map[*Relation]string {
	names := make(map[*Relation]string, len(relations))
	uses := map[string]int{}
	for _, r := range relations {
		if names[r] != "" {
			continue
		}
		name := r.Name
		if r.Table != nil {
			name = "stored " + name
		}
		uses[name]++
		if uses[name] > 1 {
			name = fmt.Sprint(name, "#", uses[name])
		}
		names[r] = name
	}
	return names
}

func (o Output) role() string {
	switch {
	case o.Clause != nil:
		return "a clause for the solver"
	case o.Violation != nil:
		return "a violation"
	}
	return "output " + o.Predicate.LocalName()
}

// columns returns the output's tag, and the types of its columns as far as they are known.
func (o Output) columns() string {
	columns := slices.Repeat([]string{"_"}, o.Relation.Arity)
	for i, t := range o.Relation.Types {
		columns[i] = t.Label()
	}
	if o.IsPacked() {
		columns[0] = fmt.Sprint(o.Tag)
	}
	return "(" + strings.Join(columns, ", ") + ")"
}

// haveSameText reports whether two programs read the same, but for the order of their lines.
func haveSameText(a, b *Program) bool {
	if len(a.Rules) != len(b.Rules) {
		return false
	}
	names := uniqueNames(slices.Concat(a.Relations(), b.Relations()))
	sorted := func(p *Program) []string { return slices.Sorted(slices.Values(p.lines(names))) }
	return slices.Equal(sorted(a), sorted(b))
}
