package sparql

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// reference follows the definitions of SPARQL's algebra, for the queries that its test writes.
type reference struct {
	// graphs has the triples of each named graph, and active those of the one at hand.
	graphs map[logic.Term][][]logic.Term
	active [][]logic.Term
	// given is what EXISTS substitutes.
	given solution
}

func (r reference) group(g *syntax.Group) []solution {
	return r.passing(r.elements(g.Elements), g.Filters)
}

func (r reference) elements(elements []syntax.Element) []solution {
	solutions := []solution{{}}
	for _, element := range elements {
		var extend func(solution) []solution
		switch e := element.(type) {
		case syntax.Bind:
			extend = func(s solution) []solution { return r.agreeing(assign(s, e.Var, r.value(e.Expr, s))) }
		case syntax.Optional:
			right := r.elements(e.Group.Elements)
			extend = func(s solution) []solution {
				if matches := r.passing(joined(s, right), e.Group.Filters); len(matches) > 0 {
					return matches
				}
				return []solution{s}
			}
		case syntax.Minus:
			right := r.group(e.Group)
			extend = func(s solution) []solution {
				for _, other := range right {
					if both := joined(s, []solution{other}); both != nil && len(both[0]) < len(s)+len(other) {
						return nil
					}
				}
				return []solution{s}
			}
		default:
			right := r.agreeing(r.operand(e)...)
			extend = func(s solution) []solution { return joined(s, right) }
		}
		solutions = slices.Concat(lists.Map(solutions, extend)...)
	}
	return solutions
}

func (r reference) agreeing(solutions ...solution) []solution {
	return slices.DeleteFunc(solutions, func(s solution) bool { return joined(s, []solution{r.given}) == nil })
}

func (r reference) operand(element syntax.Element) (solutions []solution) {
	switch e := element.(type) {
	case syntax.Triple:
		return match(r.active, []solution{{}}, asVariable(e.Subject), e.Predicate, asVariable(e.Object))
	case syntax.PathPattern:
		nodes := []logic.Term{e.Subject, e.Object}
		nodes = slices.DeleteFunc(nodes, func(t logic.Term) bool { return asVariable(t).IsVar() })
		for _, t := range r.active {
			nodes = append(nodes, t[0], t[2])
		}
		return match(r.pairs(e.Path, nodes), []solution{{}}, asVariable(e.Subject), asVariable(e.Object))
	case *syntax.Group:
		return r.group(e)
	case syntax.Union:
		return slices.Concat(lists.Map(e, r.group)...)
	case syntax.Values:
		return lists.Map(e.Rows, func(row []logic.Term) solution { return assign(solution{}, e.Vars[0], row[0]) })
	case syntax.Graph:
		for name, triples := range r.graphs {
			r.active = triples
			solutions = append(solutions, match([][]logic.Term{{name}}, r.group(e.Group), e.Name)...)
		}
		return solutions
	}
	r.given = nil
	return r.selection(element.(*syntax.Selection))
}

// selection knows DISTINCT, COUNT(*) with at most one key, and LIMIT after a sort of one variable.
func (r reference) selection(s *syntax.Selection) []solution {
	solutions := r.group(s.Where)
	first := s.Select[0].Var
	if s.Groups() {
		counts := map[logic.Term]int{}
		if s.GroupBy == nil {
			counts[logic.Term{}] = 0
		}
		for _, found := range solutions {
			if s.GroupBy == nil {
				found = nil
			}
			counts[found[first]]++
		}
		solutions = nil
		for key, n := range counts {
			solutions = append(solutions, assign(assign(solution{}, first, key), s.Select[len(s.Select)-1].Var, value.NumberTerm(fmt.Sprint(n))))
		}
	}
	var selected []solution
	for _, found := range solutions {
		own := solution{}
		for _, item := range s.Select {
			own = assign(own, item.Var, found[item.Var])
		}
		if !s.Distinct || !slices.ContainsFunc(selected, func(other solution) bool { return maps.Equal(own, other) }) {
			selected = append(selected, own)
		}
	}
	if s.Limit == syntax.NoLimit {
		return selected
	}
	place := func(s solution) string {
		return fmt.Sprint(s[first].Kind, s[first].Datatype, len(s[first].Text)/10, fmt.Sprintf("%9s", s[first].Text))
	}
	slices.SortFunc(selected, func(a, b solution) int { return strings.Compare(place(a), place(b)) })
	return selected[:min(len(selected), int(s.Limit))]
}

// pairs returns the set of those that a path connects.
func (r reference) pairs(path syntax.Path, nodes []logic.Term) [][]logic.Term {
	f := facts{}
	all, left, right := helper("all", 2), helper("left", 2), helper("right", 2)
	extend := func(to logic.Predicate) bool {
		return f.apply(atom(all, start, end), []logic.Atom{atom(left, start, middle), atom(to, middle, end)})
	}
	for _, t := range r.active {
		negated, isNegated := path.(syntax.Negated)
		if link, _ := path.(syntax.Link); isNegated && !slices.Contains(negated, t[1].Text) || string(link) == t[1].Text {
			f.add(atom(all, t[0], t[2]))
		}
	}
	switch p := path.(type) {
	case syntax.Inverse:
		f[left] = r.pairs(p.Path, nodes)
		f.apply(atom(all, end, start), []logic.Atom{atom(left, start, end)})
	case syntax.Alternative:
		f[left] = slices.Concat(lists.Map(p, func(choice syntax.Path) [][]logic.Term { return r.pairs(choice, nodes) })...)
		f.apply(atom(all, start, end), []logic.Atom{atom(left, start, end)})
	case syntax.Sequence:
		f[left], f[right] = r.pairs(p[0], nodes), r.pairs(p[1], nodes)
		extend(right)
	case syntax.Repeat:
		f[left] = r.pairs(p.Path, nodes)
		f[all] = slices.Clone(f[left])
		for changed := p.Many; changed; {
			changed = extend(all)
		}
		for _, t := range nodes {
			if p.Zero {
				f.add(atom(all, t, t))
			}
		}
	}
	return f[all]
}

func assign(s solution, name string, t logic.Term) solution {
	if s = maps.Clone(s); !t.IsVar() {
		s[name] = t
	}
	return s
}

// joined merges a solution with each of the others that is compatible.
func joined(s solution, others []solution) (all []solution) {
	for _, other := range others {
		a, b := solution{}, solution{}
		maps.Copy(a, s)
		maps.Copy(a, other)
		maps.Copy(b, other)
		maps.Copy(b, s)
		if maps.Equal(a, b) {
			all = append(all, a)
		}
	}
	return all
}

func (r reference) passing(solutions []solution, filters []*syntax.Expr) []solution {
	return slices.DeleteFunc(solutions, func(s solution) bool {
		return slices.ContainsFunc(filters, func(e *syntax.Expr) bool { return r.value(e, s) != value.BooleanTerm(true) })
	})
}

// value returns that of an expression, or a variable for an error.
func (r reference) value(e *syntax.Expr, s solution) logic.Term {
	s = joined(s, []solution{r.given})[0]
	args := lists.Map(e.Args, func(arg *syntax.Expr) logic.Term { return r.value(arg, s) })
	yes := value.BooleanTerm(true)
	switch {
	case e.Op == "":
		return s.value(e.Term)
	case e.Op == "EXISTS":
		r.given = s
		return value.BooleanTerm(len(r.group(e.Pattern)) > 0)
	case e.Op == "BOUND":
		return value.BooleanTerm(!args[0].IsVar())
	case e.Op == "||" && slices.Contains(args, yes):
		return yes
	case slices.ContainsFunc(args, logic.Term.IsVar):
		return logic.Term{}
	case e.Op == "!", e.Op == "||":
		return value.BooleanTerm(!slices.Contains(args, yes) && e.Op == "!")
	}
	return value.BooleanTerm(slices.Contains(args[1:], args[0])) // sameTerm, IN, and = with an IRI
}

var algebraGrammar = grammar{
	"§V": {"?a", "?b", "?c", "?d"},
	"§T": {"?a", "?b", "?c", "?d", "<x:a>", "<x:z>"},
	"§N": {"?a", "?d", "?g", "<x:a>", "<x:none>"},
	"§P": {":p", ":q", "(^§P)", "(§P/§P)", "(§P|§P)", "(§P*)", "(§P+)", "(§P?)", "(!:p)", "(!(:q|^:p))", "(§P*)"},
	"§C": {
		"!BOUND(§V)", "!sameTerm(§V, §V)", "§V IN (<x:a>, <x:c>)", "§V = <x:b>", "EXISTS { §G }", "NOT EXISTS { §G }",
		"NOT EXISTS { §G FILTER(§C) }", "(§C) || EXISTS { §G }",
	},
	"§S": {
		"SELECT ?a ?b { §G }", "SELECT DISTINCT §V { §G }", "SELECT ?a (COUNT(*) AS ?n) { §G } GROUP BY ?a",
		"SELECT (COUNT(*) AS ?n) { §G }", "SELECT DISTINCT ?b { §G } ORDER BY ?b LIMIT 2",
	},
	"§G": {
		"§V :p §V .", "§T :q §V .", "§G §G", "§G §G §G", "{ §G } §G", "{ §G } UNION { §G }", "§G OPTIONAL { §G }",
		"§G FILTER(§C)", "§G FILTER(§C)", "§G OPTIONAL { §G FILTER(§C) }", "§G VALUES §V { <x:a> 1 UNDEF }", "§G BIND(§V AS §V)",
		"VALUES §V { <x:a> <x:b> } §G", "§G MINUS { §G }", "§G BIND(EXISTS { §G } AS ?e)", "BIND(<x:b> AS §V) §G", "§T §P §T .",
		"§G { §S }", "GRAPH §N { §G }", "<x:a> :p §V . §G",
	},
}

func TestAlgebraFollowsItsDefinition(t *testing.T) {
	definition := reference{graphs: map[logic.Term][][]logic.Term{}}
	row := func(t rdf.Triple) []logic.Term { return []logic.Term{t.Subject, t.Predicate, t.Object} }
	data := graph(t, `<x:a> :p <x:b>, 1; :q <x:a> . <x:b> :p <x:b>; :q 1, <x:c> . <x:c> :p <x:a> .`)
	definition.active = lists.Map(data, row)
	for name, text := range map[logic.Term]string{
		logic.Name("x:a"): `<x:a> :p <x:b> . <x:b> :p <x:c>; :q <x:a> .`,
		logic.Name("x:g"): `<x:a> :p <x:a>, <x:g> . <x:c> :q 1 .`,
	} {
		for _, triple := range graph(t, text) {
			definition.graphs[name] = append(definition.graphs[name], row(triple))
			triple.Predicate = inGraph(name, triple.Predicate)
			data = append(data, triple)
		}
	}
	dbs, r := databases(t), rand.New(rand.NewPCG(1, 1))
	for tried := 0; tried < *rounds; {
		where := algebraGrammar.expand(r, "{ §G }", 2+tried%3)
		if _, err := syntax.Parse(file("ASK " + where)); err != nil {
			continue // BIND chose a variable in use.
		}
		tried++
		texts := []string{"SELECT DISTINCT ?a ?b " + where, "SELECT ?a ?b ?e ?g ?n " + where + w3c}
		if strings.Contains(where, "/") && strings.Contains(where, "COUNT") { // by default, a blank node may not be counted
			texts[0] += w3c
		}
		for _, text := range texts {
			q := parse(t, text)
			want := lists.Map(definition.selection(&q.Selection), func(s solution) string {
				return show(lists.Map(q.Select, func(item syntax.Bind) logic.Term { return s[item.Var] }))
			})
			slices.Sort(want)
			for _, db := range dbs {
				got := db.run(t, data, text)
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("%s: %s\n got %v\nwant %v", db.name, text, got, want)
				}
			}
		}
	}
}
