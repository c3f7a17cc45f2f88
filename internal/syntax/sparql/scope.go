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

func (s *scope) addVariables(terms ...logic.Term) {
	for _, t := range terms {
		if t.IsVar() {
			s.add(t.Text)
		}
	}
}

// scopeOf returns the variables that g can bind, and checks that BIND binds only new ones.
func (p *parser) scopeOf(g *Group) scope {
	var s scope
	for _, element := range g.Elements {
		switch e := element.(type) {
		case Triple:
			s.addVariables(e.Subject, e.Predicate, e.Object)
		case PathPattern:
			s.addVariables(e.Subject, e.Object)
		case Graph:
			s.addVariables(e.Name)
			s.add(p.scopeOf(e.Group).names...)
		case Minus:
			p.scopeOf(e.Group)
		case *Selection:
			for _, item := range e.Select {
				s.add(item.Var)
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
	s := p.selection
	if s.Groups() {
		p.failf(offset, "SELECT * cannot be used in a query that groups")
	}
	for _, name := range p.scopeOf(s.Where).names {
		s.Select = append(s.Select, Bind{Var: name, Offset: offset})
	}
	p.checkWidth(len(s.Select))
}

// checkScopes checks that AS binds only new variables, and that a selection that groups selects only
// what has one value in each group. In HAVING and ORDER BY any other variable stands for its SAMPLE.
func (p *parser) checkScopes() {
	s := p.selection
	bound := p.scopeOf(s.Where)
	var grouped, selected scope
	grouped.add(p.query.Parameters...)
	for _, key := range s.GroupBy {
		if key.Expr != nil {
			p.introduce(&bound, key)
		}
		grouped.add(key.Var)
	}
	for _, a := range s.Aggregates {
		grouped.add(a.Var)
	}
	if s.Trailing != nil {
		bound.add(s.Trailing.Vars...)
		grouped.add(s.Trailing.Vars...)
	}
	isLoose := func(e *Expr) bool {
		name, ok := e.Var()
		return ok && s.Groups() && !grouped.has[name]
	}
	use := func(e *Expr) {
		if isLoose(e) {
			p.failf(e.Offset, "?%s must be listed in GROUP BY or stand inside an aggregate", e.Term.Text)
		}
	}
	for _, item := range s.Select {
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
	sample := func(e *Expr) {
		if isLoose(e) {
			variable := *e
			e.Term = p.record(Aggregate{Op: "SAMPLE", Arg: &variable})
		}
	}
	for _, condition := range s.Having {
		condition.Walk(sample)
	}
	for _, key := range s.OrderBy {
		key.Expr.Walk(sample)
	}
}
