package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Result is a table or view for users to read.
type Result struct {
	// Name comes after the target's.
	Name string
	Selection
	// Packed is set where the outputs are of many predicates, and a first column says which.
	Packed bool
}

// ResultName returns how SQL refers to a result.
func ResultName(d Dialect, target, name string) string { return finish(d.resultName(target, name)) }

// Layout returns the columns of a result, with their types.
func (r Result) Layout() []datalog.Column {
	var columns []datalog.Column
	if r.Packed {
		columns = append(columns, datalog.Column{Name: "predicate", Type: textType})
	}
	for i, t := range Types(r.Outputs, len(r.Columns)) {
		columns = append(columns, datalog.Column{Name: r.Columns[i], Type: t})
	}
	if columns == nil {
		columns = append(columns, datalog.Column{Name: "holds", Type: datalog.Type{Kind: datalog.Integer}})
	}
	return columns
}

func (g *Generator) resultTable(target string, r Result) table {
	t := table{name: g.dialect.resultName(target, r.Name), marker: Marker(target)}
	for _, column := range r.Layout() {
		t.columns, t.types = append(t.columns, identifier(column.Name)), append(t.types, column.Type)
	}
	t.placement = g.resultPlacement(r)
	return t
}

// resultPlacement shards a result like its rows are, if the program is placed.
func (g *Generator) resultPlacement(r Result) datalog.Placement {
	switch {
	case !g.dialect.isSharded():
		return datalog.Placement{}
	case len(r.Columns) == 0:
		return datalog.Placement{Replicated: true}
	case r.Packed:
		return datalog.Placement{Sharded: true, Column: 1}
	}
	return datalog.Placement{Sharded: true}
}

// packed returns the selects of a packed result, and the statements that make their dictionaries.
func (g *Generator) packed(r Result) (branches []branch, before []Statement) {
	types, apart := Types(r.Outputs, len(r.Columns)), areApart(r.Outputs)
	for _, p := range parts(r.Outputs) {
		b := branch{columns: []string{g.dialect.Quote(p[0].Predicate.Name)}, rest: g.from(p), unique: true, apart: apart}
		if len(p) > 1 {
			names := g.newTable("predicates", []string{"tag", "name"}, []datalog.Type{{Kind: datalog.Integer}, textType})
			names.placement.Replicated = g.dialect.isSharded()
			rows := make([][]logic.Term, len(p))
			for i, o := range p {
				rows[i] = []logic.Term{datalog.TagTerm(o.Tag), logic.Name(o.Predicate.Name)}
			}
			before = append(before, g.listed(names, rows, true)...)
			b.columns[0], b.rest = "p.name", "\nFROM "+g.tableOf(p[0].Relation).name+" AS t\nJOIN "+names.name+" AS p ON p.tag = t.c1"
			b.order = "\nORDER BY t." + strings.Join(g.tableOf(p[0].Relation).columns, ", t.")
		}
		for i, e := range g.terms(p[0]) {
			b.columns = append(b.columns, g.convert(e, types[i]))
		}
		branches = append(branches, b)
	}
	return branches, before
}

// Publication brings one result table up to date.
type Publication struct {
	Result Result
	// Fill makes the table, if it is new, or else a work table with the rows that it should have.
	Fill []Statement
	// Ensure makes the table, empty, if it is not there.
	Ensure []Statement
	// Delete and Insert apply the difference to a table that was there.
	Delete, Insert Statement
}

// Plan says how to fill result tables.
type Plan struct {
	Target  string
	Results []Result
	// New names the results that are not there yet. They are computed in place where possible.
	New map[string]bool
	// Single asks for one statement for each result, rather than Fixpoint.
	Single bool
}

// Materialize returns the steps that compute, and what follows them for each result.
func (g *Generator) Materialize(plan Plan) ([]Step, []Publication, error) {
	target, results := plan.Target, plan.Results
	inLoop := map[*datalog.Relation]bool{} // these get indexes, which a result is not to keep
	for _, s := range g.strata {
		for _, r := range s.Rules {
			for _, a := range r.Body {
				inLoop[a.Relation] = inLoop[a.Relation] || len(s.Recursions(r)) > 0
			}
		}
	}
	inPlace := make([]bool, len(results))
	for i, r := range results {
		t := g.resultTable(target, r)
		if plan.New[r.Name] && !plan.Single && !r.Packed && r.isDirect() && !inLoop[r.Outputs[0].Relation] && r.Outputs[0].Relation.Placement == t.placement {
			inPlace[i], g.tables[r.Outputs[0].Relation] = true, t
		}
	}
	all := steps(g.dialect.prepare(target)...)
	if !plan.Single {
		all = append(all, g.Fixpoint()...)
	}

	publications := make([]Publication, len(results))
	for i, r := range results {
		t := g.resultTable(target, r)
		publications[i] = Publication{Result: r, Ensure: g.dialect.ensure(t)}
		if inPlace[i] {
			continue
		}
		if err := g.publish(&publications[i], t, plan.New[r.Name]); err != nil {
			return nil, nil, err
		}
	}
	return all, publications, nil
}

func (g *Generator) publish(p *Publication, t table, isNew bool) error {
	r := p.Result
	var branches []branch
	if r.Packed {
		branches, p.Fill = g.packed(r)
	} else if len(r.Outputs) > 0 {
		branches, _ = g.selected(r.Selection)
	}
	if !g.inTables && branches != nil {
		var reads []*datalog.Relation
		for _, o := range r.Outputs {
			reads = append(reads, o.Relation)
		}
		query, err := g.with(union(branches, t.columns), reads, nil)
		if err != nil {
			return err
		}
		branches = []branch{{columns: []string{"*"}, rest: " FROM " + parenthesised(query) + " AS result", unique: true}}
	}
	if isNew {
		p.Fill = append(p.Fill, g.create(t, branches)...)
		return nil
	}
	var rows table
	if g.inTables && !r.Packed && r.isDirect() && r.Outputs[0].Relation.Placement == t.placement {
		rows = g.tableOf(r.Outputs[0].Relation)
	} else {
		rows = g.sibling(t, r.Name)
		p.Fill = append(p.Fill, g.create(rows, branches)...)
	}
	g.dialect.difference(p, t, rows, g.names)
	return nil
}

func sameRow(result, rows table) string {
	var same []string
	for i, column := range result.columns {
		same = append(same, "new_row."+rows.columns[i]+" = old_row."+column)
	}
	return strings.Join(same, " AND ")
}

// differenceByKey looks each row up in the other table, which suits tables with keys.
func differenceByKey(p *Publication, result, rows table) {
	p.Delete = statement("DELETE FROM ", result.name, " AS old_row\nWHERE NOT EXISTS (SELECT 1 FROM ", rows.name, " AS new_row WHERE ", sameRow(result, rows), ")")
	p.Insert = statement("INSERT INTO ", result.name, " (", list(result.columns), ")\nSELECT * FROM ", rows.name,
		" AS new_row\nWHERE NOT EXISTS (SELECT 1 FROM ", result.name, " AS old_row WHERE ", sameRow(result, rows), ")")
}
