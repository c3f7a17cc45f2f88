package dbadapter

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lineage"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/saved"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// mappingsHash returns nothing if no run into the target has recorded its sources.
func (s *Session) mappingsHash(ctx context.Context, target string) (string, error) {
	if version, err := s.format(ctx); version < formatWithSources {
		return "", err
	}
	rows, err := texts(ctx, s, "SELECT mappings_hash FROM "+s.db.historyTable("targets")+" WHERE "+s.is("target", target))
	if len(rows) == 0 {
		return "", err
	}
	return rows[0][0], nil
}

// Lineage returns what the target's results were made from. If that was not recorded, it returns what
// the stored saturation shows, which the theory at hand helps to read.
func (t *Target) Lineage(ctx context.Context, theory *logic.Theory, _ private.Token) (lineage.Record, error) {
	s := t.session
	hash, err := s.mappingsHash(ctx, t.name)
	if err != nil {
		return lineage.Record{}, err
	}
	if hash == "" {
		return t.inferLineage(ctx, theory)
	}
	record := lineage.Record{Inputs: map[string]lineage.Input{}, MappingsHash: hash}
	rows, err := texts(ctx, s, "SELECT predicate, input FROM "+s.db.historyTable("sources")+" WHERE "+s.is("target", t.name))
	for _, row := range rows {
		var input lineage.Input
		if err := json.Unmarshal([]byte(row[1]), &input); err != nil {
			return record, fmt.Errorf("the row of %s in %s is damaged, and must be deleted: %w", row[0], s.db.historyTable("sources"), err)
		}
		record.Inputs[row[0]] = input
	}
	return record, err
}

func (t *Target) inferLineage(ctx context.Context, theory *logic.Theory) (lineage.Record, error) {
	s := t.session
	if version, err := s.format(ctx); version == 0 {
		return lineage.Record{}, err
	}
	rows, err := texts(ctx, s, "SELECT program FROM "+s.db.historyTable("programs")+" WHERE "+s.is("target", t.name))
	if len(rows) == 0 {
		return lineage.Record{}, err
	}
	saturation, _ := saved.Rules(rows[0][0]) // a damaged one shows nothing
	return lineage.Inferred(saturation, theory), nil
}

// LayoutDifferences stands in for the lineage that a run in format 1 did not record. If the rules are
// the same, then a table that is to go, or a column that changes its name or between text and another
// type, shows that the sources are not.
func (t *Target) LayoutDifferences(ctx context.Context, now lineage.Record, rulesHash string, results []plan.Result) ([]lineage.Difference, error) {
	s := t.session
	runs, err := s.runs(ctx, t.name, 1)
	last := slices.IndexFunc(runs, func(run Run) bool { return run.Outcome == Succeeded })
	if last < 0 || runs[last].RulesHash != rulesHash {
		return nil, err
	}
	var differences []lineage.Difference
	for _, r := range results {
		old := t.objects[r.Name]
		columns := layout(s.dialect, r)
		for i, was := range old.columns[:min(len(old.columns), len(columns))] {
			if is := columns[i]; !strings.EqualFold(was.name, is.name) || was.isText() != is.isText() {
				differences = append(differences, lineage.Difference(fmt.Sprintf("column %d of %s was %s %s, and would be %s %s under the same rules",
					i+1, old.name, was.name, was.typeName, is.name, is.typeName)))
			}
		}
	}
	if lastWasPartial := runs[last].Message != ""; lastWasPartial || now.Partial {
		return differences, nil
	}
	gone, err := t.listed(ctx, t.others(results, tableSort))
	for _, o := range gone {
		differences = append(differences, lineage.Difference(o.name+" would be dropped under the same rules"))
	}
	return differences, err
}

func (c objectColumn) isText() bool {
	typeName := strings.ToLower(c.typeName)
	return strings.Contains(typeName, "text") || strings.Contains(typeName, "char")
}

// StoreLineage keeps what the run read for the target's later runs, as part of the transaction.
func (t *Target) StoreLineage(ctx context.Context, record lineage.Record) error {
	s, q := t.session, t.session.dialect.Quote
	var rows []string
	for _, predicate := range slices.Sorted(maps.Keys(record.Inputs)) {
		input, err := json.Marshal(record.Inputs[predicate])
		if err != nil {
			return err
		}
		rows = append(rows, q(t.name)+", "+q(predicate)+", "+q(string(input)))
	}
	forget := []sqlgen.Statement{
		{SQL: "DELETE FROM " + s.db.historyTable("sources") + " WHERE " + s.is("target", t.name)},
		{SQL: "DELETE FROM " + s.db.historyTable("targets") + " WHERE " + s.is("target", t.name)},
	}
	target := q(t.name) + ", " + q(record.MappingsHash)
	return s.Exec(ctx, slices.Concat(forget, s.insert("sources", rows), s.insert("targets", []string{target}))...)
}
