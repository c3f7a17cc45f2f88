package proof

import "slices"

const unbound term = -1

// join is a match of a rule's body in the making.
type join struct {
	*chase
	rule     *rule
	pivot    int
	values   []term // by variable
	premises []fact // by body atom, or noFact
	bound    []term // the variables that have values, in the order bound
	scratch  []term
}

func filled[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}

func (j *join) start(r *rule) {
	j.rule, j.bound = r, j.bound[:0]
	j.values, j.premises = filled(j.values, len(r.variables), unbound), filled(j.premises, len(r.body), noFact)
	j.spend(1 + len(r.body)/8)
}

// run applies a rule wherever f is the newest premise, and u the first place that it has.
func (j *join) run(u use, f fact) {
	j.start(u.rule)
	j.pivot = u.atom
	if j.match(u.atom, f) {
		j.extend(len(u.rule.body) - 1)
	}
}

// match makes f the premise for a body atom. If it fails, some variables may stay bound.
func (j *join) match(atom int, f fact) bool {
	args := j.atom(f).args
	for i, want := range j.rule.body[atom].args {
		if want < 0 && j.values[^want] == unbound {
			v := j.rule.variables[^want]
			if args[i] == null && !v.nullable || v.named && args[i] >= j.firstInvented() {
				return false
			}
			j.values[^want], j.bound = args[i], append(j.bound, ^want)
		} else if j.value(want) != args[i] {
			return false
		}
	}
	j.premises[atom] = f
	return true
}

func (j *join) value(t term) term {
	if t < 0 {
		return j.values[^t]
	}
	return t
}

func (j *join) inGoal(variable term) bool { return slices.Contains(j.goal.args, j.value(variable)) }

// instantiate returns p with its variables' values. The result lasts until the next call.
func (j *join) instantiate(p pattern) pattern {
	j.scratch = j.scratch[:0]
	for _, t := range p.args {
		j.scratch = append(j.scratch, j.value(t))
	}
	return pattern{p.predicate, j.scratch}
}

// extend matches the body atoms that are left, the one with the fewest candidates first.
func (j *join) extend(left int) {
	if left == 0 {
		isInScope := j.scope == everywhere || !j.rule.combines || slices.ContainsFunc(j.rule.frontier, j.inGoal)
		if isInScope && j.clashes() {
			j.conclude()
		}
		return
	}
	atom, candidates := -1, []fact(nil)
	for i, premise := range j.premises {
		if premise != noFact {
			continue
		}
		if some := j.candidates(j.rule.body[i]); atom < 0 || len(some) < len(candidates) {
			atom, candidates = i, some
			if len(some) <= 1 {
				break
			}
		}
	}
	newest, mark := j.premises[j.pivot], len(j.bound)
	for _, f := range candidates {
		if f > newest || f == newest && atom < j.pivot || !j.spend(1) {
			break
		}
		// If no other atom cares what this one binds, a certain premise is as good as any other.
		enough := j.match(atom, f)
		if enough {
			j.extend(left - 1)
		}
		for _, v := range j.bound[mark:] {
			j.values[v] = unbound
			enough = enough && !j.rule.variables[v].matters
		}
		j.bound, j.premises[atom] = j.bound[:mark], noFact
		if enough && j.certain(f) {
			break
		}
	}
}

// candidates returns, in ascending order, facts among which are all that match p.
func (j *join) candidates(p pattern) []fact {
	j.spend(1)
	a := j.instantiate(p)
	if !slices.Contains(a.args, unbound) {
		if f := j.find(a); f != noFact {
			return []fact{f}
		}
		return nil
	}
	fewest := j.store.relations[p.predicate].facts
	for column, t := range a.args {
		if t != unbound {
			if some := j.with(a, column); len(some) < len(fewest) {
				fewest = some
			}
		}
	}
	return fewest
}

// conclude records the instance of the rule that the values make.
func (j *join) conclude() {
	start := len(j.cells)
	j.cells = append(j.cells, j.premises...)
	for _, alternative := range j.rule.head {
		for _, p := range alternative {
			j.cells = append(j.cells, j.intern(j.instantiate(p)))
		}
	}
	j.record(instance{rule: j.rule, start: int32(start)})
}
