package rewriter

import (
	"encoding/binary"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
)

// These bound a flattening: the matches that it tries for each rule that it may make, and the leaves of one fact.
const (
	matchesPerRule = 50
	maxLeaves      = 400
)

// flattening runs the Skolem chase on no data: it finds the forms that facts can take, and gives each
// rule a copy for each way that its body matches them. The copies are free of those Skolem terms, and
// derive the very facts of the Skolem chase, each in a variant.
//
// It ends, since it gives up once a function is nested in itself more often than it has inventors.
// No weakly or jointly acyclic rules do that.
type flattening struct {
	symbols *symbols
	// skolem says what stands for an existential variable. One that it lacks stays as it is.
	skolem map[inventor]application
	// admits reports whether a head atom is worth deriving.
	admits func(r *tgd, p predicate, args []value) bool

	// variants are by predicate. The first active[p] have been matched with the rules, and agenda has a
	// predicate for each of the others.
	variants map[predicate][]*variant
	active   map[predicate]int
	agenda   []predicate
	byForm   map[string][]*variant
	numbers  map[*function]int64

	// spelling, if set, makes texts of the Skolem terms. The rules must then be known to be acyclic.
	spelling *spelling

	rules             []*tgd
	maxRules, matches int
	// cyclic or tooLarge says why it gave up.
	cyclic   []inventor
	tooLarge bool
}

func newFlattening(s *symbols, skolem map[inventor]application, maxRules int) *flattening {
	return &flattening{
		symbols: s, skolem: skolem, maxRules: maxRules, variants: map[predicate][]*variant{}, active: map[predicate]int{},
		byForm: map[string][]*variant{}, numbers: map[*function]int64{},
	}
}

func (f *flattening) gaveUp() bool { return f.cyclic != nil || f.tooLarge }

// give says that a predicate may have facts without Skolem terms.
func (f *flattening) give(p predicate) {
	args := make([]value, f.symbols.predicates[p].Arity)
	f.place(p, args)
}

func (f *flattening) add(p predicate, v *variant) {
	f.variants[p] = append(f.variants[p], v)
	f.agenda = append(f.agenda, p)
}

// run meets each combination of variants once: when the last of them becomes active, at its first place.
func (f *flattening) run(rules []*tgd) {
	readers := map[predicate][]*tgd{}
	for _, r := range rules {
		if len(r.body) == 0 {
			f.conclude(r, match{})
		}
		for _, a := range r.body {
			if known := readers[a.pred]; len(known) == 0 || known[len(known)-1] != r {
				readers[a.pred] = append(known, r)
			}
		}
	}
	for next := 0; next < len(f.agenda) && !f.gaveUp(); next++ {
		p := f.agenda[next]
		newest := f.variants[p][f.active[p]]
		f.active[p]++
		for _, r := range readers[p] {
			for place, a := range r.body {
				if a.pred != p {
					continue
				}
				if m, agrees := newMatch(r).with(place, a, newest); agrees {
					f.extend(r, m, 0, place, newest)
				}
			}
		}
	}
}

// extend matches the atoms of a body from the ith on. That at the given place has the newest variant.
func (f *flattening) extend(r *tgd, m match, i, place int, newest *variant) {
	switch i {
	case len(r.body):
		f.conclude(r, m)
	case place:
		f.extend(r, m, i+1, place, newest)
	default:
		a := r.body[i]
		for _, v := range f.variants[a.pred][:f.active[a.pred]] {
			f.matches++
			f.tooLarge = f.tooLarge || f.matches > matchesPerRule*f.maxRules
			if f.gaveUp() || i < place && v == newest {
				continue
			}
			if extended, agrees := m.with(i, a, v); agrees {
				f.extend(r, extended, i+1, place, newest)
			}
		}
	}
}

// conclude adds the copy of a rule for a match of its body.
func (f *flattening) conclude(r *tgd, m match) {
	m.atoms, m.leaves = slices.Clip(m.atoms), slices.Clip(m.leaves)
	invented := map[inventor]value{}
	for _, in := range inventorsOf(r) {
		if applied, isSkolem := f.skolem[in]; isSkolem {
			invented[in] = f.apply(applied, &m)
		}
	}
	var numbered []term
	resolve := func(t term) term {
		if t = m.resolve(t); t.isVar() {
			return indexIn(&numbered, t)
		}
		return t
	}
	flat := *r
	flat.body, flat.head = nil, nil
	for _, a := range m.atoms {
		if a.pred != noPredicate {
			flat.body = append(flat.body, a.mapped(resolve))
		}
	}
	for n, conjunction := range r.head {
		var atoms []atom
		for _, a := range conjunction {
			args := make([]value, len(a.args))
			for i, t := range a.args {
				var isSkolem bool
				if args[i], isSkolem = invented[inventor{r, n, t}]; !isSkolem {
					args[i] = m.valueOf(t)
				}
			}
			args = withLeaves(args, resolve)
			if f.gaveUp() || !f.admits(r, a.pred, args) {
				continue
			}
			if placed := f.place(a.pred, args); !contains(flat.body, placed) {
				atoms = append(atoms, placed)
			}
		}
		if atoms == nil {
			return
		}
		flat.head = append(flat.head, atoms)
	}
	flat.whole = r.whole && slices.EqualFunc(flat.body, r.body, atom.equal) &&
		slices.EqualFunc(flat.headAtoms(), r.headAtoms(), atom.equal)
	f.rules = append(f.rules, f.withHeadsApart(&flat)...)
	f.tooLarge = f.tooLarge || len(f.rules) > f.maxRules
}

// withHeadsApart gives each atom of a head a rule that spells only the terms which it has.
func (f *flattening) withHeadsApart(r *tgd) []*tgd {
	if f.spelling == nil || len(r.head) != 1 || slices.ContainsFunc(r.head[0], atom.isLocal) {
		return []*tgd{r}
	}
	var rules []*tgd
	for _, head := range r.head[0] {
		own := *r
		own.head, own.whole = [][]atom{{head}}, r.whole && len(r.head[0]) == 1
		own.body = slices.DeleteFunc(slices.Clone(r.body), func(a atom) bool {
			return equality.Invents(f.symbols.predicates[a.pred].Condition) && !head.has(a.args[len(a.args)-1])
		})
		rules = append(rules, &own)
	}
	return rules
}

// apply returns the Skolem term for a match.
func (f *flattening) apply(applied application, m *match) value {
	v := value{function: applied.function}
	for _, t := range applied.args {
		v.args = append(v.args, m.valueOf(t))
	}
	if f.spelling != nil {
		return f.spell(v, m)
	}
	if v.depthOf(v.function) > len(v.function.inventors) {
		f.cyclic = v.function.inventors
	}
	return v
}

// place returns a fact as an atom of a variant, which it makes if none will do. A new one repeats a
// leaf only where the fact and the last variant of its form both do, so a form has few variants.
func (f *flattening) place(p predicate, args []value) atom {
	leaves := appendLeaves(nil, args)
	form := string(f.appendForm(binary.AppendVarint(nil, int64(p)), args))
	known := f.byForm[form]
	for _, v := range known {
		if own, fits := v.argumentsFor(leaves); fits {
			return atom{v.pred, own}
		}
	}
	f.tooLarge = f.tooLarge || len(leaves) > maxLeaves

	isPlain := !slices.ContainsFunc(args, func(v value) bool { return !v.isLeaf() })
	last := make([]term, len(leaves))
	for i := range last {
		if isPlain {
			last[i] = term(i)
		}
	}
	if known != nil {
		last = appendLeaves(nil, known[len(known)-1].pattern)
	}
	var columns [][2]term
	next := 0
	v := &variant{pred: p, pattern: withLeaves(args, func(t term) term {
		next++
		return indexIn(&columns, [2]term{last[next-1], t})
	})}
	v.arity = len(columns)
	own, _ := v.argumentsFor(leaves)
	if !isPlain {
		v.pred = f.symbols.helper(f.symbols.predicates[p].LocalName(), own).pred
	}
	f.byForm[form] = append(known, v)
	f.add(p, v)
	return atom{v.pred, own}
}

// appendForm appends the functions of the values, and 0 for each leaf.
func (f *flattening) appendForm(form []byte, values []value) []byte {
	for _, v := range values {
		if !v.isLeaf() && f.numbers[v.function] == 0 {
			f.numbers[v.function] = int64(len(f.numbers) + 1)
		}
		form = f.appendForm(binary.AppendVarint(form, f.numbers[v.function]), v.args)
	}
	return form
}
