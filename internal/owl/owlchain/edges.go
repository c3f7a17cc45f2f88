package owlchain

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// edges describes the edges that can touch an unnamed individual. Unnamed individuals hang in trees,
// so such an edge joins a parent to its child, an individual to itself, or one to a constant.
type edges struct {
	// down holds, for each way to invent a child, the roles that may then lead to it from its parent.
	down []roleSet
	self roleSet
	// toConstant holds the roles that may lead from an unnamed individual to each constant.
	toConstant map[logic.Term]roleSet
	// tangled lists the edges that are none of these, which only rules from outside OWL can make.
	tangled []tangle
}

type tangle struct {
	roles roleSet
	rule  *logic.Rule
}

// survey reads edges off the heads of rules.
type survey struct {
	// alongside leads from a role to those that a rule may put on the same edge.
	alongside  roleGraph
	down, self roleSet
	toConstant map[logic.Term][]owllogic.Role
	tangled    []tangle
	// merging has the roles by which each equality's body may lead to the two values.
	merging [][]owllogic.Role
}

func findEdges(rules []*logic.Rule, u unnamed) edges {
	s := survey{alongside: roleGraph{}, down: roleSet{}, self: roleSet{}, toConstant: map[logic.Term][]owllogic.Role{}}
	for _, r := range rules {
		for _, conjunction := range r.Head {
			if !r.Named {
				s.read(r, conjunction, u.open(r.Body))
			}
		}
	}
	s.merge()
	e := edges{self: s.alongside.reach(s.self.sorted()...), toConstant: map[logic.Term]roleSet{}}
	for _, r := range s.down.sorted() {
		e.down = append(e.down, s.alongside.reach(r))
	}
	for constant, roles := range s.toConstant {
		e.toConstant[constant] = s.alongside.reach(roles...)
	}
	for _, t := range s.tangled {
		e.tangled = append(e.tangled, tangle{s.alongside.reach(t.roles.sorted()...), t.rule})
	}
	return e
}

func (s *survey) read(r *logic.Rule, head []logic.Atom, open func(logic.Term) bool) {
	// placed holds the variables that are in the body, or hang from a parent already.
	placed := map[logic.Term]bool{}
	for _, a := range r.Body {
		for _, t := range a.Args {
			placed[t] = true
		}
	}
	old := maps.Clone(placed)
	for _, a := range head {
		if a.Predicate == logic.Equality() {
			s.readEquality(r.Body, a)
			continue
		}
		if len(a.Args) != 2 {
			continue
		}
		role, from, to := owllogic.Role{Predicate: a.Predicate}, a.Args[0], a.Args[1]
		if !from.IsVar() || !placed[from] && placed[to] {
			role, from, to = role.Inverse(), to, from
		}
		switch {
		case !open(from) && !open(to):
		case from == to:
			s.self[role], s.self[role.Inverse()] = true, true
		case !to.IsVar():
			s.toConstant[to] = append(s.toConstant[to], role)
		case !placed[to]:
			s.down[role], placed[from], placed[to] = true, true, true
		case !s.parallel(r.Body, role, from, to) && (!old[from] || !old[to] || isWide(r.Body)):
			s.tangled = append(s.tangled, tangle{roleSet{role: true, role.Inverse(): true}, r})
		}
	}
}

func (s *survey) readEquality(body []logic.Atom, equality logic.Atom) {
	var roles []owllogic.Role
	for _, a := range body {
		for _, end := range equality.Args {
			if len(a.Args) == 2 && slices.Contains(a.Args, end) {
				roles = append(roles, roleFrom(a, end).Inverse())
			}
		}
	}
	s.merging = append(s.merging, roles)
}

// merge notes that an equality may merge a child into another neighbour of its parent, whose edge then
// has the child's roles too.
func (s *survey) merge() {
	down, linked := s.down.sorted(), map[[2]owllogic.Role]bool{}
	for before := -1; len(s.merging) > 0 && before < len(linked); {
		before = len(linked)
		for _, child := range down {
			roles := s.alongside.reach(child)
			for _, merging := range s.merging {
				if !slices.ContainsFunc(merging, func(r owllogic.Role) bool { return roles[r] }) {
					continue
				}
				for _, r := range merging {
					if pair := [2]owllogic.Role{r, child}; !linked[pair] {
						linked[pair] = true
						s.alongside.link(r, child)
					}
				}
			}
		}
	}
}

// parallel notes that role may lie alongside a binary atom of the body, if one joins the same terms.
// If none does and all atoms are small, the rule has no guard, and the rewriter reports it.
func (s *survey) parallel(body []logic.Atom, role owllogic.Role, from, to logic.Term) (found bool) {
	for _, a := range body {
		if len(a.Args) == 2 && slices.Contains(a.Args, from) && slices.Contains(a.Args, to) {
			s.alongside.link(roleFrom(a, from), role)
			found = true
		}
	}
	return found
}

func isWide(atoms []logic.Atom) bool {
	return slices.ContainsFunc(atoms, func(a logic.Atom) bool { return len(a.Args) > 2 })
}

func (e edges) constants() []logic.Term {
	return slices.SortedFunc(maps.Keys(e.toConstant), func(a, b logic.Term) int { return cmp.Compare(a.String(), b.String()) })
}
