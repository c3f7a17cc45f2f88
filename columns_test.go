package rewritesql_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Random rules and queries mean the same with named columns for positions, and with parameters for constants.
func TestNamesAndParametersChangeNoAnswer(t *testing.T) {
	for _, engine := range engines {
		t.Run(engine.name, func(t *testing.T) {
			emptied := engine.open(t)
			chasetest.Check(t, engine.cases, func(t *rapid.T) {
				d := chasetest.Dice{T: t}
				fragment := chasetest.Fragment{Unguarded: d.OneIn(3), Disjunction: d.OneIn(5)}
				trial := &trial{T: t, world: worlds(fragment).Draw(t, "world"), handle: emptied(t)}
				trial.runRespelled(respelling{Dice: d, setup: strings.Join(trial.setup, ";"), isMixed: d.OneIn(2)})
			})
		})
	}
}

func (t *trial) runRespelled(s respelling) {
	for _, statement := range t.setup {
		_, err := t.handle.Exec(statement)
		t.must(err)
	}
	t.want = chasetest.Chase(slices.Concat(t.written, t.stored), chasetest.Questions(t.query)...)
	t.written = slices.Clone(t.written)
	for i, r := range t.written {
		t.written[i] = s.rule(r)
	}
	query := s.query(t.query)
	t.Log(chasetest.Text(t.written), query)
	t.verdict("Query", t.answer(), func(got *chasetest.Outcome) error {
		answers, err := t.reasoner(t.Context(), t.via, "").Query(t.Context(), query)
		if err != nil {
			return err
		}
		for row, err := range answers.Rows() {
			t.must(err)
			t.addOnce(got, logic.Atom{Predicate: t.answer()[0], Args: slices.Clone(row[:len(t.query.Answer)])})
		}
		return nil
	})
}

// respelling writes the atoms of tables with names: all of them, or only some if isMixed.
type respelling struct {
	chasetest.Dice
	setup   string
	isMixed bool
}

func (s respelling) rule(r *logic.Rule) *logic.Rule {
	all := slices.Concat(r.Body, slices.Concat(r.Head...))
	own := &logic.Rule{Body: s.atoms(r.Body, all)}
	for _, alternative := range r.Head {
		own.Head = append(own.Head, s.atoms(alternative, all))
	}
	return own
}

// atoms names columns in any order, and leaves out those whose variable is nowhere else among all atoms.
func (s respelling) atoms(atoms, all []logic.Atom) []logic.Atom {
	var terms []logic.Term
	for _, a := range all {
		terms = append(terms, a.Args...)
	}
	atoms = slices.Clone(atoms)
	for n, a := range atoms {
		if !strings.Contains(s.setup, "TABLE "+a.Predicate.Name+" (") || s.isMixed && s.OneIn(3) {
			continue
		}
		var names []string
		var args []logic.Term
		for i, t := range a.Args {
			if !t.IsVar() || slices.Contains(terms[slices.Index(terms, t)+1:], t) {
				at := s.Roll(len(args) + 1)
				names, args = slices.Insert(names, at, fmt.Sprint("v", i)), slices.Insert(args, at, t)
			}
		}
		atoms[n] = logic.Atom{Predicate: a.Predicate.WithColumns(names...), Args: args}
	}
	return atoms
}

// query also makes a parameter of each constant.
func (s respelling) query(q *logic.Query) rewritesql.Query {
	s.isMixed = true
	own := logic.Query{Answer: q.Answer}
	var values []string
	for _, branch := range q.Branches {
		branch = s.atoms(branch, append(slices.Clip(branch), logic.Atom{Args: q.Answer}))
		for n, a := range branch {
			branch[n].Args = slices.Clone(a.Args)
			for i, t := range a.Args {
				if !t.IsVar() {
					branch[n].Args[i] = logic.Var(fmt.Sprint("Given", len(values)))
					values = append(values, t.Text)
				}
			}
		}
		own.Branches = append(own.Branches, branch)
	}
	query := rewritesql.Text(own.String())
	for i, value := range values {
		query = query.Bind(fmt.Sprint("Given", i), value)
	}
	return query
}
