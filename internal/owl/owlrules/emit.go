package owlrules

import (
	"crypto/sha256"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// emit adds a finished clause as a rule, unless it is trivial or there already.
func (t *translator) emit(c clause) {
	atoms := len(c.same)
	for _, conjunction := range c.head {
		atoms += len(conjunction)
	}
	if max(len(c.body), atoms) > limits.Atoms {
		t.exceeds("atoms in a rule")
		return
	}
	if !c.unify() || !c.simplify() {
		return
	}
	renaming := owllogic.Renaming{}
	rule := &logic.Rule{Body: renaming.Apply(c.body), Named: c.named}
	for _, conjunction := range c.head {
		rule.Head = append(rule.Head, renaming.Apply(conjunction))
		rule.Merges = rule.Merges || conjunction[0].Predicate == logic.Equality()
	}
	t.add(rule)
}

func (t *translator) add(rule *logic.Rule) {
	t.text = rule.Append(t.text[:0])
	if !t.isNew(t.text) {
		return
	}
	rule.Position = t.position()
	if len(rule.Body) > 0 || len(rule.Head) != 1 || rule.Head[0][0].Predicate == logic.Equality() {
		rule.Label = t.labeller.Label(t.axiom.Expr)
		rule.Text = rule.Label
	}
	t.theory.Rules = append(t.theory.Rules, rule)
}

// isNew reports whether a rule or a gap with this text comes for the first time.
func (t *translator) isNew(text []byte) bool {
	digest := sha256.Sum256(text)
	seen := t.written[digest]
	t.written[digest] = true
	return !seen
}

// unify substitutes what the body equates. Two names stay as an equality, since they may be one
// individual. It fails for two values that never are.
func (c *clause) unify() bool {
	bound := map[logic.Term]logic.Term{}
	resolve := func(term logic.Term) logic.Term {
		for next, ok := bound[term]; ok; next, ok = bound[term] {
			term = next
		}
		return term
	}
	for _, pair := range c.same {
		switch a, b := resolve(pair[0]), resolve(pair[1]); {
		case a == b:
		case a.IsVar():
			bound[a] = b
		case b.IsVar():
			bound[b] = a
		case a.Kind != logic.Literal && b.Kind != logic.Literal:
			c.body = append(slices.Clip(c.body), owllogic.Apply(logic.Equality(), a, b))
		case value.ByValue(a) != value.ByValue(b):
			return false
		}
	}
	substitute := func(atoms []logic.Atom) (substituted []logic.Atom) {
		for _, a := range atoms {
			a.Args = slices.Clone(a.Args)
			for i, term := range a.Args {
				a.Args[i] = resolve(term)
			}
			substituted = append(substituted, a)
		}
		return substituted
	}
	c.body, c.head = substitute(c.body), slices.Clone(c.head)
	for i, conjunction := range c.head {
		c.head[i] = substitute(conjunction)
	}
	return true
}

// simplify drops the atoms that always hold, and fails if the whole rule does. It keeps owl:Thing
// in the body only to bind a variable of the head that nothing else binds.
func (c *clause) simplify() bool {
	var body []logic.Atom
	var anything []logic.Term
	for _, a := range c.body {
		if a.Predicate == logic.Top() || isTopRole(a.Predicate) {
			anything = append(anything, a.Args...)
			c.named = false
		} else if !contains(body, a) {
			body = append(body, a)
		}
	}
	for i, conjunction := range c.head {
		c.head[i] = slices.DeleteFunc(conjunction, func(a logic.Atom) bool {
			return isTopRole(a.Predicate) || contains(body, a) || a.Predicate == logic.Equality() && a.Args[0] == a.Args[1]
		})
		if len(c.head[i]) == 0 {
			return false
		}
	}
	for _, term := range anything {
		if term.IsVar() && !mentions(body, term) && mentions(slices.Concat(c.head...), term) {
			body = append(body, owllogic.Apply(logic.Top(), term))
		}
	}
	if len(body) == 0 && len(c.head) == 0 {
		body = append(body, owllogic.Apply(logic.Top(), owllogic.Var(0)))
	}
	c.body = body
	return true
}

func contains(atoms []logic.Atom, a logic.Atom) bool {
	return slices.ContainsFunc(atoms, func(b logic.Atom) bool { return a.Predicate == b.Predicate && slices.Equal(a.Args, b.Args) })
}

func mentions(atoms []logic.Atom, term logic.Term) bool {
	return slices.ContainsFunc(atoms, func(a logic.Atom) bool { return slices.Contains(a.Args, term) })
}

func isTopRole(p logic.Predicate) bool {
	return p.Arity == 2 && (p.Name == owl.TopObjectProperty || p.Name == owl.TopDataProperty)
}
