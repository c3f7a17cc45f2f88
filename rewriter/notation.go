package rewriter

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// notation writes clauses and unifiers as the thesis does, but with variables in upper case.
type notation struct {
	symbols *symbols
	// functions numbers the Skolem functions in order of appearance.
	functions map[skolemFunction]int
}

type skolemFunction struct {
	origin predicate
	value  term
}

// variableName returns the name of a variable, such as X1.
func variableName(letter string, v term) string { return letter + strconv.Itoa(int(v)+1) }

// clause writes c with the given letter for its universal variables.
func (n notation) clause(c *clause, letter string) string {
	variable := func(v term) string { return variableName(letter, v) }
	write := func(atoms []atom, connective, empty string) string {
		if len(atoms) == 0 {
			return empty
		}
		texts := make([]string, len(atoms))
		for i, a := range atoms {
			texts[i] = n.atom(a, c, variable)
		}
		return strings.Join(texts, connective)
	}
	body := write(c.body, " ∧ ", "⊤")
	if c.form != existential {
		return body + " → " + write(c.head, " ∨ ", "⊥")
	}
	var invented []term
	for _, a := range c.head {
		invented = append(invented, a.args...)
	}
	slices.Sort(invented)
	var names []string
	for _, t := range slices.Compact(invented) {
		if t.isInvented() {
			names = append(names, n.term(t, c, variable))
		}
	}
	return body + " → ∃" + strings.Join(names, ",") + " " + write(c.head, " ∧ ", "")
}

func (n notation) atom(a atom, in *clause, variable func(term) string) string {
	args := lists.Map(a.args, func(t term) string { return n.term(t, in, variable) })
	written := n.symbols.written(a.pred, lists.Map(args, logic.Var))
	name := written.Predicate.String()
	switch p := written.Predicate; {
	case p == logic.Equality():
		return strings.Join(args, " = ")
	case p.Condition != nil:
		return written.String()
	case p.Helper:
		name = "<" + p.Name + ">"
	}
	if written.Not {
		name = "not " + name
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

// term writes t. An invented value is that of the given clause: an existential variable, or a Skolem term.
func (n notation) term(t term, in *clause, variable func(term) string) string {
	switch {
	case t.isVar():
		return variable(t)
	case !t.isInvented():
		return n.symbols.constants[-t-1].String()
	case in.form == existential:
		return variableName("Y", t-firstInvented)
	}
	origin := in.body[0]
	f := skolemFunction{origin.pred, t}
	if n.functions[f] == 0 {
		n.functions[f] = len(n.functions) + 1
	}
	args := make([]string, len(origin.args))
	for i, arg := range origin.args {
		args[i] = n.term(arg, in, variable)
	}
	return "f" + strconv.Itoa(n.functions[f]) + "(" + strings.Join(args, ", ") + ")"
}

// unifier lists what u makes of the premises' variables: Z for those of the first clause, and X for
// those of the second. Where variables are made one, an X stays.
func (n notation) unifier(u *unifier, premises []*clause) []string {
	var used []term // by their numbers in u
	for i, p := range slices.Backward(premises) {
		for _, v := range variables(p.body...) {
			if i > 0 {
				v += u.shift
			}
			indexIn(&used, v)
		}
	}
	own := func(v term) string {
		if v < u.shift {
			return variableName("Z", v)
		}
		return variableName("X", v-u.shift)
	}
	giver := premises[len(premises)-1]
	var image func(v term) string
	image = func(v term) string {
		t := u.resolve(v, 0)
		if t.isVar() {
			return own(used[slices.IndexFunc(used, func(other term) bool { return u.resolve(other, 0) == t })])
		}
		return n.term(t, giver, func(x term) string { return image(x + u.shift) })
	}
	var pairs []string
	for _, v := range used {
		if to := image(v); to != own(v) {
			pairs = append(pairs, own(v)+" ↦ "+to)
		}
	}
	return pairs
}
