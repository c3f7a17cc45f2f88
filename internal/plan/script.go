package plan

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// Script is a whole materialisation, planned ahead. It stops, and changes nothing, at a violated constraint.
type Script struct {
	Target string
	// Optional lists the tables that may not exist, and are then to be read as empty.
	Optional     []*Table
	Steps        []Step
	Publications []Publication
	Cleanup      []Step
}

// Script plans how to bring result tables up to date, whether or not they are there yet.
func (p *Planner) Script(target string, results []Result) Script {
	p.Reserve(target, results, nil)
	script := Script{Target: target, Steps: p.typeChecks()}
	if p.inTables {
		script.Steps = append(script.Steps, p.Steps()...)
	}
	script.Steps = append(script.Steps, p.refusals()...)
	script.Publications = p.Publications()
	for i, publication := range script.Publications {
		script.Publications[i].Afterwards = p.record(func() { p.analyze(publication.Table) })
	}
	script.Cleanup = p.Cleanup()
	for _, r := range p.Program.Relations() {
		if r.Table != nil && r.Table.Optional && p.tableOf(r).View == "" {
			p.tableOf(r).View = p.names.name("_", r.Table.Name+"_table")
			script.Optional = append(script.Optional, p.tableOf(r))
		}
	}
	return script
}

// typeChecks stop a script if a column that held only numbers when it was printed now holds text that
// the script's tables would turn into a number.
func (p *Planner) typeChecks() []Step {
	var checks []Step
	seen := map[*catalog.Table]bool{}
	for _, r := range p.Program.Relations() {
		if r.Table == nil || seen[r.Table] {
			continue
		}
		seen[r.Table] = true
		scan := &Scan{Table: p.tableOf(r), Alias: "t"}
		for i, column := range r.Table.Columns {
			if !column.Probed || !column.Type.Kind.IsNumber() || !p.reads(r.Table, i) {
				continue
			}
			numerals := &Project{Input: Where(scan, value.IsNumeralText(scan.Column(i).SQL)), Columns: unnamed(sqltree.Int(1))}
			message := "the column " + column.Name + " of " + cmp.Or(r.Table.Name, "a mapping") + " held only numbers, and now holds text: print the script again"
			checks = append(checks, &Refuse{Query: numerals, Message: wording.Printable(message)})
		}
	}
	return checks
}

// reads reports whether a rule takes a value from a column of a table.
func (p *Planner) reads(t *catalog.Table, column int) bool {
	for _, rule := range p.Program.Rules {
		for _, a := range rule.Body {
			for i, v := range a.Relation.Values {
				if a.Relation.Table == t && a.Args[i] != datalog.Any() && slices.Contains(v.Columns, column) {
					return true
				}
			}
		}
	}
	return false
}
