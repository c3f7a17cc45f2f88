package owldata

import (
	"math/big"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// set is a union of cells, and the helper of the invented values that are known to be in it.
type set struct {
	cells  *big.Int
	helper logic.Predicate
	// origin is the rule that messages cite for it.
	origin *logic.Rule
}

func (s *set) atom(v logic.Term) logic.Atom { return owllogic.Apply(s.helper, v) }

func (s *set) has(cell int) bool { return s.cells.Bit(cell) == 1 }

// sets makes each set of a family once.
type sets struct {
	cells []datarange.Cell
	// meaning is what the cells are made from.
	meaning string
	known   map[string]*set
}

func newSets(ranges []*datarange.Range) (*sets, error) {
	byText := map[string]*datarange.Range{}
	var texts []string
	for _, r := range ranges {
		if text := r.String(); byText[text] == nil {
			byText[text], texts = r, append(texts, text)
		}
	}
	slices.Sort(texts) // so that the order of the axioms changes no name
	sorted := make([]*datarange.Range, len(texts))
	for i, text := range texts {
		sorted[i] = byText[text]
	}
	cells, err := datarange.Cells(sorted...)
	return &sets{cells: cells, meaning: owllogic.Helper("", strings.Join(texts, "\n"), 0).Name, known: map[string]*set{}}, err
}

func (s *sets) of(r *datarange.Range, origin *logic.Rule) *set {
	cells := new(big.Int)
	for i, c := range s.cells {
		if r.Contains(c.Sample) {
			cells.SetBit(cells, i, 1)
		}
	}
	return s.intern(cells, origin)
}

func (s *sets) intersection(a, b *set) *set {
	return s.intern(new(big.Int).And(a.cells, b.cells), b.origin)
}

func (s *sets) intern(cells *big.Int, origin *logic.Rule) *set {
	key := cells.Text(big.MaxBase)
	if s.known[key] == nil {
		s.known[key] = &set{cells, owllogic.Helper("values", s.meaning+key, 1), origin}
	}
	return s.known[key]
}

// choice is the values of a set that pass the same tests. A constant that a body asks for is one by itself.
type choice struct {
	passes []*set
	cells  []datarange.Cell
	size   int
}

// choices cuts up a set.
func (s *sets) choices(of *set, tests, constants []*set) []*choice {
	var choices []*choice
	shared := map[string]*choice{}
	for i, cell := range s.cells {
		if !of.has(i) {
			continue
		}
		own := &choice{}
		var key strings.Builder
		for _, t := range slices.Concat(tests, constants) {
			if t.has(i) {
				key.WriteString(t.helper.Name)
			}
			if t.has(i) && slices.Contains(tests, t) && !slices.Contains(own.passes, t) {
				own.passes = append(own.passes, t)
			}
		}
		if shared[key.String()] == nil {
			shared[key.String()], choices = own, append(choices, own)
		}
		c := shared[key.String()]
		c.cells, c.size = append(c.cells, cell), min(c.size+cell.Size, datarange.Plenty)
	}
	return choices
}

func (c *choice) passesAll(tests []*set) bool {
	return !slices.ContainsFunc(tests, func(t *set) bool { return !slices.Contains(c.passes, t) })
}
