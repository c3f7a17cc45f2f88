package sqlgen

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

var update = flag.Bool("update", false, "rewrite the expected SQL")

// sharded returns the program of some rules, whose last head is the output. A predicate that ends in
// _t reads a table of integers that is sharded by its first column, and one in _r a reference table.
func sharded(t *testing.T, rules string) *datalog.Program {
	t.Helper()
	theory, err := dlgp.Parse(&source.File{Name: "rules", Text: rules})
	if err != nil {
		t.Fatal(err)
	}
	relations := map[logic.Predicate]*datalog.Relation{}
	atom := func(a logic.Atom) datalog.Atom {
		p := a.Predicate
		table := &datalog.Table{SQL: p.Name, Placement: datalog.Placement{Sharded: strings.HasSuffix(p.Name, "_t"), Replicated: strings.HasSuffix(p.Name, "_r")}}
		var columns []int
		for i, name := range Numbered(p.Arity) {
			columns, table.Columns = append(columns, i), append(table.Columns, datalog.Column{Name: name, Type: datalog.Type{Kind: datalog.Integer}, NotNull: true})
		}
		if relations[p] == nil {
			if relations[p] = table.Stored(p.Name, columns...); table.Placement == (datalog.Placement{}) {
				relations[p] = &datalog.Relation{Name: p.Name, Arity: p.Arity}
			}
		}
		return datalog.Atom{Relation: relations[p], Args: a.Args}
	}
	program := &datalog.Program{}
	for _, r := range theory.Rules {
		rule := &datalog.Rule{Head: atom(r.Head[0][0])}
		for _, a := range r.Body {
			rule.Body = append(rule.Body, atom(a))
		}
		program.Rules, program.Outputs = append(program.Rules, rule), []datalog.Output{{Relation: rule.Head.Relation}}
	}
	return datalog.ForCluster(datalog.Compile(program, datalog.Goal{}))
}

func TestPlacement(t *testing.T) {
	for name, rules := range map[string]string{
		"colocated": "result(X) :- takes_t(X, Y), student_t(X), open_r(Y).",
		"semijoins": "result(X) :- takes_t(X, Y), student_t(X), course_t(Y).",
		"recursion": "result(X, Y) :- edge_t(X, Y). result(X, Z) :- result(X, Y), result(Y, Z).",
		"reference": "result(X) :- offered_r(X, Y, Z), takes_t(X, Y), student_t(X).",
		"product":   "result(X) :- student_t(X), alarm_t(Y).",
	} {
		t.Run(name, func(t *testing.T) {
			var got strings.Builder
			for _, step := range New(Citus("work"), sharded(t, rules), nil).Fixpoint() {
				if step.Loop != nil {
					step.SQL = terminated(step.Loop.First) + "\n-- in each round\n" + strings.TrimSuffix(terminated(step.Loop.Round), ";")
				}
				got.WriteString(step.SQL + ";\n")
			}
			path := filepath.Join("testdata", name+".sql")
			if *update {
				if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want, err := os.ReadFile(path); err != nil || got.String() != string(want) {
				t.Errorf("the SQL differs from %s, which -update rewrites (%v):\n%s", path, err, got.String())
			}
		})
	}
}
