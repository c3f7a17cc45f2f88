package rewritesql_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
)

// Random programs with named columns, conditions, negation and aggregates over existential rules go
// through every door of the library, on both engines, and must give just what the oracle does.
func TestTheWholeLanguageAgreesWithTheChase(t *testing.T) {
	for _, engine := range engines {
		t.Run(engine.name, func(t *testing.T) {
			emptied, folder := engine.open(t), t.TempDir()
			chasetest.Check(t, engine.cases/2, func(t *rapid.T) {
				program := chasetest.Programs().Draw(t, "program")
				theory := chasetest.Parse(t, program.Positional.Rules+program.Positional.Query)
				outcome, d := program.Outcome(t), chasetest.Dice{T: t}
				trial := &trial{T: t, handle: emptied(t), separator: engine.separator, folder: folder}
				trial.world = world{written: theory.Rules, query: theory.Queries[0], via: chasetest.Pick(d, everyVia...), choice: d.Roll(60)}
				trial.text, trial.want = program.Named, chasetest.Bounds{Lower: outcome, Upper: outcome}
				for _, table := range program.Tables {
					trial.place(d, table)
				}
				t.Logf("files %q, via %s", trial.files, trial.via)
				trial.check()
				trial.scripted(t.Context())
				if d.OneIn(4) {
					trial.packed(t.Context())
				}
				if trial.hasWarned {
					t.Fatal("a warning says that answers may be missing")
				}
			})
		})
	}
}

// place puts rows into a table, a view or a file.
func (t *trial) place(d chasetest.Dice, table chasetest.Table) {
	name := table.Predicate.Name
	switch d.Roll(8) {
	case 7:
		if t.files == nil {
			t.files = map[string]string{}
		}
		t.files[name+".csv"] = table.CSV()
		t.must(os.WriteFile(filepath.Join(t.folder, name+".csv"), []byte(table.CSV()), 0o644))
	case 6:
		t.setup = append(t.setup, table.Setup("below_"+name)...)
		t.setup = append(t.setup, fmt.Sprintf("CREATE VIEW %[1]s AS SELECT * FROM below_%[1]s", name))
	case 5, 4:
		t.setup = append(t.setup, table.Setup(name)...)
		t.setup = append(t.setup, fmt.Sprintf("CREATE INDEX %[1]s_index ON %[1]s (%[2]s)", name, chasetest.Pick(d, table.Columns()...)))
	default:
		t.setup = append(t.setup, table.Setup(name)...)
	}
}

// scripted runs the script, which stops at a contradiction with an error of the database's.
func (t *trial) scripted(ctx context.Context) {
	if t.want.Lower.Inconsistent {
		return
	}
	t.verdict("Script", t.derived, func(got *chasetest.Outcome) error {
		script, err := t.reasoner(ctx, t.via, "scripted").Script(ctx)
		if err != nil {
			return err
		}
		isForClient := func(line string) bool { return strings.HasPrefix(line, `\`) || strings.HasPrefix(line, ".") }
		_, err = t.handle.Exec(strings.Join(slices.DeleteFunc(strings.Split(script, "\n"), isForClient), "\n"))
		return t.results(err, "scripted", got)
	})
}

// packed adds so many predicates that all are packed into a few tables.
func (t *trial) packed(ctx context.Context) {
	for i := range 160 {
		t.text.Rules += fmt.Sprintf("filler%d(X) :- p1(X, _).\n", i)
	}
	t.verdict("Facts, packed", t.mentioned, func(got *chasetest.Outcome) error {
		return t.facts(ctx, t.reasoner(ctx, rewritesql.Fixpoint, ""), got)
	})
}
