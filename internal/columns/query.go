package columns

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Branch is a branch of a query on its way to the predicates of the rules.
type Branch struct {
	Atoms []logic.Atom
	// Answer has the terms that are used outside the atoms.
	Answer []logic.Term
	// Wider lists the predicates that have columns which their layout lacks. Rules for them come from Widened.
	Wider []logic.Predicate
}

// Arrange gives the atoms of a branch the columns that the rules have for their predicates. It needs
// the names that the rules use.
func (r *Resolution) Arrange(b *Branch, lookup Lookup) error {
	for i, a := range b.Atoms {
		if a.Predicate.Columns() == nil && r.layoutOf(a) == nil {
			continue
		}
		if err := r.arrangeAtom(b, i, lookup); err != nil {
			return err
		}
	}
	return nil
}

func (r *Resolution) arrangeAtom(b *Branch, i int, lookup Lookup) error {
	a := b.Atoms[i]
	l, err := r.layoutFor(a.Predicate.Name, lookup)
	if err != nil {
		return err
	}
	if l == nil {
		b.Atoms[i], err = inTableOrder(a, lookup)
		return err
	}
	if a.Predicate.Columns() == nil {
		if a, err = l.named(a); err != nil {
			return err
		}
	}
	// A column that the layout lacks matters only if its term does.
	var names, others []string
	var args []logic.Term
	for k, name := range a.Predicate.Columns() {
		argument, key, err := l.find(name)
		switch {
		case err != nil:
			return err
		case argument < 0 && l.isWhole:
			return l.lacks(name)
		case argument < 0 && b.isIgnored(a.Args[k]):
			continue
		case argument < 0:
			others = append(others, key)
		}
		names, args = append(names, name), append(args, a.Args[k])
	}
	if others != nil {
		l = l.widened(others, b)
	}
	a.Predicate, a.Args = a.Predicate.WithColumns(names...), args
	b.Atoms[i], _, err = l.arrange(a, unusedIn(b.withAnswer()))
	return err
}

// inTableOrder returns an atom that only reads a table with that table's own spelling and order of its
// columns. However queries write it, it is then one predicate.
func inTableOrder(a logic.Atom, lookup Lookup) (logic.Atom, error) {
	l, _, err := newLayout(a.Predicate.Name, lookup)
	if err != nil || l.source == nil {
		return a, err
	}
	if err := l.add(occurrence{Atom: a}); err != nil {
		return a, err
	}
	l.keys = slices.DeleteFunc(slices.Clone(l.source.Columns), func(column string) bool { return !slices.Contains(l.keys, column) })
	l.predicate = l.predicate.WithColumns(l.keys...)
	a, _, err = l.arrange(a, unusedIn(nil))
	return a, err
}

// layoutFor returns that of a derived predicate, even if the rules name none of its columns, and else nil.
func (r *Resolution) layoutFor(name string, lookup Lookup) (*layout, error) {
	if l := r.layouts[name]; l != nil {
		return l, nil
	}
	p, isDerived := r.heads()[name]
	if !isDerived {
		return nil, nil
	}
	l, sources, err := newLayout(name, lookup)
	switch {
	case err != nil:
		return nil, err
	case sources == nil && l.mayHaveSource:
		return nil, needsOrder(p)
	}
	l.predicate = p
	return l, l.takeWhole(sources, p.Arity)
}

// named returns an atom that goes by position with the names of its columns.
func (l *layout) named(a logic.Atom) (logic.Atom, error) {
	columns := l.names[:l.inHeads]
	if l.source != nil {
		columns = l.source.Columns
	}
	err := l.checkArity(a, columns)
	a.Predicate = a.Predicate.WithColumns(columns...)
	return a, err
}

func (b *Branch) isIgnored(t logic.Term) bool { return atoms.IsIgnored(t, b.withAnswer()...) }

// withAnswer returns the atoms, and one more with the terms of the answer.
func (b *Branch) withAnswer() []logic.Atom {
	return append(slices.Clip(b.Atoms), logic.Atom{Args: b.Answer})
}

// widened returns the layout with more columns, and with all that the branch's other atoms of the predicate
// name: those must agree on the values that a rule invents.
func (l *layout) widened(others []string, b *Branch) *layout {
	for _, a := range b.Atoms {
		if a.Predicate.Name != l.predicate.Name || a.Predicate.Helper {
			continue
		}
		if a.Predicate.Columns() == nil {
			a, _ = l.named(a) // its own turn reports an error
		}
		for k, name := range a.Predicate.Columns()[:min(a.Predicate.Arity, len(a.Args))] {
			if argument, key, err := l.find(name); argument < 0 && err == nil && !b.isIgnored(a.Args[k]) {
				others = append(others, key)
			}
		}
	}
	others = lists.SortedDistinct(others)
	wider := *l
	wider.keys = slices.Concat(l.keys, others)
	wider.predicate = l.predicate.WithColumns(slices.Concat(l.names, others)...)
	if !slices.Contains(b.Wider, wider.predicate) {
		b.Wider = append(b.Wider, wider.predicate)
	}
	return &wider
}

// Widened returns the rules that derive one of a branch's Wider predicates: a copy of each rule that derives
// its layout, which also invents values for the other columns.
func (r *Resolution) Widened(wider logic.Predicate, rules []*logic.Rule) []*logic.Rule {
	narrow := r.layouts[wider.Name].predicate
	isNarrow := func(a logic.Atom) bool { return a.Predicate == narrow }
	var copies []*logic.Rule
	for _, rule := range rules {
		heads := slices.Concat(rule.Head...)
		if !slices.ContainsFunc(heads, isNarrow) {
			continue
		}
		own := *rule
		if rule.Aggregates != nil { // it cannot invent, so its copy reads what it derives
			all := distinctAtom(narrow)
			own = logic.Rule{Head: [][]logic.Atom{{all}}, Body: []logic.Atom{all}}
		}
		unused := unusedIn(slices.Concat(heads, own.Body))
		own.Head, own.Parents = slices.Clone(own.Head), []*logic.Rule{rule}
		for i, alternative := range own.Head {
			for _, a := range alternative {
				if !isNarrow(a) {
					continue
				}
				args := slices.Clone(a.Args)
				for len(args) < wider.Arity {
					args = append(args, unused.next())
				}
				own.Head[i] = append(slices.Clip(own.Head[i]), logic.Atom{Predicate: wider, Args: args})
			}
		}
		copies = append(copies, &own)
	}
	return copies
}
