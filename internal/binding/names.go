package binding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Names finds predicates by what users call them. It is safe for concurrent use once nothing is added.
type Names struct {
	all   []logic.Predicate
	known map[logic.Predicate]bool
	// byLocalName is keyed in lower case.
	byLocalName map[string][]logic.Predicate
}

// NamesOf returns the predicates of a theory, helpers aside.
func NamesOf(theory *logic.Theory) *Names {
	n := &Names{known: map[logic.Predicate]bool{}, byLocalName: map[string][]logic.Predicate{}}
	for _, r := range theory.Rules {
		for _, atoms := range append(slices.Clip(r.Head), r.Body) {
			for _, a := range atoms {
				n.add(a.Predicate)
			}
		}
	}
	for _, p := range theory.Declared {
		n.add(p)
	}
	return n
}

func (n *Names) add(p logic.Predicate) {
	if !p.Helper && !n.known[p] && p != logic.Top() {
		key := strings.ToLower(p.LocalName())
		n.known[p] = true
		n.all = append(n.all, p)
		n.byLocalName[key] = append(n.byLocalName[key], p)
	}
}

// replace takes the predicates of a theory in place of all known ones of their names.
func (n *Names) replace(theory *logic.Theory) {
	others := n.all
	*n = *NamesOf(theory)
	isReplaced := map[string]bool{}
	for _, p := range n.all {
		isReplaced[p.Name] = isReplaced[p.Name] || hasColumns(p)
	}
	for _, p := range others {
		if !isReplaced[p.Name] {
			n.add(p)
		}
	}
}

// All lists the predicates in order of appearance.
func (n *Names) All() []logic.Predicate { return slices.Clip(n.all) }

// Find returns the predicates of that name, of any arity. A name that is no IRI may also be a local
// name: in exact case first, else in any.
func (n *Names) Find(name string) ([]logic.Predicate, error) {
	local := logic.Predicate{Name: name}.LocalName()
	for _, matches := range []func(logic.Predicate) bool{
		func(p logic.Predicate) bool { return p.Name == name },
		func(p logic.Predicate) bool { return local == name && p.LocalName() == name },
		func(logic.Predicate) bool { return local == name },
	} {
		found := slices.DeleteFunc(slices.Clone(n.byLocalName[strings.ToLower(local)]), func(p logic.Predicate) bool { return !matches(p) })
		if i := slices.IndexFunc(found, func(p logic.Predicate) bool { return p.Name != found[0].Name }); i >= 0 {
			return nil, fmt.Errorf("%s may mean %s or %s: write it in full", name, found[0], found[i])
		}
		if len(found) > 0 {
			return found, nil
		}
	}
	return nil, nil
}

// Resolve returns the known predicate that p stands for, or else p. Where either names its columns, it only gets the known name.
func (n *Names) Resolve(p logic.Predicate) (logic.Predicate, error) {
	if p.Helper || n.known[p] {
		return p, nil
	}
	found, err := n.Find(p.Name)
	if len(found) == 0 {
		return p, err
	}
	name := found[0].Name
	if found = slices.DeleteFunc(found, hasColumns); len(found) == 0 || hasColumns(p) {
		p.Name = name
		return p, nil
	}
	if i := slices.IndexFunc(found, func(q logic.Predicate) bool { return q.Arity == p.Arity }); i >= 0 {
		return found[i], nil
	}
	return p, &ArityError{Here: p, Elsewhere: found[0]}
}

func hasColumns(p logic.Predicate) bool { return p.Columns() != nil }

// ArityError says that a name is used with another number of arguments than the rules give it.
type ArityError struct{ Here, Elsewhere logic.Predicate }

func (e *ArityError) Error() string {
	return fmt.Sprintf("%s has %s here, but %s in the rules", e.Here, wording.Count(e.Here.Arity, "argument"), wording.Count(e.Elsewhere.Arity, "argument"))
}

// Unknown returns the error for a name that is no predicate's.
func (n *Names) Unknown(name string) error {
	var candidates []string
	for _, p := range n.all {
		candidates = append(candidates, p.LocalName())
	}
	if nearest := slip.Nearest(logic.Predicate{Name: name}.LocalName(), candidates); nearest != "" {
		return fmt.Errorf("the rules have no predicate %s; did you mean %s?", name, nearest)
	}
	return fmt.Errorf("the rules have no predicate %s", name)
}
