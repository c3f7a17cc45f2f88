package datalog

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// pack makes a program of any size into a few relations and rules. Relations with the same column
// types share one, whose first column, the tag, says whose row it is. Rules that then differ only
// in tags and constants become one rule, joined with a table of those:
//
//	b(X) :- a(X).  c(X) :- b(X).    become    facts(P1, X) :- facts(P2, X), rules(P1, P2).
//
// An aggregate keeps its own relation and rules.
func pack(p *Program) *Program {
	p = withPlainOutputs(p)
	k := &packing{
		layers: layers(p),
		isRead: make(map[*Relation]bool, len(p.Outputs)),
		packs:  map[packKind][]place{},
		places: make(map[*Relation]place, len(p.Outputs)),
	}
	for _, r := range p.Rules {
		for _, a := range r.Body {
			k.isRead[a.Relation] = true
		}
	}
	outputs := slices.Clone(p.Outputs)
	for i, o := range outputs {
		place := k.place(o.Relation)
		outputs[i].Relation, outputs[i].Tag = place.pack, place.tag
	}
	families := ruleFamilies{byKey: map[string]*ruleFamily{}}
	var atoms []placedAtom
	var apart []*Rule
	for _, r := range p.Rules {
		if r.aggregates() {
			apart = append(apart, k.withPackedBody(r))
			continue
		}
		atoms = atoms[:0]
		for a := range r.atoms {
			atoms = append(atoms, k.atom(a))
		}
		families.add(r, atoms)
	}
	return &Program{Rules: append(families.rules(), apart...), Outputs: outputs}
}

// withPlainOutputs gives each output that is an aggregate a copy of it instead.
func withPlainOutputs(p *Program) *Program {
	plain := &Program{Rules: slices.Clip(p.Rules), Outputs: slices.Clone(p.Outputs)}
	for i, o := range p.Outputs {
		if o.Relation.IsAggregate() {
			row := atomOf(o.Relation, Numbered(o.Relation.Arity)...)
			plain.Outputs[i].Relation = o.Relation.Like(o.Relation.Name)
			plain.Rules = append(plain.Rules, newRule(row.On(plain.Outputs[i].Relation), row))
		}
	}
	return plain
}

func (k *packing) withPackedBody(r *Rule) *Rule {
	body := make([]Atom, len(r.Body))
	for i, a := range r.Body {
		body[i] = k.atom(a).Atom
	}
	return r.withBody(body)
}

type packing struct {
	layers map[*Relation]int
	isRead map[*Relation]bool
	// packs has a place without a tag for each pack, and numbered counts those and the tables.
	packs    map[packKind][]place
	numbered int
	places   map[*Relation]place
}

// packKind is what relations must have in common, besides their types, to share a pack. Rows that
// no rule reads would only slow the joins, and so are packed apart.
type packKind struct {
	isDerived, isRead, isRestricted bool
	layer                           int
}

// place is where the rows of a relation go. Those of a table or a condition stay where they are, and get no tag.
type place struct {
	pack *Relation
	// number tells the pack from all others.
	number int
	tag    int
	term   logic.Term
}

// layers returns how many negations and aggregates lie below each relation. Layers are packed apart, so that no pack
// negates itself. A solver's clauses lie above the lower bound even where they negate nothing.
func layers(p *Program) map[*Relation]int {
	layer := map[*Relation]int{}
	if !p.NeedsSolver() && !slices.ContainsFunc(p.Rules, (*Rule).negates) && !slices.ContainsFunc(p.Rules, (*Rule).aggregates) {
		return layer
	}
	for _, o := range p.Outputs {
		if o.Clause != nil {
			layer[o.Relation] = 1
		}
	}
	for _, s := range p.Strata() {
		own := 0
		for _, r := range s.Rules {
			for a := range r.atoms {
				own = max(own, layer[a.Relation])
				if a.NeedsWhole() {
					own = max(own, layer[a.Relation]+1)
				}
			}
		}
		for _, r := range s.Relations {
			layer[r] = own
		}
	}
	return layer
}

func (k *packing) place(r *Relation) place {
	own, isKnown := k.places[r]
	switch {
	case isKnown:
		return own
	case r.Table != nil, r.Condition != nil, r.IsParameter(), r.IsAggregate():
		own = k.newPlace(r)
	default:
		own = k.packFor(r)
		own.tag = len(k.places) + 1
		own.term = TagTerm(own.tag)
		for _, row := range r.Rows {
			own.pack.Rows = append(own.pack.Rows, own.tagged(row))
		}
	}
	k.places[r] = own
	return own
}

func (k *packing) newPlace(pack *Relation) place {
	k.numbered++
	return place{pack: pack, number: k.numbered}
}

func (k *packing) packFor(r *Relation) place {
	kind := packKind{isDerived: r.IsDerived(), isRead: k.isRead[r], isRestricted: r.Restricted, layer: k.layers[r]}
	for _, known := range k.packs[kind] {
		if slices.Equal(known.pack.Types[1:], r.Types) {
			return known
		}
	}
	name := "given"
	if r.IsDerived() {
		name = "facts"
	}
	types := append([]value.Type{tagType}, r.Types...)
	own := k.newPlace(&Relation{Name: name + strconv.Itoa(r.Arity), Arity: len(types), Types: types, Restricted: r.Restricted})
	k.packs[kind] = append(k.packs[kind], own)
	return own
}

func (p place) tagged(args []logic.Term) []logic.Term {
	if p.tag == 0 {
		return args
	}
	return slices.Concat([]logic.Term{p.term}, args)
}

// placedAtom is an atom of a pack or a table, with the number of that.
type placedAtom struct {
	Atom
	number int
}

func (k *packing) atom(a Atom) placedAtom {
	place := k.place(a.Relation)
	return placedAtom{Atom{Relation: place.pack, Args: place.tagged(a.Args), Not: a.Not}, place.number}
}
