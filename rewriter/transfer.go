package rewriter

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// transfers replaces equality with a child by rules that have no equality. Where a restriction would
// merge a child into another neighbour of its parent, that neighbour gets what the child was invented for:
//
//	T(x) → ∃y η(x, y)        conditions(x) ∧ left(x, y) ∧ right(x, z) → y = z
//	───────────────────────────────────────────────────────────────────────────────────────────────────────────
//	T(x) → ∃y η(x, y) ∧ C(x, y)    C(x, y) ∧ left(x, y) → M(x)    M(x) ∧ conditions(x) ∧ right(x, z) → η(x, z)
//
// These hold where the premises do, and nothing more is needed. All that the chase derives of the
// child it then derives of the other neighbour, so the child can be deleted, with all that is invented
// from it. Under disjunction the two may fall into different cases, so there the neighbour gets the
// mark C too, and hands η on if it is deleted in turn. What is left is a model with no more answers.
// This has the effect of the merged heads of Eiter et al., "Query Rewriting for Horn-SHIQ Plus Rules".
type transfers struct {
	symbols *symbols
	edges   *edges
	// duties has what each child that can merge needs, and triggers the atoms T.
	duties   map[*child][]duty
	triggers map[*child]atom
	isShared map[*child]bool
	// functional lists the restrictions that make a role functional, the most general roles first.
	functional []*limit
	// hasCases is set if some rule is disjunctive.
	hasCases bool
	rules    []*tgd
}

// limit is the restrictions that differ only in their conditions.
type limit struct {
	atMostOne
	source *logic.Rule
	// applies has the atom that says that one of them applies to the centre, unless one always does.
	applies []atom
	// shared, if set, is a child of which nothing is said but that it is on both sides. All others that
	// are merge into it, so they need not get each other's heads. receives holds of the neighbours that do.
	shared   *child
	receives atom
}

// duty says that a child can be on one side of a limit.
type duty struct {
	limit *limit
	side  int
}

// withTransfers returns the rules with what the restrictions mean for children, which are the
// only invented values that they can merge.
func (s *symbols) withTransfers(rules []*tgd, restrictions []atMostOne, e *edges) []*tgd {
	t := &transfers{symbols: s, edges: e, duties: map[*child][]duty{}, triggers: map[*child]atom{}, isShared: map[*child]bool{}}
	if s.hints == nil {
		s.hints = &mergeHints{
			receives: map[predicate]bool{}, shared: map[predicate]bool{},
			rare: map[predicate]bool{}, causes: map[[2]predicate][]atom{},
		}
	}
	t.hasCases = len(alternatives(rules)) > 0
	limits := t.limits(restrictions)
	for _, l := range limits {
		t.share(l)
	}
	slices.SortStableFunc(t.functional, func(a, b *limit) int {
		return cmp.Compare(len(e.supers.reach(a.sides[0].role)), len(e.supers.reach(b.sides[0].role)))
	})
	for _, l := range limits {
		t.assign(l)
	}

	settled := map[*tgd]*tgd{}
	for _, a := range restrictions {
		settled[a.rule] = e.remainder(a)
	}
	rules = slices.Clone(rules)
	for i, r := range rules {
		if remainder := settled[r]; remainder != nil {
			rules[i] = remainder
		} else {
			rules[i] = t.withTriggers(r)
		}
	}
	return append(rules, t.rules...)
}

func (t *transfers) add(source *logic.Rule, head []atom, body ...[]atom) {
	t.rules = append(t.rules, &tgd{body: slices.Concat(body...), head: [][]atom{head}, source: source})
}

// limits groups the restrictions by their sides.
func (t *transfers) limits(restrictions []atMostOne) []*limit {
	var groups [][]atMostOne
	numbers := map[[2]string]int{}
	for _, a := range restrictions {
		key := [2]string{string(appendKey(nil, a.sides[0].atoms...)), string(appendKey(nil, a.sides[1].atoms...))}
		if _, known := numbers[key]; !known {
			numbers[key], groups = len(groups), append(groups, nil)
		}
		groups[numbers[key]] = append(groups[numbers[key]], a)
	}
	var limits []*limit
	for _, group := range groups {
		limits = append(limits, t.limit(group))
	}
	return limits
}

func (t *transfers) limit(group []atMostOne) *limit {
	derivedFrom := func(a atMostOne) *logic.Rule { return &logic.Rule{Parents: []*logic.Rule{a.rule.source}} }
	if i := slices.IndexFunc(group, func(a atMostOne) bool { return len(a.conditions) == 0 }); i >= 0 {
		return &limit{atMostOne: group[i], source: derivedFrom(group[i])}
	}
	l := &limit{atMostOne: group[0], source: derivedFrom(group[0]), applies: []atom{t.symbols.helper("limited", []term{centre})}}
	for _, a := range group {
		body := a.conditions
		if !slices.ContainsFunc(body, func(b atom) bool { return b.has(centre) && !t.symbols.isTest(b) }) {
			body = append(body, a.sides[0].atoms[0])
		}
		t.add(derivedFrom(a), l.applies, body)
	}
	return l
}

// share gives a limit a shared child, if it has two sides alike and can merge several children.
func (t *transfers) share(l *limit) {
	side := l.sides[0]
	children, _ := t.edges.along(side.role)
	if !l.isSymmetric() || len(children) < 2 || len(variables(side.atoms...)) > 2 {
		return
	}
	l.shared = &child{parent: centre}
	for _, a := range side.atoms {
		l.shared.atoms = append(l.shared.atoms, a.renamed(map[term]term{neighbour: firstInvented}))
	}
	l.shared = t.edges.intern(l.shared)
	t.isShared[l.shared] = true
	l.receives = t.symbols.helper("receives", []term{centre, neighbour})
	t.symbols.hints.receives[l.receives.pred] = true
	t.add(l.source, []atom{l.receives}, side.atoms)
	if l.isFunctionality() {
		t.functional = append(t.functional, l)
	}
}

// assign gives a limit's duties to the children that can be on its sides.
func (t *transfers) assign(l *limit) {
	for i, s := range l.sides {
		if !s.isOpen || i == 1 && l.isSymmetric() {
			continue
		}
		children, _ := t.edges.along(s.role)
		for _, c := range children {
			t.duties[c] = append(t.duties[c], duty{l, i})
		}
	}
}

// firstDuty returns a duty of c or of a child below it.
func (t *transfers) firstDuty(c *child) (duty, bool) {
	if len(t.duties[c]) > 0 {
		return t.duties[c][0], true
	}
	for _, below := range c.children {
		if d, found := t.firstDuty(below); found {
			return d, true
		}
	}
	return duty{}, false
}

// withTriggers returns the rule with a trigger in place of each piece in which a child can merge.
func (t *transfers) withTriggers(r *tgd) *tgd {
	own := *r
	own.head, own.whole = make([][]atom, len(r.head)), false
	changed := false
	for i, conjunction := range r.head {
		for piece := range pieces(conjunction) {
			if trigger, found := t.triggerOf(piece); found {
				piece, changed = []atom{trigger}, true
			}
			own.head[i] = append(own.head[i], piece...)
		}
	}
	if !changed {
		return r
	}
	return &own
}

func (t *transfers) triggerOf(piece []atom) (atom, bool) {
	if !piece[0].isLocal() {
		return atom{}, false
	}
	c, parent := t.edges.asTree(piece)
	if c == nil {
		return atom{}, false
	}
	d, canMerge := t.firstDuty(c)
	if !canMerge {
		return atom{}, false
	}
	return t.trigger(c, d.limit.source).renamed(map[term]term{centre: parent}), true
}

// trigger returns the atom that says that the centre has such a child, and adds the child's rules if it is new.
func (t *transfers) trigger(c *child, source *logic.Rule) atom {
	if trigger, known := t.triggers[c]; known {
		return trigger
	}
	var args []term
	if c.parent == centre {
		args = []term{centre}
	}
	trigger := t.symbols.helper("some", args)
	t.triggers[c] = trigger
	t.symbols.hints.shared[trigger.pred] = t.isShared[c]
	head := slices.Clone(c.atoms)
	for _, below := range c.children {
		head = append(head, t.trigger(below, source).renamed(map[term]term{centre: firstInvented}))
	}

	// A child that always merges into a shared one need not be invented.
	if l := t.functionalFor(c); l != nil && l.shared != c {
		t.transfer(c, head, duty{limit: l}, trigger)
		return trigger
	}

	var mark []atom
	if slices.ContainsFunc(t.duties[c], func(d duty) bool { return !t.isAlwaysDue(c, d) }) {
		mark = []atom{t.symbols.helper("child", append(slices.Clip(args), firstInvented))}
	}
	t.rules = append(t.rules, &tgd{body: []atom{trigger}, head: [][]atom{slices.Concat(head, mark)}, source: source, isOrigin: true})
	if t.hasCases {
		head = append(head, mark...)
	}
	for _, d := range t.duties[c] {
		due := trigger
		if !t.isAlwaysDue(c, d) {
			due = t.symbols.helper("merges", args)
			t.symbols.hints.rare[due.pred] = true
			t.add(d.limit.source, []atom{due}, c.place(mark), c.place(d.limit.sides[d.side].atoms))
		}
		t.transfer(c, head, d, due)
	}
	return trigger
}

// place returns atoms of a child or of a side, with the child's parent as centre and the child as neighbour.
func (c *child) place(atoms []atom) []atom {
	placed := make([]atom, len(atoms))
	for i, a := range atoms {
		placed[i] = a.renamed(map[term]term{centre: c.parent, firstInvented: neighbour})
	}
	return placed
}

// isAlwaysDue reports whether the child's own atoms put it on the duty's side.
func (t *transfers) isAlwaysDue(c *child, d duty) bool {
	own := c.place(c.atoms)
	return !slices.ContainsFunc(c.place(d.limit.sides[d.side].atoms), func(a atom) bool { return !t.edges.implies(own, a) })
}

// functionalFor returns the limit of a functional role that always leads to c, if there is one.
func (t *transfers) functionalFor(c *child) *limit {
	roles := t.edges.supers.reach(c.roles...)
	i := slices.IndexFunc(t.functional, func(l *limit) bool { return slices.Contains(roles, l.sides[0].role) })
	if i < 0 || c.parent != centre {
		return nil
	}
	return t.functional[i]
}

// transfer adds the rules that give a child's head to the neighbours on the other side of a limit.
func (t *transfers) transfer(c *child, head []atom, d duty, due atom) {
	l := d.limit
	other := c.place(l.sides[1-d.side].atoms)
	news := slices.DeleteFunc(c.place(head), func(a atom) bool { return t.edges.implies(other, a) })
	when := append([]atom{due}, c.place(l.applies)...)
	if l.shared != nil && l.shared != c {
		shared := t.trigger(l.shared, l.source)
		t.add(l.source, c.place([]atom{shared}), when)
		if c.parent == centre {
			t.symbols.hints.causes[[2]predicate{shared.pred, due.pred}] = when
		}
	}
	if l.shared != nil {
		other = c.place([]atom{l.receives})
	}
	if len(news) > 0 {
		t.add(l.source, news, when, other)
	}
}
