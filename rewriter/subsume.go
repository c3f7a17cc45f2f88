package rewriter

import "slices"

// subsumptionMatch is the search for a substitution under which one clause subsumes another.
type subsumptionMatch struct {
	c, d *clause
	// injective asks that no two body atoms of any clause map to one. Rooted clauses always need
	// that: they lose their atoms a piece at a time, and must not subsume the steps on the way.
	injective bool
	image     []term
	trail     []term
	used      []int
	// budget bounds the search, which is NP-hard. To give up is safe: it only keeps a clause.
	budget int
}

// subsumes reports whether c subsumes d: some substitution takes c's body into d's, and c's head to
// one that implies d's.
func (m *subsumptionMatch) subsumes(c, d *clause) bool {
	if c.reach > d.reach || c.form != full && c.form != d.form {
		return false
	}
	if c.form == existential && len(c.head) < len(d.head) || c.form != existential && len(c.head) > len(d.head) {
		return false
	}
	m.c, m.d = c, d
	if m.isInjective() && len(c.body) > len(d.body) {
		return false
	}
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

func (m *subsumptionMatch) isInjective() bool { return m.injective || m.c.reach == rooted }

func (m *subsumptionMatch) body(i int) bool {
	if i == len(m.c.body) {
		return m.head()
	}
	for j, b := range m.d.body {
		if b.pred != m.c.body[i].pred || m.isInjective() && slices.Contains(m.used, j) {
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
