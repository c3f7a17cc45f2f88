package rewriter

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// symbols numbers predicates, their argument positions, and constants.
type symbols struct {
	predicates []logic.Predicate
	ids        map[logic.Predicate]predicate
	// firstPosition[p] is the number of p's first argument position.
	firstPosition []position
	positions     int
	// own marks the helpers that this package made.
	own     []bool
	helpers int
	// helperNames has the names of the input's helpers.
	helperNames map[string]bool

	// negated has the predicate that each helper for a negated atom negates, and warnings the constraint
	// that each helper for a warning stands for.
	negated  map[logic.Predicate]logic.Predicate
	warnings map[logic.Predicate]*logic.Rule

	// hints is set once an at-most-one restriction has transfers.
	hints *mergeHints

	// trace is nil unless the saturation is traced.
	trace *tracer

	// store holds the rules and clauses that are made of them.
	store store
	// universal and invented name the variables of the rule that is being read.
	universal, invented []string

	constants   []logic.Term
	constantIDs map[logic.Term]term
}

// position is an argument position of a predicate.
type position int32

// newSymbols has room for about as many predicates as so many rules tend to have.
func newSymbols(rules int) *symbols {
	return &symbols{
		predicates: make([]logic.Predicate, 0, rules*2/3),
		ids:        make(map[logic.Predicate]predicate, rules/3), helperNames: map[string]bool{}, constantIDs: map[logic.Term]term{},
		negated: map[logic.Predicate]logic.Predicate{}, warnings: map[logic.Predicate]*logic.Rule{},
	}
}

func (s *symbols) predicate(p logic.Predicate) predicate {
	id, ok := s.ids[p]
	if !ok {
		id = s.number(p)
		s.ids[p] = id
		if p.Helper {
			s.helperNames[p.Name] = true
		}
	}
	return id
}

func (s *symbols) numbers(names []logic.Predicate) []predicate {
	ids := make([]predicate, len(names))
	for i, name := range names {
		ids[i] = s.predicate(name)
	}
	return ids
}

// number gives p a new number, whether or not it has one.
func (s *symbols) number(p logic.Predicate) predicate {
	s.predicates, s.own = append(s.predicates, p), append(s.own, false)
	s.firstPosition = append(s.firstPosition, position(s.positions))
	s.positions += p.Arity
	return predicate(len(s.predicates) - 1)
}

func (s *symbols) position(a atom, i int) position { return s.firstPosition[a.pred] + position(i) }

// positionsOf appends the positions at which t occurs in the atoms.
func (s *symbols) positionsOf(found []position, t term, atoms ...atom) []position {
	for _, a := range atoms {
		for i, arg := range a.args {
			if arg == t {
				found = append(found, s.position(a, i))
			}
		}
	}
	return found
}

// helper returns an atom of a new predicate, named unlike any helper of the input.
func (s *symbols) helper(stem string, args []term) atom {
	for {
		s.helpers++
		p := logic.Predicate{Name: stem + "-" + strconv.Itoa(s.helpers), Arity: len(args), Helper: true}
		if !s.helperNames[p.Name] {
			id := s.number(p)
			s.own[id] = true
			return atom{id, args}
		}
	}
}

func (s *symbols) isOwn(a atom) bool { return s.own[a.pred] }

func (s *symbols) constant(t logic.Term) term {
	id, ok := s.constantIDs[t]
	if !ok {
		s.constants = append(s.constants, t)
		id = term(-len(s.constants))
		s.constantIDs[t] = id
	}
	return id
}

// read numbers the theory's rules and the questions, and sets the facts aside.
func (p *Problem) read(theory *logic.Theory) []*tgd {
	rules := make([]*tgd, 0, len(theory.Rules))
	for _, r := range theory.Rules {
		if !isFact(r) {
			if r.Aggregates == nil {
				rules = append(rules, p.symbols.tgd(r))
			}
			rules = append(rules, p.symbols.links(r)...)
			continue
		}
		for _, a := range r.Head[0] {
			p.symbols.predicate(a.Predicate)
			if len(r.Head[0]) == 1 {
				p.facts = append(p.facts, r)
			} else {
				p.facts = append(p.facts, &logic.Rule{Head: [][]logic.Atom{{a}}, Parents: []*logic.Rule{r}})
			}
		}
	}
	for _, r := range p.options.Questions {
		if r.Aggregates == nil {
			question := p.symbols.tgd(r)
			question.question = true
			rules = append(rules, question)
		}
		rules = append(rules, p.symbols.links(r)...)
	}
	p.symbols.numbers(slices.Concat(theory.Declared, p.options.Goals))
	for _, gap := range theory.Gaps {
		p.symbols.numbers(slices.Concat(gap.Needs, gap.Affects))
	}
	return rules
}

func isFact(r *logic.Rule) bool {
	return len(r.Body) == 0 && len(r.Head) == 1 && r.Aggregates == nil && !slices.ContainsFunc(r.Head[0], func(a logic.Atom) bool {
		return a.Predicate == logic.Equality() || slices.ContainsFunc(a.Args, logic.Term.IsVar)
	})
}

func (s *symbols) tgd(r *logic.Rule) *tgd {
	s.universal, s.invented = s.universal[:0], s.invented[:0]
	number := func(atoms []logic.Atom, inHead bool) []atom {
		numbered := s.store.atoms.take(len(atoms))
		for i, a := range atoms {
			args := s.store.terms.take(len(a.Args))
			for j, t := range a.Args {
				switch {
				case !t.IsVar():
					args[j] = s.constant(t)
				case inHead && !slices.Contains(s.universal, t.Text):
					args[j] = firstInvented + indexIn(&s.invented, t.Text)
				default:
					args[j] = indexIn(&s.universal, t.Text)
				}
			}
			numbered[i] = atom{s.predicateOf(a), args}
		}
		return numbered
	}
	t := s.store.rules.add(tgd{body: number(r.Body, false), head: s.store.heads.take(len(r.Head)), source: r, whole: true})
	for i, conjunction := range r.Head {
		t.head[i] = number(conjunction, true)
	}
	if r.Warns() {
		t.head, t.whole = s.warningOf(r), false
	}
	return t
}

// indexIn returns the index of x in the list, to which it is added if it is new.
func indexIn[T comparable](list *[]T, x T) term {
	i := slices.Index(*list, x)
	if i < 0 {
		i = len(*list)
		*list = append(*list, x)
	}
	return term(i)
}

// write returns full clauses as rules.
func (s *symbols) write(clauses []*clause) []*logic.Rule {
	rules := make([]*logic.Rule, len(clauses))
	for i, c := range clauses {
		rules[i] = s.rule(c)
	}
	return rules
}

func (s *symbols) rule(c *clause) *logic.Rule {
	if c.written == nil {
		c.written = &logic.Rule{Body: s.atoms(c.body), Parents: s.parents(c)}
		head := s.atoms(c.head)
		for i := range head {
			c.written.Head = append(c.written.Head, head[i:i+1:i+1])
		}
	}
	return c.written
}

// parents returns the written rules and the full clauses that c was derived from. Clauses about
// invented values are no rules to a caller, so their own premises stand in for them.
func (s *symbols) parents(c *clause) []*logic.Rule {
	var parents []*logic.Rule
	var seen map[*clause]bool
	for stack := []*clause{c}; len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if next.source != nil {
			parents = append(parents, next.source)
		}
		for _, premise := range next.premises {
			switch {
			case premise.source != nil:
				parents = append(parents, premise.source)
			case premise.form == full:
				parents = append(parents, s.rule(premise))
			case !seen[premise]:
				if seen == nil {
					seen = map[*clause]bool{}
				}
				seen[premise] = true
				stack = append(stack, premise)
			}
		}
	}
	return parents
}

func (s *symbols) atoms(atoms []atom) []logic.Atom {
	written := make([]logic.Atom, len(atoms))
	for i, a := range atoms {
		args := make([]logic.Term, len(a.args))
		for j, t := range a.args {
			switch {
			case t < 0:
				args[j] = s.constants[-t-1]
			case t < 3:
				args[j] = logic.Var("XYZ"[t : t+1])
			default:
				args[j] = logic.Var("X" + strconv.Itoa(int(t)))
			}
		}
		written[i] = s.written(a.pred, args)
	}
	return written
}
