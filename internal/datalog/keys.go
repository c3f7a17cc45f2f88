package datalog

import (
	"maps"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// joinOnKeys replaces RDF terms with the keys that they are built from, so that joins compare the
// tables' own columns, and IRIs are built only for output. A relation gets a variant for each
// combination of sorts that its arguments take, and a rule one for each way its body's variants agree.
func joinOnKeys(p *Program) *Program {
	k := &keying{domains: domains(p), variants: map[*Relation][]variant{}, active: map[*Relation]int{}, invalid: map[*Rule]*Rule{}}
	k.findPadding(p)
	k.findMisspelled(p)
	if slices.ContainsFunc(p.Rules, (*Rule).readsParameter) { // it must meet the sorts of constants too
		k.eachConstant(p, func(d *domain, t logic.Term) { d.split(t) })
	}
	for _, r := range p.Relations() {
		k.enter(r)
	}
	for _, r := range p.Rules {
		if !slices.ContainsFunc(r.Body, Atom.IsPositive) {
			k.combine(r, nil, -1, variant{}, map[logic.Term]*sort{})
		}
	}
	// Each combination is met once: when the last of its variants becomes active, at its first place.
	readers := readersOf(p.Rules)
	for next := 0; next < len(k.agenda); next++ {
		relation := k.agenda[next]
		newest := k.variants[relation][k.active[relation]]
		k.active[relation]++
		for _, r := range readers[relation] {
			for i, a := range r.Body {
				sorts := map[logic.Term]*sort{}
				if a.Relation == relation && !a.Not && k.agree(a, newest, sorts) {
					k.combine(r, nil, i, newest, sorts)
				}
			}
		}
	}

	k.addNegations()
	keyed := &Program{Rules: append(k.rules, k.neverValid(p)...)}
	for _, o := range p.Outputs {
		for _, v := range k.variants[o.Relation] {
			part := o
			part.Relation = v.relation
			part.Shapes = make([]*Shape, len(v.sorts))
			for i, s := range v.sorts {
				part.Shapes[i] = s.outputShape()
			}
			keyed.Outputs = append(keyed.Outputs, part)
		}
	}
	return keyed
}

type keying struct {
	domains  map[*Relation][]*domain
	variants map[*Relation][]variant
	// agenda has a relation for each of its variants, and active counts those taken from it.
	agenda []*Relation
	active map[*Relation]int
	rules  []*Rule
	// negations wait until all variants are known.
	negations []negation
	// invalid has, for a rule with conditions, a variant in which they make no sense. It has nil once there is one in which they do.
	invalid map[*Rule]*Rule
}

type variant struct {
	sorts    []*sort
	relation *Relation
}

func (k *keying) variant(r *Relation, sorts []*sort) *Relation {
	if i := slices.IndexFunc(k.variants[r], func(v variant) bool { return slices.Equal(v.sorts, sorts) }); i >= 0 {
		return k.variants[r][i].relation
	}
	keyed := &Relation{Name: r.Name, Table: r.Table, Restricted: r.Restricted, Unrestricted: r.Unrestricted}
	for i, s := range sorts {
		keys := s.outputShape().Keys()
		keyed.Arity += keys
		if a := r.AggregateAt(i); a != nil && keys > 0 { // only a sample can have more or fewer than one
			keyed.Aggregates = append(keyed.Aggregates, Aggregate{Column: keyed.Arity - 1, Function: a.Function, Samples: a.Samples})
		}
	}
	k.variants[r] = append(k.variants[r], variant{sorts, keyed})
	k.agenda = append(k.agenda, r)
	return keyed
}

// enter makes the variants of a relation that is not derived.
func (k *keying) enter(r *Relation) {
	if r.IsParameter() {
		k.enterParameter(r)
		return
	}
	for _, row := range r.Rows {
		a := k.keyed(Atom{Relation: r, Args: row}, nil)
		a.Relation.Rows = append(a.Relation.Rows, a.Args)
	}
	for _, v := range k.variants[r] {
		v.relation.Rows = Distinct(v.relation.Rows)
	}
	if r.Table == nil {
		return
	}
	var sorts []*sort
	var values []Value
	for i, v := range r.Values {
		s := k.domains[r][i].sortOf(v.Shape)
		sorts = append(sorts, s)
		keepsKeys := v.Shape.IsWhole() || s != nil && s.shape.equal(v.Shape)
		if v.Shown || !keepsKeys {
			values = append(values, v)
			continue
		}
		for _, column := range v.Columns {
			key := Value{Columns: []int{column}, IsKey: s != nil}
			own := r.Table.Columns[column].Type
			kind := own.Kind
			// A term is its text. Of the types that the database defines, only an enum has just one for each value.
			isLoose := value.IsDefined(own) && !value.DefinitionOf(own).Enum
			isPadded := kind == value.Decimal && s != nil && s.padded
			changes := value.ChangesFor(kind, v.Shape.KeyType())
			if v.Shape != nil && (isPadded || changes || isLoose || !printsAsInRDF(kind)) {
				key.Shape = whole(v.Shape.KeyType())
			}
			values = append(values, key)
		}
	}
	k.variant(r, sorts).Values = values
}

// findPadding marks the sorts in which a constant has a key such as 1.50. As a number that would
// equal 1.5, which spells another term, unless the term is itself a decimal.
func (k *keying) findPadding(p *Program) {
	isPadded := func(key logic.Term) bool { return value.Misspells(key, value.Decimal) }
	k.eachConstant(p, func(d *domain, t logic.Term) {
		if d.shapes != nil && !d.plain && t.Datatype != logic.XSD+"decimal" {
			s, keys := d.split(t)
			s.padded = s.padded || slices.ContainsFunc(keys, isPadded)
		}
	})
}

// eachConstant visits those of the rules and the listed rows, each with the domain of its position.
func (k *keying) eachConstant(p *Program, found func(*domain, logic.Term)) {
	visit := func(r *Relation, args []logic.Term) {
		for i, t := range args {
			if !t.IsVar() && !value.IsPlaceholder(t) {
				found(k.domains[r][i], t)
			}
		}
	}
	for _, r := range p.Rules {
		for a := range r.atoms {
			visit(a.Relation, a.Args)
		}
	}
	for _, r := range p.Relations() {
		for _, row := range r.Rows {
			visit(r, row)
		}
	}
}

// printsAsInRDF reports whether a value, cast to text, is its lexical form in RDF.
func printsAsInRDF(k value.Kind) bool {
	return k != value.Real && k != value.Double && k != value.Timestamp && k != value.TimestampTZ && k != value.Binary
}

// agree reports whether the atom can be of that variant, and records the sorts of its variables.
func (k *keying) agree(a Atom, v variant, sorts map[logic.Term]*sort) bool {
	for i, t := range a.Args {
		s, known := sorts[t]
		switch {
		case !t.IsVar():
			s, _ = k.domains[a.Relation][i].split(t)
		case t == Any() || !known:
			s = v.sorts[i]
			sorts[t] = s
		}
		if s != v.sorts[i] {
			return false
		}
	}
	return true
}

// combine extends a choice of variants for the first atoms of a body. The newest has the given place.
func (k *keying) combine(r *Rule, chosen []variant, place int, newest variant, sorts map[logic.Term]*sort) {
	i := len(chosen)
	switch i {
	case len(r.Body):
		k.addRule(r, chosen, sorts)
	case place:
		k.combine(r, append(chosen, newest), place, newest, sorts)
	default:
		a := r.Body[i]
		if !a.IsPositive() {
			k.combine(r, append(chosen, variant{}), place, newest, sorts)
			return
		}
		for _, v := range k.variants[a.Relation][:k.active[a.Relation]] {
			isMetEarlier := i < place && v.relation == newest.relation
			extended := maps.Clone(sorts)
			if !isMetEarlier && k.agree(a, v, extended) {
				k.combine(r, append(chosen, v), place, newest, extended)
			}
		}
	}
}

// addRule adds r with the chosen variants in its body.
func (k *keying) addRule(r *Rule, chosen []variant, sorts map[logic.Term]*sort) {
	if slices.ContainsFunc(r.Body, func(a Atom) bool { return k.orderOfSorts(a, sorts) > 0 }) {
		return
	}
	sorts = maps.Clone(sorts)
	conditions, areValid := k.conditions(r.Body, sorts)
	head, values := aggregated(r, sorts)
	conditions = append(conditions, values...)
	keyed := r.With(k.keyed(head, sorts))
	for _, a := range r.Or {
		keyed.Or = append(keyed.Or, k.keyed(a, sorts))
	}
	for i, a := range r.Body {
		if a.IsPositive() {
			keyed.Body = append(keyed.Body, atomOf(chosen[i].relation, k.keysOf(a, chosen[i].sorts)...))
		}
	}
	keyed.Body = append(keyed.Body, conditions...)
	for _, a := range lists.Filter(r.Body, Atom.IsNegated) {
		k.negations = append(k.negations, negation{keyed, a, sorts})
	}
	if areValid {
		k.keep(r, keyed)
	} else {
		k.reject(r, keyed)
	}
}

// negation is an atom that a keyed rule has yet to negate, with the sorts of that rule's variables.
type negation struct {
	rule  *Rule
	atom  Atom
	sorts map[logic.Term]*sort
}

// addNegations negates each variant that an atom can be of. In any other, it is sure to have no match.
func (k *keying) addNegations() {
	for _, n := range k.negations {
		for _, v := range k.variants[n.atom.Relation] {
			if k.agree(n.atom, v, maps.Clone(n.sorts)) {
				n.rule.Body = append(n.rule.Body, Atom{Relation: v.relation, Args: k.keysOf(n.atom, v.sorts), Not: true})
			}
		}
	}
}

// keyed returns the atom on the variant that the sorts of its terms select.
func (k *keying) keyed(a Atom, ofVariable map[logic.Term]*sort) Atom {
	sorts := make([]*sort, len(a.Args))
	for i, t := range a.Args {
		sorts[i] = ofVariable[t]
		if !t.IsVar() {
			sorts[i], _ = k.domains[a.Relation][i].split(t)
		}
	}
	return Atom{Relation: k.variant(a.Relation, sorts), Args: k.keysOf(a, sorts)}
}

func (k *keying) keysOf(a Atom, sorts []*sort) []logic.Term {
	var args []logic.Term
	for i, t := range a.Args {
		switch n := sorts[i].outputShape().Keys(); {
		case !t.IsVar():
			_, keys := k.domains[a.Relation][i].split(t)
			args = append(args, keys...)
		default:
			args = append(args, keyVariables(t, n)...)
		}
	}
	return args
}

// keyVariables returns those for the n keys of a variable.
func keyVariables(v logic.Term, n int) []logic.Term {
	if n == 1 || v == Any() {
		return slices.Repeat([]logic.Term{v}, n)
	}
	keys := make([]logic.Term, n)
	for i := range keys {
		keys[i] = logic.Var(v.Text + "." + strconv.Itoa(i+1))
	}
	return keys
}
