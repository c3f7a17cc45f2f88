package sparql

import (
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/logic"
)

// scope is a set of variables that remembers their order.
type scope struct {
	names []string
	has   map[string]bool
}

func (s *scope) add(names ...string) {
	if s.has == nil {
		s.has = map[string]bool{}
	}
	for _, name := range names {
		if !s.has[name] {
			s.has[name] = true
			s.names = append(s.names, name)
		}
	}
}

// scopeOf returns the variables that g can bind, and checks that BIND binds only new ones.
func (p *parser) scopeOf(g *Group) scope {
	var s scope
	for _, element := range g.Elements {
		switch e := element.(type) {
		case Triple:
			for _, t := range []logic.Term{e.Subject, e.Predicate, e.Object} {
				if t.IsVar() {
					s.add(t.Text)
				}
			}
		case *Group:
			s.add(p.scopeOf(e).names...)
		case Optional:
			s.add(p.scopeOf(e.Group).names...)
		case Union:
			for _, branch := range e {
				s.add(p.scopeOf(branch).names...)
			}
		case Values:
			s.add(e.Vars...)
		case Bind:
			p.introduce(&s, e)
		}
		if len(s.names) > limits.Atoms {
			p.failf(0, "more variables than the limit of %d", limits.Atoms)
			return scope{}
		}
	}
	return s
}

func (p *parser) introduce(s *scope, b Bind) {
	if s.has[b.Var] {
		p.failf(b.Offset, "?%s is in use already: AS needs a new variable", b.Var)
	}
	s.add(b.Var)
}

func (p *parser) selectAll(offset int) {
	if p.query.Groups() {
		p.failf(offset, "SELECT * cannot be used in a query that groups")
	}
	for _, name := range p.scopeOf(p.query.Where).names {
		p.query.Select = append(p.query.Select, Bind{Var: name, Offset: offset})
	}
	p.checkWidth(len(p.query.Select))
}

// checkScopes checks that AS binds only new variables, and that what follows the grouping of a
// query uses only variables that have one value in each group.
func (p *parser) checkScopes() {
	q := p.query
	bound := p.scopeOf(q.Where)
	var grouped, selected scope
	grouped.add(q.Parameters...)
	for _, key := range q.GroupBy {
		if key.Expr != nil {
			p.introduce(&bound, key)
		}
		grouped.add(key.Var)
	}
	for _, a := range q.Aggregates {
		grouped.add(a.Var)
	}
	use := func(e *Expr) {
		if name, ok := e.Var(); ok && q.Groups() && !grouped.has[name] {
			p.failf(e.Offset, "?%s must be listed in GROUP BY or stand inside an aggregate", name)
		}
	}
	for _, item := range q.Select {
		if selected.has[item.Var] {
			p.failf(item.Offset, "?%s is selected twice", item.Var)
		}
		selected.add(item.Var)
		if item.Expr == nil {
			use(&Expr{Term: logic.Var(item.Var), Offset: item.Offset})
			continue
		}
		item.Expr.Walk(use)
		p.introduce(&bound, item)
		grouped.add(item.Var)
	}
	for _, condition := range q.Having {
		condition.Walk(use)
	}
	for _, key := range q.OrderBy {
		key.Expr.Walk(use)
	}
}
