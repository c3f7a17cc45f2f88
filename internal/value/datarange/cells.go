package datarange

import (
	"maps"
	"math"
	"math/big"
	"slices"
)

// Plenty is the size of a cell that is endless, or too large for any data to use up.
const Plenty = 1 << 30

// Cell is some values that no range at hand tells apart. It is never empty.
type Cell struct {
	// Sample is in just the ranges that the values are in. It need not be one of them.
	Sample Value
	// Size is at most Plenty.
	Size int
	// Values lists them, and is for small cells only.
	Values func() []Value
}

func single(v Value) Cell {
	return Cell{Sample: v, Size: 1, Values: func() []Value { return []Value{v} }}
}

// mentions is what some ranges say of one space.
type mentions struct {
	facets []*Facets
	values []Value
}

// Cells cuts up all data values, so that each of the ranges is a union of cells. Every question about
// those, such as whether one includes another, is then one about finite sets. It fails if patterns
// and lengths take too many cells.
func Cells(ranges ...*Range) ([]Cell, error) {
	bySpace := map[Space]mentions{}
	for pending := slices.Clone(ranges); len(pending) > 0; {
		r := pending[0]
		pending = append(pending[1:], r.Args...)
		if r.Facets != nil {
			m := bySpace[r.Facets.Space]
			bySpace[r.Facets.Space] = mentions{append(m.facets, r.Facets), m.values}
		}
		for _, v := range r.Values {
			m := bySpace[v.Space]
			bySpace[v.Space] = mentions{m.facets, append(m.values, v)}
		}
	}
	cells := []Cell{{Size: Plenty}} // all other spaces
	for _, space := range slices.Sorted(maps.Keys(bySpace)) {
		if space.IsLine() {
			cells = append(cells, bySpace[space].alongLine(space)...)
			continue
		}
		more, err := bySpace[space].amongTexts(space)
		if err != nil {
			return nil, err
		}
		cells = append(cells, more...)
	}
	return cells, nil
}

// alongLine returns a cell for each position that is mentioned, and for each grain between two of them.
func (m mentions) alongLine(space Space) []Cell {
	points := slices.Clone(m.values) // first, so that their spelling is kept
	for _, f := range m.facets {
		for _, b := range f.Bounds {
			points = append(points, space.At(b.Position))
		}
	}
	isFinite := space == Booleans || space.IsFloat()
	switch {
	case space == Booleans:
		points = append(points, space.At(big.NewRat(0, 1)), space.At(big.NewRat(1, 1)))
	case isFinite:
		points = append(points, space.At(big.NewRat(space.placeOf(math.Inf(-1)), 1)), space.At(big.NewRat(space.placeOf(math.NaN()), 1)))
	case points == nil:
		points = append(points, space.At(new(big.Rat)))
	}
	slices.SortStableFunc(points, func(a, b Value) int { return a.Position.Cmp(b.Position) })
	points = slices.CompactFunc(points, Value.equal)

	var cells []Cell
	addEndless := func(position *big.Rat, coarsest Grain) {
		for grain := coarsest; grain <= Real && !isFinite; grain++ {
			cells = append(cells, Cell{Sample: Value{Space: space, Position: position, Grain: grain}, Size: Plenty})
		}
	}
	one := big.NewRat(1, 1)
	addEndless(new(big.Rat).Sub(points[0].Position, one), Whole)
	for i, point := range points {
		cells = append(cells, single(point))
		if i+1 == len(points) {
			addEndless(new(big.Rat).Add(point.Position, one), Whole)
			break
		}
		next := points[i+1].Position
		cells = append(cells, wholeBetween(space, point.Position, next)...)
		sum := new(big.Rat).Add(point.Position, next)
		addEndless(sum.Quo(sum, big.NewRat(2, 1)), Decimal)
	}
	return cells
}

// wholeBetween returns the cell of the whole positions strictly between two, if there are any.
func wholeBetween(space Space, low, high *big.Rat) []Cell {
	nth := func(n int) Value {
		return space.At(new(big.Rat).SetInt(new(big.Int).Add(floor(low), big.NewInt(int64(n+1)))))
	}
	ceiling := new(big.Int).Neg(floor(new(big.Rat).Neg(high)))
	steps, size := ceiling.Sub(ceiling, floor(low)), Plenty
	if steps.Cmp(big.NewInt(Plenty)) <= 0 {
		size = int(steps.Int64()) - 1
	}
	if size == 0 {
		return nil
	}
	values := func() []Value {
		all := make([]Value, size)
		for n := range all {
			all[n] = nth(n)
		}
		return all
	}
	return []Cell{{Sample: nth(0), Size: size, Values: values}}
}

// Members returns the size of a range, and its values if they are no more than the limit.
func (r *Range) Members(limit int) (size int, values []Value, err error) {
	cells, err := Cells(r)
	cells = slices.DeleteFunc(cells, func(c Cell) bool { return !r.Contains(c.Sample) })
	for _, c := range cells {
		size = min(size+c.Size, Plenty)
	}
	for i := 0; i < len(cells) && size <= limit; i++ {
		values = append(values, cells[i].Values()...)
	}
	return size, values, err
}
