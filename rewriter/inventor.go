package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// inventor is an existential variable of one alternative of a rule.
type inventor struct {
	rule        *tgd
	alternative int
	variable    term
}

// inventorsOf lists the existential variables of a rule.
func inventorsOf(r *tgd) []inventor {
	var inventors []inventor
	for n, conjunction := range r.head {
		for _, a := range conjunction {
			for _, t := range a.args {
				if t.isInvented() {
					indexIn(&inventors, inventor{r, n, t})
				}
			}
		}
	}
	return inventors
}

func (in inventor) atoms() []atom { return in.rule.head[in.alternative] }

// frontier returns the variables of the atoms that invented values tie to the inventor.
func (in inventor) frontier() []term {
	neighbours := func(t term) []term {
		var found []term
		for _, a := range in.atoms() {
			if t.isInvented() && a.has(t) {
				found = append(found, a.args...)
			}
		}
		return found
	}
	return slices.DeleteFunc(slices.Collect(digraph.Walk(neighbours, in.variable)), func(t term) bool { return !t.isVar() })
}

// function is a Skolem function.
type function struct {
	// inventors lists the existential variables that it stands for.
	inventors []inventor
}

// application is a function, and the terms of a rule that it is applied to.
type application struct {
	function *function
	args     []term
}

// skolemise returns a Skolem term for each inventor. Where a key makes the invented value a function of
// other arguments of its atom, all rules use that function, and so invent one value for each key.
func (p *Problem) skolemise(rules []*tgd, inventors []inventor) map[inventor]application {
	dependencies := p.symbols.dependencies(rules)
	skolem := map[inventor]application{}
	for _, in := range inventors {
		applied, isDetermined := dependencies.determine(in)
		if !isDetermined {
			applied = application{&function{}, in.frontier()}
		}
		applied.function.inventors = append(applied.function.inventors, in)
		skolem[in] = applied
	}
	return skolem
}
