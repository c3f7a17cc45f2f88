package lineage

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Run is what a run is asked to compute, and from what.
type Run struct {
	// Rules have their named columns settled, and Written are as they were written.
	Rules, Written []*logic.Rule
	Goals          []logic.Predicate
	// Predicates lists all that the rules, mappings and files name.
	Predicates []logic.Predicate
	// Mapped marks those that have a result because a mapping names them.
	Mapped  map[logic.Predicate]bool
	Sources func(logic.Predicate) []Source
}

// Inputs returns an input for each predicate that the goals or the constraints depend on, even if
// it has no source.
func (r Run) Inputs(mappingsHash string) map[string]Input {
	inputs := map[string]Input{}
	readers := map[logic.Predicate][][]string{}
	isWritten := sync.OnceValue(r.writtenPredicates)
	for _, p := range r.read() {
		sources := r.Sources(p)
		byPosition := logic.Predicate{Name: p.Name, Arity: p.Arity}
		input := inputs[p.Name] // a class and a property may share a name, and so do atoms with named columns
		if p != byPosition && (!isWritten()[byPosition] || slices.Contains(r.Predicates, byPosition)) {
			for _, s := range sources {
				s.Columns = nil
				if !s.isIn(input.Sources) {
					input.Sources = append(input.Sources, s)
				}
			}
			sources = nil
		}
		input.Sources = slices.Concat(sources, input.Sources) // a comparison takes the first, which must have the columns
		input.Mapped = input.Mapped || r.Mapped[p]
		input.MappingsHash = mappingsHash
		if slices.ContainsFunc(sources, func(s Source) bool { return s.Columns != nil }) {
			readers[byPosition] = make([][]string, p.Arity)
			input.Readers = readers[byPosition]
		}
		inputs[p.Name] = input
	}
	r.findReaders(readers)
	return inputs
}

func (r Run) writtenPredicates() map[logic.Predicate]bool {
	found := map[logic.Predicate]bool{}
	for _, rule := range r.Written {
		for _, a := range atoms.Of(rule) {
			found[a.Predicate] = true
		}
	}
	return found
}

// read returns the predicates that the goals depend on, and the constraints and equalities do.
func (r Run) read() []logic.Predicate {
	var h digraph.Implications[logic.Predicate]
	h.Add(nil, r.Goals...)
	h.Add(nil, logic.Equality())
	for _, rule := range r.Rules {
		var body []logic.Predicate
		for _, a := range rule.Body {
			body = append(body, a.Predicate)
		}
		if len(rule.Head) == 0 {
			h.Add(nil, body...)
		}
		for _, a := range slices.Concat(rule.Head...) {
			h.Add([]logic.Predicate{a.Predicate}, body...)
		}
	}
	isRead := h.Solve()
	if isRead[logic.Top()] { // it holds of every argument of every predicate
		return r.Predicates
	}
	return slices.DeleteFunc(slices.Clone(r.Predicates), func(p logic.Predicate) bool { return !isRead[p] })
}

// findReaders fills in, for each argument of the given predicates, the rules that would mean something
// else with another column there. A result holds every column of its predicate's own source, so a rule
// that derives the predicate counts for all of them, as does a mapping that gives it a result.
func (r Run) findReaders(readers map[logic.Predicate][][]string) {
	for _, rule := range r.Written {
		all := atoms.Of(rule)
		hash := sync.OnceValue(func() string { return shortHash(numbered(rule).String()) })
		for n, a := range all {
			arguments := readers[a.Predicate]
			inHead := n >= len(rule.Body)
			for i := range arguments {
				if inHead || !atoms.IsIgnored(a.Args[i], all...) {
					arguments[i] = append(arguments[i], hash())
				}
			}
		}
	}
	for p, arguments := range readers {
		for i := range arguments {
			if r.Mapped[p] {
				arguments[i] = append(arguments[i], string(Mapping))
			}
			arguments[i] = lists.SortedDistinct(arguments[i])
		}
	}
}

// numbered returns a rule with its variables named in order, since other names leave it unchanged.
func numbered(rule *logic.Rule) *logic.Rule {
	names := map[logic.Term]logic.Term{}
	renamed := func(atoms []logic.Atom) []logic.Atom {
		var result []logic.Atom
		for _, a := range atoms {
			a.Args = slices.Clone(a.Args)
			for i, t := range a.Args {
				if t.IsVar() {
					names[t] = cmp.Or(names[t], logic.Var(fmt.Sprint("V", len(names))))
					a.Args[i] = names[t]
				}
			}
			result = append(result, a)
		}
		return result
	}
	own := &logic.Rule{Body: renamed(rule.Body)}
	for _, alternative := range rule.Head {
		own.Head = append(own.Head, renamed(alternative))
	}
	return own
}

func shortHash(text string) string {
	digest := sha256.Sum256([]byte(text))
	return hex.EncodeToString(digest[:6])
}

// Inferred returns what can be told of a run in format 1 from the saturation that it stored. That
// holds only rules that could fire, so a predicate that it reads, and that neither it nor the theory
// derives, had a source.
func Inferred(saturation []*logic.Rule, theory *logic.Theory) Record {
	derived := map[logic.Predicate]bool{logic.Top(): true}
	for _, rule := range slices.Concat(saturation, theory.Rules) {
		for _, a := range slices.Concat(rule.Head...) {
			derived[a.Predicate] = true
		}
	}
	for _, gap := range theory.Gaps {
		for _, p := range gap.Affects {
			derived[p] = true
		}
	}
	record := Record{Inputs: map[string]Input{}}
	for _, rule := range saturation {
		for _, a := range rule.Body {
			if !a.Predicate.Helper && !derived[a.Predicate] {
				record.Inputs[a.Predicate.Name] = Input{Sources: []Source{{Kind: Unknown}}}
			}
		}
	}
	return record
}
