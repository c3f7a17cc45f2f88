package input

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Literals knows the literals that can stand for a number, a boolean or a moment, where terms keep their kinds.
// There 4 and "04"^^xsd:int are two terms, and each is printed as it is, but they have one value.
type Literals struct {
	// written has those of the rules and the mappings.
	written spellings
	// derived has those of them that an axiom derives, for which no data chose the spelling.
	derived spellings
	// datatypes are those that the mappings give to columns.
	datatypes []termtype.Mapped
	// isValued has the properties that can have a literal as their value.
	isValued map[logic.Predicate]bool
}

// spellings has literals by their canonical form.
type spellings map[logic.Term][]logic.Term

func (s spellings) add(t logic.Term) {
	if !value.HasOtherForms(t) {
		return
	}
	if key := value.ByValue(t); !slices.Contains(s[key], t) {
		s[key] = append(s[key], t)
	}
}

// LiteralsOf collects the literals that rules can derive, and adds those of mappings. Only the valued properties have any.
func LiteralsOf(rules []*logic.Rule, valued []logic.Predicate, mapped []logic.Term, datatypes []termtype.Mapped) *Literals {
	l := &Literals{written: spellings{}, derived: spellings{}, datatypes: datatypes, isValued: lists.Set(valued)}
	for _, r := range rules {
		eachConstant(&logic.Rule{Head: r.Head}, l.written.add)
		if r.IsAxiom() {
			eachConstant(&logic.Rule{Head: r.Head}, l.derived.add)
		}
	}
	for _, t := range mapped {
		l.written.add(t)
	}
	return l
}

// MappedMoments keeps only what even SPARQL, which matches terms as they are spelled, finds by value. That is the
// dates and instants of columns, which do not keep the zone in which one was written, and what axioms derive.
func (l *Literals) MappedMoments() *Literals {
	isOther := func(m termtype.Mapped) bool { return !value.IsMomentDatatype(m.Type) }
	return &Literals{written: l.derived, datatypes: slices.DeleteFunc(slices.Clone(l.datatypes), isOther)}
}

// equalTo lists the literals that have the value of a constant in a rule, which HasOtherForms.
func (l *Literals) equalTo(t logic.Term, r *logic.Rule) []logic.Term {
	candidates := slices.Clone(l.written[value.ByValue(t)])
	for _, datatype := range l.datatypes {
		candidates = append(candidates, value.Forms(t, datatype.Type)...)
	}
	equal := []logic.Term{t}
	for _, c := range candidates {
		isApart := r.IsAxiom() && !areIdentical(t, c)
		if !isApart && !slices.Contains(equal, c) {
			equal = append(equal, c)
		}
	}
	return equal
}

// areIdentical reports whether two literals that are equal are one value in OWL, which keeps floats apart.
func areIdentical(a, b logic.Term) bool {
	v, errA := datarange.ValueOf(a)
	w, errB := datarange.ValueOf(b)
	return errA != nil || errB != nil || datarange.Only(v).Contains(w)
}

// inTexts returns the range of a constant's value, if a mapping can give that in any spelling.
func (l *Literals) inTexts(t logic.Term) *datarange.Range {
	v, err := datarange.ValueOf(t)
	isOfSpace := func(m termtype.Mapped) bool { return m.OfText && datarange.SpaceOf(m.Type) == v.Space }
	if err != nil || !v.Space.IsLine() || !slices.ContainsFunc(l.datatypes, isOfSpace) {
		return nil
	}
	return datarange.Only(v)
}

// MatchByValue returns the rules with each literal in a body matching all that have its value, and with the
// joins of axioms comparing values. After them come the rules that this adds, such as those of helpers:
//
//	fourWheeler(X) :- wheels-1f2e(X).    wheels-1f2e(X) :- wheels(X, 4).    wheels-1f2e(X) :- wheels(X, "4"^^xsd:int).
//
// A helper has all of its atom's variables that the rule uses, so a guard stays one.
func (l *Literals) MatchByValue(rules []*logic.Rule) []*logic.Rule {
	var helpers []*logic.Rule
	isDefined := map[logic.Predicate]bool{}
	matching := l.joinByValue(rules)
	for n, r := range matching {
		for i, a := range r.Body {
			for position, equal, spelled := l.nextToMatch(a, r); position >= 0; position, equal, spelled = l.nextToMatch(a, r) {
				var definition []*logic.Rule
				a, definition = anyOf(equal, spelled, a, position, r)
				if !isDefined[a.Predicate] {
					isDefined[a.Predicate] = true
					helpers = append(helpers, definition...)
				}
				own := *matching[n]
				own.Body = slices.Clone(own.Body)
				own.Body[i] = a
				matching[n] = &own
			}
		}
	}
	return append(matching, helpers...)
}

// nextToMatch returns the last position at which an atom of a rule has a literal that others stand for too, or -1.
// It returns those as equalTo and inTexts do.
func (l *Literals) nextToMatch(a logic.Atom, r *logic.Rule) (position int, equal []logic.Term, spelled *datarange.Range) {
	if a.Predicate == logic.Equality() || a.Predicate.Condition != nil {
		return -1, nil, nil
	}
	for position, t := range slices.Backward(a.Args) {
		if !value.HasOtherForms(t) {
			continue
		}
		if equal, spelled := l.equalTo(t, r), l.inTexts(t); len(equal) > 1 || spelled != nil {
			return position, equal, spelled
		}
	}
	return -1, nil, nil
}

// anyOf returns an atom that holds where a rule's atom does with any of the literals at a position, or with
// one in the range unless that is nil. It also returns its rules.
func anyOf(literals []logic.Term, spelled *datarange.Range, a logic.Atom, position int, r *logic.Rule) (logic.Atom, []*logic.Rule) {
	var helper, head logic.Atom
	pattern := make([]logic.Term, len(a.Args))
	for i, t := range a.Args {
		pattern[i] = logic.Var("X" + strconv.Itoa(i+1))
		if i != position && !isSingleton(t, r) {
			helper.Args, head.Args = append(helper.Args, t), append(head.Args, pattern[i])
		}
	}
	digest := sha256.Sum256(fmt.Append(nil, columns.Identity(a.Predicate), position, head.Args, literals))
	helper.Predicate = logic.Predicate{Name: fmt.Sprintf("%s-%x", a.Predicate.LocalName(), digest[:5]), Arity: len(helper.Args), Helper: true}
	head.Predicate = helper.Predicate
	definition := make([]*logic.Rule, len(literals))
	for i, literal := range literals {
		body := logic.Atom{Predicate: a.Predicate, Args: slices.Clone(pattern)}
		body.Args[position] = literal
		definition[i] = &logic.Rule{Head: [][]logic.Atom{{head}}, Body: []logic.Atom{body}, Position: r.Position}
	}
	if spelled != nil {
		body := []logic.Atom{{Predicate: a.Predicate, Args: pattern}, spelled.Test(pattern[position])}
		definition = append(definition, &logic.Rule{Head: [][]logic.Atom{{head}}, Body: body, Position: r.Position})
	}
	return helper, definition
}

// isSingleton reports whether a term is a variable that occurs once in a rule. A constraint shows all of its own, and a sum counts their values.
func isSingleton(t logic.Term, r *logic.Rule) bool {
	count := 0
	for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
		for _, arg := range a.Args {
			if arg == t {
				count++
			}
		}
	}
	return t.IsVar() && count == 1 && r.Aggregates == nil && (len(r.Head) > 0 || slices.Contains(r.Anonymous, t))
}
