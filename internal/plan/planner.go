package plan

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Options say what a plan is for.
type Options struct {
	Engine value.Engine
	// Cluster is set where the tables are spread over the workers of Citus.
	Cluster bool
	// Reserved lists the names that the user's SQL mentions. Nothing of ours gets one of them.
	Reserved []string
	// Files has the CSV files that a table reads, where their rows are to be written into the SQL.
	Files map[*catalog.Table][]File
	// Database, if there is one, is asked for the sizes of tables. Otherwise they are guessed.
	Database Database
	// Lasting is set for a query that is kept, as a view is. Its joins are left to the database, which
	// will see other data, and the reader's own conditions.
	Lasting bool
	// Explaining has sizes estimated even where no choice depends on them.
	Explaining bool
	// MaxComputed stops a recursion that computes new values at so many rows. With 0, limits.Computed does.
	MaxComputed int
	// Charset has the characters that the database can hold.
	Charset charset.Set
}

// Database answers what a planner needs to know about the data.
type Database interface {
	// Ask returns the few rows of a query, as text.
	Ask(q Query) ([][]string, error)
	// Count returns about how many rows a Stored table has.
	Count(t *Table) (float64, error)
}

// Planner plans one program. It is not safe for concurrent use.
type Planner struct {
	Options
	// Program is the one given, with the relations that the plan needs. Its outputs are the ones to ask for.
	Program *datalog.Program
	// Constants can have the constants of a single statement passed as arguments.
	Constants value.Constants

	// inTables is set where relations are put into tables, rather than defined within each statement.
	inTables bool
	strata   []*datalog.Stratum
	// stratumOf has every derived relation.
	stratumOf map[*datalog.Relation]*datalog.Stratum
	names     namer
	tables    map[*datalog.Relation]*Table
	sources   map[*catalog.Table]*Table
	hints     map[*datalog.Rule]hint
	// publications are those of the results that Reserve was given.
	publications []Publication
	// pipelined has the index of the publication, for each relation that goes there without a table of its own.
	pipelined map[*datalog.Relation]int
	// clock, if set, has the time that now() gives.
	clock *Table
	// keptFor is the target, where the relations and their indexes are kept from run to run.
	keptFor string
	restrictions
	sizes
	execution
	// err is the first failure. Nothing more is asked of the database after that.
	err error
}

func newPlanner(program *datalog.Program, options Options) *Planner {
	p := &Planner{
		Options: options, Program: program, Constants: value.Constants{Engine: options.Engine},
		stratumOf: map[*datalog.Relation]*datalog.Stratum{}, names: namer{}, tables: map[*datalog.Relation]*Table{},
		sources: map[*catalog.Table]*Table{}, hints: map[*datalog.Rule]hint{}, sizes: newSizes(), execution: newExecution(),
		pipelined: map[*datalog.Relation]int{},
	}
	for _, name := range options.Reserved {
		p.names[strings.ToLower(name)] = 1
	}
	return p
}

// enter notes which stratum derives which relation.
func (p *Planner) enter(strata []*datalog.Stratum) []*datalog.Stratum {
	for _, s := range strata {
		for _, r := range s.Relations {
			p.stratumOf[r] = s
		}
	}
	return strata
}

// stratum enters one that the planner adds, for a relation and its rules.
func (p *Planner) stratum(r *datalog.Relation, rules []*datalog.Rule) *datalog.Stratum {
	p.stratumOf[r] = datalog.NewStratum([]*datalog.Relation{r}, rules)
	return p.stratumOf[r]
}

// InStatements returns a planner whose queries each compute all that they need.
func InStatements(program *datalog.Program, options Options) *Planner {
	program = datalog.WithPlaceholders(program)
	p := newPlanner(program, options)
	p.strata = program.Strata()
	if options.Engine == value.SQLite {
		p.Program, p.strata = withinSQLiteLimits(program)
	}
	p.enter(p.strata)
	return p
}

// InTables returns a planner that computes each relation into a table, by Execute or Steps. Its
// queries read those tables. All must run in one transaction.
func InTables(program *datalog.Program, options Options) *Planner {
	p := newPlanner(datalog.WithPlaceholders(program), options)
	p.inTables = true
	if options.Cluster {
		p.spread()
	}
	p.strata = p.enter(p.Program.Strata())
	return p
}

// Err returns the first failure, after which no plan is to be trusted.
func (p *Planner) Err() error { return p.err }

// ask returns the rows of a query, or none after a failure.
func (p *Planner) ask(q Query) [][]string {
	var rows [][]string
	if p.err == nil {
		rows, p.err = p.Database.Ask(q)
	}
	return rows
}

// askNumber returns the one whole number that a query gives, or 0 after a failure.
func (p *Planner) askNumber(q Query) int64 {
	var n int64
	for _, row := range p.ask(q) {
		n, _ = strconv.ParseInt(row[0], 10, 64)
	}
	return n
}
