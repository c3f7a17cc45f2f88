package datalog

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Parameter returns a relation whose one row is the value of a parameter. Each atom needs its own.
// The row holds NULL where the value is none of the relation's type, and so joins nothing.
func Parameter(name string) *Relation { return parameterWith(value.Placeholder(name, "")) }

func parameterWith(row ...logic.Term) *Relation {
	return &Relation{Name: "given_" + row[0].Text, Arity: len(row), Rows: [][]logic.Term{row}, Restricted: true}
}

// IsParameter reports whether the relation is a Parameter, or has the keys of one.
func (r *Relation) IsParameter() bool {
	return len(r.Rows) == 1 && r.Arity > 0 && value.IsPlaceholder(r.Rows[0][0])
}

func readsParameter(a Atom) bool { return a.Relation.IsParameter() }

func (r *Rule) readsParameter() bool { return slices.ContainsFunc(r.Body, readsParameter) }

func hasParameters(c *compilation) bool {
	return c.Question && slices.ContainsFunc(c.program.Rules, (*Rule).readsParameter)
}

// typeParameters gives each atom of a parameter the type of the columns that it meets. Like readConstants,
// it says what the program means. No type depends on the value, and so neither does the SQL.
func typeParameters(p *Program) *Program {
	typed := inferTypes(p)
	readers := readersOf(typed.Rules)
	rules := slices.Clone(p.Rules)
	for n, r := range rules {
		if !r.readsParameter() {
			continue
		}
		rules[n] = r.withBody(slices.Clone(r.Body))
		for i, a := range r.Body {
			if !readsParameter(a) {
				continue
			}
			own := *a.Relation
			own.Types = nil
			for _, t := range a.Args {
				w := parameterWalk{readers: readers, isPassed: map[column]bool{}}
				own.Types = append(own.Types, value.Unmodified(w.typeOf(t, typed.Rules[n]).Settled()))
			}
			rules[n].Body[i].Relation = &own
		}
	}
	return p.WithRules(rules)
}

// parameterWalk follows a parameter's value through a typed program.
type parameterWalk struct {
	readers map[*Relation][]*Rule
	// isPassed marks the columns that it has reached alone, whose types therefore say nothing.
	isPassed map[column]bool
}

// typeOf returns the type that a term meets: in the positive atoms of a rule, else in its conditions and
// negated atoms, else wherever its head is read.
func (w parameterWalk) typeOf(t logic.Term, r *Rule) value.Type {
	if !t.IsVar() {
		return value.TypeOf(t)
	}
	var joined, tested, later value.Type
	for _, a := range r.Body {
		for _, i := range positions(a, t) {
			switch {
			case readsParameter(a) || w.isPassed[column{a.Relation, i}]:
			case slices.Contains(a.outputs(), t):
				joined = value.Common(joined, a.Relation.Types[i])
			default:
				tested = value.Common(tested, a.Relation.Types[i])
			}
		}
	}
	if met := cmp.Or(joined, tested); met.Kind != value.Unknown {
		return met
	}
	for _, head := range r.heads() {
		for _, i := range positions(head, t) {
			later = value.Common(later, w.typeBeyond(column{head.Relation, i}))
		}
	}
	return later
}

func (w parameterWalk) typeBeyond(c column) (met value.Type) {
	if w.isPassed[c] {
		return met
	}
	w.isPassed[c] = true
	for _, r := range w.readers[c.relation] {
		for _, a := range r.Body {
			if a.Relation == c.relation && a.Args[c.index] != Any() {
				met = value.Common(met, w.typeOf(a.Args[c.index], r))
			}
		}
	}
	return met
}

// addParameters gives a type to each parameter that a head gets from no other atom, as if it came from a
// table. Its placeholder would otherwise be read as a constant.
func (f *flow) addParameters() {
	if !slices.ContainsFunc(f.program.Rules, (*Rule).readsParameter) {
		return
	}
	for n, typed := range typeParameters(f.program).Rules {
		r := f.program.Rules[n]
		for i, a := range r.Body {
			for k, t := range a.Args {
				if readsParameter(a) && occursIn(t, r.heads()) && isOnlyParameter(t, r.Body) {
					f.types[column{a.Relation, k}] = typed.Body[i].Relation.Types[k]
				}
			}
		}
	}
}

// ParameterTypes lists the types that a compiled program reads its parameters as.
func (p *Program) ParameterTypes() []value.Type {
	var types []value.Type
	for _, r := range lists.Filter(p.Relations(), (*Relation).IsParameter) {
		for _, t := range r.Types {
			if !slices.Contains(types, t) {
				types = append(types, t)
			}
		}
	}
	return types
}

// WithPlaceholders puts a placeholder where a variable has a parameter's value, so that a plan treats it as
// a constant. No pass may follow, since any would take two placeholders, or one and a constant, to differ.
//
//	named(C, N) :- given_Who(N), customer(C, N).    ⇒    named(C, $Who) :- customer(C, $Who).
//
// A rule with a placeholder in its head derives nothing where that is NULL.
func WithPlaceholders(p *Program) *Program {
	if !slices.ContainsFunc(p.Rules, (*Rule).readsParameter) {
		return p
	}
	placed := *p
	placed.Rules = slices.Clone(p.Rules)
	for n, r := range placed.Rules {
		for i := len(r.Body) - 1; i >= 0; i-- {
			if a := r.Body[i]; readsParameter(a) && canReplace(a, r) {
				r = replaced(r, i)
			}
		}
		placed.Rules[n] = r
	}
	return &placed
}

// canReplace reports whether a parameter's atom only binds variables, and each column that they are in
// reads the value as the atom's own type does.
func canReplace(given Atom, r *Rule) bool {
	if len(Variables(given)) != len(given.Args) {
		return false
	}
	for k, v := range given.Args {
		places := 0
		for a := range r.atoms {
			for _, i := range positions(a, v) {
				places++
				if !readsAlike(given.Relation.Types[k], a.Relation.Types[i]) {
					return false
				}
			}
		}
		if places == 1 { // the atom itself, which says that there is a value
			return false
		}
	}
	return true
}

func positions(a Atom, t logic.Term) []int {
	var found []int
	for i, arg := range a.Args {
		if arg == t {
			found = append(found, i)
		}
	}
	return found
}

// readsAlike reports whether to read text as a column's type finds the rows that a join with a value of the
// given type does. A whole number has only one text.
func readsAlike(given, column value.Type) bool {
	return given == value.Unmodified(column) || column.Kind.IsInteger() && (given.Kind.IsInteger() || given == value.TextType)
}

// replaced returns the rule without a parameter's atom, and with the placeholders for that atom's variables.
func replaced(r *Rule, atom int) *Rule {
	given := r.Body[atom]
	place := func(a Atom) Atom {
		a.Args = slices.Clone(a.Args)
		for i, t := range a.Args {
			if k := slices.Index(given.Args, t); k >= 0 {
				a.Args[i] = given.Relation.Rows[0][k]
			}
		}
		return a
	}
	own := r.withBody(lists.WithoutAt(r.Body, atom))
	own.Head = place(r.Head)
	for i, a := range own.Body {
		own.Body[i] = place(a)
	}
	return own
}

// keyPart is the part of a placeholder that stands for a key of an RDF term.
type keyPart struct {
	Shape *Shape
	Key   int
}

// enterParameter makes a variant of a parameter for each sort that it meets: its value is the text of a term of any.
func (k *keying) enterParameter(r *Relation) {
	whole := r.Rows[0][0]
	d := k.domains[r][0]
	if d.plain || d.sorts == nil {
		k.variant(r, []*sort{nil}).Rows = r.Rows
		return
	}
	for _, s := range d.sorts {
		keyed := k.variant(r, []*sort{s})
		if s.shape.Keys() == 0 {
			k.rules = append(k.rules, newRule(atomOf(keyed), atomOf(parameterWith(whole), logic.Typed(s.shape.Texts[0], ""))))
			continue
		}
		row := make([]logic.Term, s.shape.Keys())
		for i := range row {
			part, _ := json.Marshal(keyPart{s.shape, i}) // it has only strings, numbers and booleans
			row[i] = value.Placeholder(whole.Text, string(part))
		}
		keyed.Rows = [][]logic.Term{row}
	}
}

// ReadParameter returns the spelling of what a placeholder stands for, given the text of its parameter's
// value, unless that is no value of the kind.
func ReadParameter(placeholder logic.Term, text string, kind value.Kind) (spelling string, isValue bool) {
	encoded, _ := value.PartOf(placeholder)
	if encoded == "" {
		return value.ReadText(text, kind)
	}
	var part keyPart
	_ = json.Unmarshal([]byte(encoded), &part) // enterParameter wrote it
	if part.Shape.IsWhole() {
		return value.ReadText(lexicalForm(text, part.Shape.Type, kind), kind)
	}
	keys, isSpelled := part.Shape.Parse(text)
	if !isSpelled {
		return "", false
	}
	spelling, isValue = value.ReadText(keys[part.Key], kind)
	return spelling, isValue && spelling == keys[part.Key] // another spelling would make another term
}

// lexicalForm returns text as a mapping spells it, where moments and floats are compared as their literals.
func lexicalForm(text, termType string, kind value.Kind) string {
	isRespelled := value.IsMomentDatatype(termType) || value.RankOf(termType) >= value.FloatRank
	literal := logic.Typed(text, termType)
	if kind != value.Text || !isRespelled || !value.HasOtherForms(literal) {
		return text
	}
	if forms := value.Forms(literal, termType); forms != nil {
		return forms[len(forms)-1].Text
	}
	return text
}
