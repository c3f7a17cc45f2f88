package owlrules

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// kind is a constructor of concepts. Their order is that of the atoms in a rule.
type kind uint8

const (
	member    kind = iota // predicate(x)
	nonMember             // ¬predicate(x)
	is                    // x = value
	isNot                 // x ≠ value
	inRange               // x ∈ values
	self                  // role(x, x)
	notSelf               // ¬role(x, x)
	some                  // ∃role.args[0]
	all                   // ∀role.args[0]
	atMost                // at most count values of role are outside args[0]
	and                   // ⊤ if it has no args
	or                    // ⊥ if it has no args
	tooMany               // an upper bound that is too high to count
	opaque                // a test that rules cannot make, such as of an unknown datatype
)

// concept is a class expression in negation normal form, with its operands sorted. In this form,
// putting ⊤ for any part can only weaken an axiom: that is how unsupported parts are left out.
type concept struct {
	kind      kind
	predicate logic.Predicate
	value     logic.Term
	values    *datarange.Range
	role      owllogic.Role
	count     int
	args      []*concept
	// reason says why a concept of the last two kinds cannot be used.
	reason string

	// The rest is derived by sealed.
	id string // the same for equal concepts
	// stem starts the name of a helper.
	stem string
	size int
	// positive is false if a rule can say the concept in its body alone.
	positive bool
}

func sealed(c concept) *concept {
	meaning := append(make([]byte, 0, 256), byte(c.kind), byte(c.value.Kind))
	for _, flag := range []bool{c.predicate.Helper, c.role.Backwards} {
		meaning = strconv.AppendBool(meaning, flag)
	}
	for _, text := range []string{c.predicate.Name, c.value.Text, c.value.Datatype, c.value.Language, c.role.Predicate.Name, c.reason} {
		meaning = append(binary.AppendUvarint(meaning, uint64(len(text))), text...)
	}
	if c.values != nil {
		meaning = append(meaning, c.values.String()...)
	}
	if c.count > 1 {
		meaning = strconv.AppendInt(meaning, int64(c.count), 10)
	}
	c.size = 1
	for _, arg := range c.args {
		meaning = append(meaning, arg.id...)
		c.size += arg.size
		c.positive = c.positive || arg.positive
	}
	id := sha256.Sum256(meaning)
	c.id = string(id[:])
	switch c.kind {
	case nonMember, isNot, inRange, notSelf, all, and, or:
	default:
		c.positive = true
	}
	c.stem = cmp.Or(c.predicate.LocalName(), c.role.Predicate.LocalName(), logic.Predicate{Name: c.value.Text}.LocalName())
	if c.stem == "" && len(c.args) > 0 {
		c.stem = c.args[0].stem
	}
	return &c
}

func truth(holds bool) *concept {
	if holds {
		return sealed(concept{kind: and})
	}
	return sealed(concept{kind: or})
}

func (c *concept) isTop() bool    { return c.kind == and && len(c.args) == 0 }
func (c *concept) isBottom() bool { return c.kind == or && len(c.args) == 0 }

// either returns yes if the condition holds, else no.
func either(condition bool, yes, no kind) kind {
	if condition {
		return yes
	}
	return no
}

// junction returns the and, or the or, of the operands.
func junction(k kind, operands ...*concept) *concept {
	var args []*concept
	for _, c := range operands {
		switch {
		case c.kind == k:
			args = append(args, c.args...)
		case c.isTop() || c.isBottom():
			return c
		default:
			args = append(args, c)
		}
	}
	slices.SortFunc(args, compare)
	args = slices.CompactFunc(args, func(a, b *concept) bool { return a.id == b.id })
	if len(args) == 1 {
		return args[0]
	}
	return sealed(concept{kind: k, args: args})
}

func compare(a, b *concept) int {
	return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.stem, b.stem), cmp.Compare(a.id, b.id))
}

// quantified returns ∃role.filler or ∀role.filler.
func quantified(k kind, role owllogic.Role, filler *concept) *concept {
	switch {
	case k == some && filler.isBottom() || k == all && filler.isTop():
		return filler
	case k == some && filler.kind == or && filler.args[0].kind == is:
		// ∃r.{a, b} is r(x, a) ∨ r(x, b), which needs no equality.
		var alternatives []*concept
		for _, arg := range filler.args {
			alternatives = append(alternatives, quantified(some, role, arg))
		}
		return junction(or, alternatives...)
	}
	return sealed(concept{kind: k, role: role, args: []*concept{filler}})
}
