// Package owlchain makes transitive properties and property chains complete with guarded rules.
//
// A chain's own rule has no guard, so it is Named: it only derives edges between named individuals.
// Two things are then missing. A body that asks for such an edge at an unnamed individual is
// rewritten to walk the property's automaton, one edge at a time. And further rules find the paths
// between named individuals that make a detour through unnamed ones. Where no unnamed individual
// can be on a path, nothing is added.
package owlchain

import (
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// maxWork bounds the effort spent on automata. Reducing one costs its states times its moves, and
	// placing a role in the hierarchy costs lookUpWork for each role above it.
	maxWork    = 20_000_000
	lookUpWork = 20
	// maxRules bounds the rules that are added.
	maxRules = 1_000_000
)

// Paths knows which paths imply the properties of a theory.
type Paths struct {
	// The hierarchy keeps only the chains that an unnamed individual can be on.
	*hierarchy
	unnamed  unnamed
	chainsOf map[owllogic.Role][]chain
	// followed holds the properties that those chains imply.
	followed map[logic.Predicate]bool

	mutex               sync.Mutex // guards the rest, and the hierarchy's cache
	automata, shortened map[owllogic.Role]automaton
	// building and via are the roles and the chains on the way to the automaton being built.
	building []owllogic.Role
	via      []chain
	work     int
	gaps     []logic.Gap
	reported map[string]bool
}

// New analyses the chains of a theory.
func New(theory *logic.Theory) *Paths {
	p := &Paths{
		hierarchy: newHierarchy(theory.Rules), chainsOf: map[owllogic.Role][]chain{},
		automata: map[owllogic.Role]automaton{}, shortened: map[owllogic.Role]automaton{}, reported: map[string]bool{},
	}
	if len(p.chains) == 0 {
		return p
	}
	p.unnamed = findUnnamed(theory.Rules)
	touched := p.touched()
	p.chains = slices.DeleteFunc(p.chains, func(c chain) bool {
		return !slices.ContainsFunc(c.path, func(r owllogic.Role) bool { return touched[r.Predicate] })
	})
	p.followed = p.composite()
	for _, c := range p.chains {
		p.chainsOf[c.role] = append(p.chainsOf[c.role], c)
	}
	// Where chains are irregular, the automata depend on which is built first.
	for _, c := range p.chains {
		p.automaton(c.role)
	}
	return p
}

// touched returns the properties on whose paths an unnamed individual can lie.
func (p *Paths) touched() map[logic.Predicate]bool {
	feeds := roleGraph{}
	for sub, supers := range p.supers {
		feeds[sub] = slices.Clone(supers)
	}
	for _, c := range p.chains {
		for _, step := range c.path {
			feeds.link(step, c.role)
		}
	}
	var sources []owllogic.Role
	for at := range p.unnamed {
		sources = append(sources, owllogic.Role{Predicate: at.predicate})
	}
	return feeds.reach(sources...).predicates()
}

// Encode adds to theory, and rewrites in it, what its Named chains leave out. The theory must hold
// all the rules that will be used with those chains.
func Encode(theory *logic.Theory) {
	if p := New(theory); len(p.chains) > 0 {
		p.encode(theory)
	}
}

func (p *Paths) encode(theory *logic.Theory) {
	o, e := newOutput(), findEdges(theory.Rules, p.unnamed)
	for i, r := range theory.Rules {
		theory.Rules[i] = p.rewrite(o, r)
	}
	done := roleSet{}
	for _, c := range p.chains {
		if !done[c.role] {
			done[c.role], done[c.role.Inverse()] = true, true
			p.addDetours(o, e, c)
		}
	}
	for _, t := range e.tangled {
		p.reportTangle(t)
	}
	theory.Rules, theory.Gaps = append(theory.Rules, o.rules...), append(theory.Gaps, p.gaps...)
}

func (p *Paths) reportTangle(t tangle) {
	var affects []logic.Predicate
	for _, c := range p.chains {
		if slices.ContainsFunc(c.path, func(r owllogic.Role) bool { return t.roles[r] }) {
			affects = append(affects, c.role.Predicate)
		}
	}
	if len(affects) > 0 {
		p.report(t.rule, "this rule links unnamed individuals in a way that property chains do not follow", affects)
	}
}

func (p *Paths) rewrite(o *output, r *logic.Rule) *logic.Rule {
	var kept []logic.Term
	var heads []logic.Predicate
	for _, a := range slices.Concat(r.Head...) {
		kept, heads = append(kept, a.Args...), append(heads, a.Predicate)
	}
	// The automata speak for chains and inclusions.
	if _, ok := asChain(r); ok || len(r.Body) == 0 {
		return r
	}
	o.origin = r
	rolling := rolling{Paths: p, output: o, open: p.unnamed.open(r.Body), lenient: true}
	if r.Named || r.Aggregates != nil {
		rolling.open = p.unnamed.open(r.Body, kept...)
	}
	rewritten := *r
	rewritten.Body = rolling.whole(r.Body, kept, r.Aggregates)
	if slices.ContainsFunc(r.Body, func(a logic.Atom) bool { return a.Not && p.followed[a.Predicate] }) {
		rewritten.Parents = []*logic.Rule{r} // so that a proof shows what was negated, and no helper
	}
	if rolling.isStuck() && r.Aggregates != nil { // what it aggregates may miss rows, and so its own may be wrong
		heads = []logic.Predicate{rolling.stuck}
	}
	if rolling.isStuck() {
		p.report(r, rolling.whyStuck(), heads)
	}
	return &rewritten
}

// Expansion is a query that follows chains through unnamed individuals, with the rules that define the helpers in it.
type Expansion struct {
	Query *logic.Query
	Rules []*logic.Rule
	// Gaps are those of an aggregate or a helper. Saturation finds any other by the atoms that have stayed in the query.
	Gaps []logic.Gap
}

// Expand rewrites the tree-shaped parts of a query. An atom that lies on a cycle, or between two answer
// variables, stays as it is. Expand may be called concurrently.
func (p *Paths) Expand(q *logic.Query) Expansion {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	o := newOutput()
	o.origin = &logic.Rule{Label: q.Label, Position: q.Position}
	expansion := Expansion{Query: new(*q)}
	expansion.Query.Branches = nil
	for _, body := range q.Branches {
		rolling := rolling{Paths: p, output: o, open: p.unnamed.open(body, q.Answer...)}
		expansion.Query.Branches = append(expansion.Query.Branches, rolling.whole(body, q.Answer, q.Aggregates))
		if rolling.isStuckInHelper || rolling.isStuck() && q.Aggregates != nil {
			gap := logic.Gap{Position: q.Position, Reason: rolling.whyStuck(), Affects: []logic.Predicate{rolling.stuck}}
			expansion.Gaps = append(expansion.Gaps, gap)
		}
	}
	expansion.Rules = o.rules
	return expansion
}

func (p *Paths) spend(work int) bool {
	p.work += work
	return p.work <= maxWork
}

// giveUp reports that some paths which imply c's role are not followed through unnamed individuals.
func (p *Paths) giveUp(c chain, reason string) {
	about := &logic.Rule{Label: c.rule.Label, Text: c.rule.Text, Position: c.rule.Position}
	p.report(about, reason+", so they are not followed through all unnamed individuals", []logic.Predicate{c.role.Predicate})
}

func (p *Paths) report(r *logic.Rule, reason string, affects []logic.Predicate) {
	gap := atoms.GapAt(r, reason)
	gap.Affects, gap.HidesViolation = affects, len(affects) == 0
	for _, a := range r.Body {
		gap.Needs = append(gap.Needs, a.Predicate)
	}
	if key := gap.Position.String() + gap.Reason; !p.reported[key] {
		p.reported[key] = true
		p.gaps = append(p.gaps, gap)
	}
}
