package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Generator writes the SQL of one program. It is not safe for concurrent use.
type Generator struct {
	dialect Dialect
	program *datalog.Program
	// merged is what single statements take as strata, once that is known.
	strata, merged []*datalog.Stratum
	names          namer
	// tables says where each relation that is not the user's table is found.
	tables map[*datalog.Relation]table
	// inTables is set once relations are tables, rather than common table expressions.
	inTables bool
	// work lists the tables to drop at the end.
	work    []table
	fanOuts map[lookupKey]float64

	// site is where scripts and views will run, and viewOptions how views are installed there.
	site        deploy.Site
	viewOptions deploy.Options

	// standIns has SQL to read in place of a table's own.
	standIns map[*datalog.Table]string

	// parameters holds the texts that are passed as arguments, and arguments those met so far.
	parameters map[string]bool
	arguments  []argument
}

type argument struct {
	text   string
	ofType datalog.Type
}

// table is a table, view or common table expression of ours.
type table struct {
	name    string
	columns []string
	types   []datalog.Type
	// marker is set for a result, which outlasts the transaction.
	marker    string
	placement datalog.Placement
}

// New returns a generator for a compiled program. It gives nothing of its own a name among the
// reserved ones, which are those that the user's SQL mentions.
func New(dialect Dialect, program *datalog.Program, reserved []string) *Generator {
	g := &Generator{
		dialect: dialect, program: program, strata: program.Strata(),
		names: namer{}, tables: map[*datalog.Relation]table{}, fanOuts: map[lookupKey]float64{},
		standIns: map[*datalog.Table]string{},
	}
	for _, name := range reserved {
		g.names[strings.ToLower(name)] = 1
	}
	return g
}

// Deploy says where scripts and views will run. It comes before they are written.
func (g *Generator) Deploy(site deploy.Site, options deploy.Options) {
	g.site, g.viewOptions = site, options
}

// Parameterise has these constants passed as arguments. It suits a single statement only.
func (g *Generator) Parameterise(constants []logic.Term) {
	g.parameters = map[string]bool{}
	for _, t := range constants {
		g.parameters[t.Text] = true
	}
}

// Arguments returns the values of the parameters written so far.
func (g *Generator) Arguments() []string {
	return each(g.arguments, func(a argument) string { return a.text })
}

// tableOf returns where a relation is, and names it if it is new.
func (g *Generator) tableOf(r *datalog.Relation) table {
	t, ok := g.tables[r]
	if !ok {
		t = g.newTable(r.Name, Numbered(r.Arity), r.Types)
		t.placement = r.Placement
		g.tables[r] = t
	}
	return t
}

func (g *Generator) newTable(stem string, columns []string, types []datalog.Type) table {
	t := padded(table{name: g.names.name("_", stem), columns: columns, types: types})
	if g.inTables {
		t.name = g.dialect.workName(t.name)
	}
	return t
}

// padded gives a relation without arguments the one column that SQL needs. It holds 1.
func padded(t table) table {
	if len(t.columns) == 0 {
		t.columns, t.types = []string{"holds"}, []datalog.Type{{Kind: datalog.Integer}}
	}
	return t
}

// describe returns, for a comment, a line for each written rule that a rule came from, or else the rule.
func describe(r *datalog.Rule) string {
	if origins := wording.Origins(r.Origins); origins != nil {
		return strings.Join(origins, "\n")
	}
	return wording.Printable(r.String())
}

func (g *Generator) noRows(t table) branch {
	nulls := each(t.types, func(t datalog.Type) string { return g.dialect.cast(expr{"NULL", t}, t) })
	return branch{columns: nulls, rest: " WHERE FALSE", unique: true}
}

// values returns rows as a VALUES list.
func (g *Generator) values(t table, rows [][]logic.Term) string {
	if len(rows) == 0 {
		return g.noRows(t).sql(false, nil)
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		cells := []string{"1"}[:max(0, 1-len(row))]
		for j, cell := range row {
			switch {
			case cell == logic.Term{}:
				cells = append(cells, g.dialect.cast(expr{"NULL", t.types[j]}, t.types[j]))
			case i == 0: // the first row settles the types
				cells = append(cells, g.typedConstant(cell, t.types[j]))
			default:
				cells = append(cells, g.constant(cell, t.types[j]))
			}
		}
		lines[i] = "(" + list(cells) + ")"
	}
	if len(lines) == 1 {
		return "VALUES " + lines[0]
	}
	return "VALUES\n  " + strings.Join(lines, ",\n  ")
}

// File is the rows of a CSV file under the name of its table. The zero Term is NULL.
type File struct {
	Name    string
	Columns []datalog.Column
	Rows    [][]logic.Term
}

// Embed writes the files that a table reads into the SQL itself, for SQL that runs without us.
func (g *Generator) Embed(t *datalog.Table, files []File) {
	var parts []string
	for _, f := range files {
		own := table{name: identifier(f.Name)}
		for _, c := range f.Columns {
			own.columns, own.types = append(own.columns, identifier(c.Name)), append(own.types, c.Type)
		}
		parts = append(parts, own.defined(g.values(own, f.Rows)))
	}
	from := identifier(files[0].Name)
	if strings.HasPrefix(t.SQL, "(") {
		from = protect(t.SQL) + " AS t"
	}
	g.standIns[t] = parenthesised("WITH " + strings.Join(parts, ",\n") + "\nSELECT * FROM " + from)
}
