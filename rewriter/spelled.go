package rewriter

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// spelling keeps a flattening small where Skolem terms have many forms. Each term becomes one leaf, a
// text that a condition computes from its function and its arguments:
//
//	worksFor(X, f(X, Y)) :- β.    is    worksFor-1(X, V) :- β, V = invented("f", X, Y).
//
// A predicate then has a variant only for each choice of the arguments that are invented.
type spelling struct {
	// text is the one function that is left, whose argument is such a text.
	text *function
	// conditions are by the form of the term that they spell.
	conditions map[string]predicate
}

// spell returns a Skolem term as its text, and adds to the match the condition that computes that.
func (f *flattening) spell(v value, m *match) value {
	form := string(f.appendForm(nil, []value{v}))
	text := term(len(m.leaves))
	args := append(appendLeaves(nil, v.args), text)
	if _, isKnown := f.spelling.conditions[form]; !isKnown {
		name := "f" + strconv.Itoa(len(f.spelling.conditions)+1)
		f.spelling.conditions[form] = f.symbols.predicate(equality.Invented(logic.Typed(name, ""), len(args)-1))
	}
	m.leaves = append(m.leaves, text)
	m.atoms = append(m.atoms, atom{f.spelling.conditions[form], args})
	return value{function: f.spelling.text, args: []value{{leaf: text}}}
}
