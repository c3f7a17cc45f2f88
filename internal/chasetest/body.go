package chasetest

import (
	"fmt"
	"slices"
)

// body is that of a Program's rule, in both spellings. Its variables are X0, X1, and so on.
type body struct {
	positional, named []string
	variables         []place
	// isGuarded is set while its first atom has all the variables.
	isGuarded bool
}

func (b *body) add(positional, named string) {
	b.positional, b.named = append(b.positional, positional), append(b.named, named)
}

func variableName(i int) string { return fmt.Sprint("X", i) }

func (b *body) fresh(p place) string {
	b.variables = append(b.variables, p)
	return variableName(len(b.variables) - 1)
}

// those lists the variables that pass a test.
func (b *body) those(test func(place) bool) []int {
	var found []int
	for i, p := range b.variables {
		if test(p) {
			found = append(found, i)
		}
	}
	return found
}

func anyPlace(place) bool { return true }

func constantOf(d Dice, s sort) string {
	if s == names {
		return Pick(d, `"a"`, `"b"`, `"B"`)
	}
	return Pick(d, "1", "2", "0", "0.2")
}

// term returns a variable of a sort that passes a test, or a constant if there is none.
func (b *body) term(d Dice, s sort, test func(place) bool) string {
	found := b.those(func(p place) bool { return p.sort == s && test(p) })
	if found == nil {
		return constantOf(d, s)
	}
	return variableName(Pick(d, found...))
}

// body returns so many atoms, most often of recent relations, and then some conditions and negated atoms.
func (g *programmer) body(d Dice, relations []*relation, atoms int) *body {
	b := &body{isGuarded: atoms == 1}
	for range atoms {
		b.join(d, relations[max(d.Roll(len(relations)), d.Roll(len(relations)))])
	}
	for range Pick(d, 0, 0, 1, 1, 2) {
		switch d.Roll(3) {
		case 0:
			b.negate(d, Pick(d, relations...))
		case 1:
			b.compare(d)
		default:
			b.compute(d)
		}
	}
	return b
}

func (b *body) join(d Dice, r *relation) {
	args, before := make([]string, len(r.places)), len(b.variables)
	for i, p := range r.places {
		alike := b.those(func(other place) bool { return other.sort == p.sort })
		switch {
		case len(b.variables) > 0 && d.OneIn(4):
			args[i] = "_"
		case len(b.variables)+len(args)-i > 1 && d.OneIn(10):
			args[i] = constantOf(d, p.sort)
		case alike != nil && (alike[0] < before && d.OneIn(2) || d.OneIn(12)):
			v := Pick(d, alike...)
			b.variables[v].mayInvent = b.variables[v].mayInvent && p.mayInvent
			args[i] = variableName(v)
		default:
			args[i] = b.fresh(p)
		}
	}
	b.add(r.positional(args), r.named(d, args))
}

func (b *body) negate(d Dice, r *relation) {
	args := make([]string, len(r.places))
	for i, p := range r.places {
		if args[i] = b.term(d, p.sort, anyPlace); i > 0 && !d.OneIn(3) || d.OneIn(8) {
			args[i] = "_"
		}
	}
	b.add("not "+r.positional(args), "not "+r.named(d, args))
}

func (b *body) compare(d Dice) {
	v := d.Roll(len(b.variables))
	s, left := b.variables[v].sort, variableName(v)
	right := Pick(d, b.term(d, s, anyPlace), constantOf(d, s))
	if right == left {
		right = constantOf(d, s)
	}
	operator := Pick(d, "!=", "<", "<=", ">", ">=")
	switch {
	case s == names && d.OneIn(4):
		left, operator = "lcase("+left+")", Pick(d, operator, "=")
	case s == numbers && d.OneIn(2):
		left, operator = left+Pick(d, " + ", " - ", " * ")+b.term(d, s, anyPlace), Pick(d, operator, "=")
	}
	condition := left + " " + operator + " " + right
	b.add(condition, condition)
}

func (b *body) compute(d Dice) {
	x, y := b.term(d, numbers, anyPlace), b.term(d, numbers, anyPlace)
	computed, s := Pick(d, x+" + "+y, x+" - 1", x+" * 2", x+" * 0.5", "abs("+x+")", "strlen("+b.term(d, names, anyPlace)+")"), numbers
	if d.OneIn(6) {
		computed, s = x+" / "+y, quotients
	}
	condition := b.fresh(place{sort: s}) + " = " + computed
	b.isGuarded = false
	b.add(condition, condition)
}

// head returns one or two terms. They may be invented only where the body has a guard.
func (b *body) head(d Dice) (args []string, places []place) {
	candidates := b.those(func(p place) bool { return b.isGuarded || !p.mayInvent })
	if candidates == nil {
		return []string{constantOf(d, names)}, []place{{sort: names}}
	}
	for range min(len(candidates), Pick(d, 1, 2, 2)) {
		i := d.Roll(len(candidates))
		args, places = append(args, variableName(candidates[i])), append(places, b.variables[candidates[i]])
		candidates = slices.Delete(candidates, i, i+1)
	}
	return args, places
}

// aggregates returns a group, and one or two aggregates.
func (b *body) aggregates(d Dice) (args []string, places []place) {
	for range Pick(d, 1, 1, 1, 0, 2) {
		v := d.Roll(len(b.variables))
		args, places = append(args, variableName(v)), append(places, place{sort: b.variables[v].sort})
	}
	for range Pick(d, 1, 1, 2) {
		v, function := d.Roll(len(b.variables)), Pick(d, "count", "min", "max")
		if amounts := b.those(func(p place) bool { return p.sort == numbers }); amounts != nil && !d.OneIn(3) {
			v, function = Pick(d, amounts...), Pick(d, "sum", "sum", "avg")
		}
		result := map[string]sort{"count": numbers, "sum": numbers, "avg": quotients, "min": b.variables[v].sort, "max": b.variables[v].sort}
		args, places = append(args, "#"+function+"("+variableName(v)+")"), append(places, place{sort: result[function]})
	}
	return args, places
}
