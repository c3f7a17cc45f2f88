package rewriter

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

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
