package rewriter

import "slices"

// subsumptionIndex finds the kept clauses that subsume a new one, and those that it subsumes.
//
// A clause has a key for each pair of a head and a body predicate, and one of those is its own. If
// c subsumes d, then c's own key is one of d's keys.
type subsumptionIndex struct {
	buckets map[bucketKey]bucket
	// injective asks that no two body atoms of any clause map to one. Rooted clauses always need
	// that: they lose their atoms a piece at a time, and must not subsume the steps on the way.
	injective bool
	keys      []bucketKey
	match     subsumptionMatch
}

type bucketKey struct{ head, body predicate }

// bucket lists the clauses whose own key this is, and the others that have it.
type bucket struct{ owners, others []*clause }

// ownKey prefers the origin, or else the predicate that was met last, which tends to be rarest.
func ownKey(c *clause) bucketKey {
	key := bucketKey{noPredicate, noPredicate}
	if c.form == existential {
		return bucketKey{noPredicate - predicate(c.lineage), noPredicate}
	}
	if len(c.head) > 0 {
		key.head = c.head[len(c.head)-1].pred
	}
	if c.form == skolem {
		key.body = c.body[0].pred
	} else if len(c.body) > 0 {
		key.body = c.body[len(c.body)-1].pred
	}
	return key
}

// keysOf returns the keys under which a subsumer of c is sought. Some are left out, at the cost of
// keeping a redundant clause: a skolem clause is compared only with those that have its origin, and
// a constraint takes no Horn rule away, so that results stay meaningful on inconsistent data.
func (x *subsumptionIndex) keysOf(c *clause) []bucketKey {
	x.keys = append(x.keys[:0], ownKey(c))
	if c.form == existential {
		return x.keys
	}
	add := func(head predicate) {
		for i, b := range c.body {
			if key := (bucketKey{head, b.pred}); (i == 0 || c.form == full) && !slices.Contains(x.keys, key) {
				x.keys = append(x.keys, key)
			}
		}
	}
	for _, h := range c.head {
		add(h.pred)
	}
	if len(c.head) != 1 {
		add(noPredicate)
	}
	return x.keys
}

// subsumes reports whether a kept clause subsumes d.
func (x *subsumptionIndex) subsumes(d *clause) bool {
	for _, key := range x.keysOf(d) {
		for _, c := range x.buckets[key].owners {
			if !c.dead && x.test(c, d) {
				return true
			}
		}
	}
	return false
}

// add keeps c, and marks as dead the clauses that it subsumes.
func (x *subsumptionIndex) add(c *clause) {
	if len(c.body) == 0 && c.form == full && len(c.head) > 1 {
		return // disjunctive facts are data: there may be very many with one key
	}
	goes := func(d *clause) bool {
		d.dead = d.dead || x.test(c, d)
		return d.dead
	}
	for i, key := range x.keysOf(c) {
		b := x.buckets[key]
		if i == 0 {
			b.owners, b.others = append(slices.DeleteFunc(b.owners, goes), c), slices.DeleteFunc(b.others, goes)
		} else {
			b.others = append(b.others, c)
		}
		x.buckets[key] = b
	}
}

// test reports whether c subsumes d: some substitution takes c's body into d's, and c's head to
// one that implies d's.
func (x *subsumptionIndex) test(c, d *clause) bool {
	if c.signature&^d.signature != 0 || c.reach > d.reach || c.form != full && c.form != d.form {
		return false
	}
	if c.form == existential && len(c.head) < len(d.head) || c.form != existential && len(c.head) > len(d.head) {
		return false
	}
	m := &x.match
	m.c, m.d, m.injective = c, d, x.injective || c.reach == rooted
	m.image, m.trail, m.used = m.image[:0], m.trail[:0], m.used[:0]
	m.budget = 10_000
	for range c.width {
		m.image = append(m.image, unbound)
	}
	if c.form == skolem { // Skolem terms are equal only if the origins are
		return m.bind(c.body[0], d.body[0]) && m.body(1)
	}
	return m.body(0)
}

const unbound term = firstInvented - 1

// subsumptionMatch is the search for such a substitution.
type subsumptionMatch struct {
	c, d      *clause
	injective bool
	image     []term
	trail     []term
	used      []int
	// budget bounds the search, which is NP-hard. To give up is safe: it only keeps a clause.
	budget int
}

func (m *subsumptionMatch) body(i int) bool {
	if i == len(m.c.body) {
		return m.head()
	}
	for j, b := range m.d.body {
		if b.pred != m.c.body[i].pred || m.injective && slices.Contains(m.used, j) {
			continue
		}
		if m.budget--; m.budget < 0 {
			return false
		}
		mark := len(m.trail)
		m.used = append(m.used, j)
		if m.bind(m.c.body[i], b) && m.body(i+1) {
			return true
		}
		m.used = m.used[:len(m.used)-1]
		for _, v := range m.trail[mark:] {
			m.image[v] = unbound
		}
		m.trail = m.trail[:mark]
	}
	return false
}

// head compares the heads, all of whose variables are bound by now. Two alternatives may not map to
// one, or a clause would subsume its own factors.
func (m *subsumptionMatch) head() bool {
	if m.c.form == existential {
		return !slices.ContainsFunc(m.d.head, func(b atom) bool {
			return !slices.ContainsFunc(m.c.head, func(a atom) bool { return m.bind(a, b) })
		})
	}
	for i, a := range m.c.head {
		j := slices.IndexFunc(m.d.head, func(b atom) bool { return m.bind(a, b) })
		if j < 0 || slices.ContainsFunc(m.c.head[:i], func(earlier atom) bool { return m.bind(earlier, m.d.head[j]) }) {
			return false
		}
	}
	return true
}

func (m *subsumptionMatch) bind(a, b atom) bool {
	if a.pred != b.pred {
		return false
	}
	for i, t := range a.args {
		if t.isVar() {
			if m.image[t] == unbound && !b.args[i].isInvented() {
				m.image[t] = b.args[i]
				m.trail = append(m.trail, t)
			}
			t = m.image[t]
		}
		if t != b.args[i] {
			return false
		}
	}
	return true
}
