package plan

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// Step is one thing to do in the database: *Open, *Create, *Insert, *Delete, *Subtract, *Clear, *Analyze,
// *Index, *DropIndex, *Joins, *Loop, *When, *Refuse or *Close.
type Step interface {
	// name says what the step does to which table. It is the same on every run.
	name() string
}

// Create makes a table. It has the rows of the query, if there is one.
type Create struct {
	Table *Table
	Rows  Query
}

// Insert adds rows. A table with a key ignores those that it has.
type Insert struct {
	Table *Table
	Rows  Query
}

// Delete takes out of a table the rows that agree on the keys with one that a scan gives. The keys
// start with the table's first columns, as many as the scan has.
type Delete struct {
	Table *Table
	Alias string
	Rows  *Scan
	Keys  []Key
	// Width counts the scan's columns.
	Width int
}

// Subtract takes out of a table the rows that another has.
type Subtract struct{ Table, Known *Table }

// Clear empties a table.
type Clear struct{ Table *Table }

// Open comes before the first work table is made.
type Open struct{}

// Close removes the work tables.
type Close struct{ Work []*Table }

// Analyze gives the database's planner statistics on a table.
type Analyze struct{ Table *Table }

// Index makes an index.
type Index struct {
	Table *Table
	Label string
	// Keys are the columns, or their hashes.
	Keys    []*sqltree.Expr
	columns []int
}

// DropIndex removes an index that a result needed only while it was computed.
type DropIndex struct{ Index *Index }

// Joins tells PostgreSQL how to join from now on.
type Joins struct{ Method, Before Method }

// Method is a way to join.
type Method uint8

const (
	// Free leaves the order and the method to the database.
	Free Method = iota
	// Hash joins in the order given, and reads each table once.
	Hash
	// Lookup joins in the order given, and finds each row by an index.
	Lookup
	// Merge leaves all to the database, but that it may not hash.
	Merge
)

func (m Method) String() string {
	return [...]string{"the database's choice", "hash", "lookup", "merge"}[m]
}

// Loop repeats its round for as long as one of the tables has a row.
type Loop struct {
	While []*Table
	Round []Step
	// MostRounds, unless 0, ends it after about so many rounds, and no fewer.
	MostRounds int
}

// When takes its steps only if the query has a row.
type When struct {
	// About says what that means.
	About string
	Query Query
	Steps []Step
}

// Refuse stops a script with the message if the query has a row.
type Refuse struct {
	Query   Query
	Message string
	// OnlyWarns has the script print the message, and go on.
	OnlyWarns bool
}

func (s *Create) name() string    { return "create " + s.Table.Name }
func (s *Insert) name() string    { return "insert into " + s.Table.Name }
func (s *Delete) name() string    { return "delete from " + s.Table.Name }
func (s *Subtract) name() string  { return "subtract from " + s.Table.Name }
func (s *Clear) name() string     { return "clear " + s.Table.Name }
func (*Open) name() string        { return "begin" }
func (*Close) name() string       { return "drop the work tables" }
func (s *Analyze) name() string   { return "analyze " + s.Table.Name }
func (s *Index) name() string     { return "index " + s.Table.Name }
func (s *DropIndex) name() string { return "drop an index of " + s.Index.Table.Name }
func (s *Joins) name() string     { return "join by " + s.Method.String() }
func (s *Loop) name() string      { return "loop over " + s.While[0].Name }
func (s *When) name() string      { return "when " + s.About }
func (s *Refuse) name() string    { return "refuse" }

// Writes returns the table whose rows a step changes, if any.
func Writes(step Step) *Table {
	switch s := step.(type) {
	case *Create:
		return s.Table
	case *Insert:
		return s.Table
	case *Delete:
		return s.Table
	case *Subtract:
		return s.Table
	case *Clear:
		return s.Table
	}
	return nil
}

// Parts returns the query that a step runs, and the steps within it. Either may be nil.
func Parts(step Step) (Query, []Step) {
	switch s := step.(type) {
	case *Create:
		return s.Rows, nil
	case *Insert:
		return s.Rows, nil
	case *Delete:
		return s.Rows.Query, nil
	case *Subtract:
		return rowsOf(s.Known), nil
	case *Refuse:
		return s.Query, nil
	case *Loop:
		return nil, s.Round
	case *When:
		return s.Query, s.Steps
	}
	return nil, nil
}

// Reads lists the tables that a step's own query reads.
func Reads(step Step) []*Table {
	query, _ := Parts(step)
	var tables []*Table
	Walk(query, func(op Operator) {
		scan, isScan := op.(*Scan)
		if isScan && scan.Table != nil && scan.Table.Kind != Named && !slices.Contains(tables, scan.Table) {
			tables = append(tables, scan.Table)
		}
	})
	return tables
}

// About says in a line which rules a step applies. It is empty for housekeeping.
func About(step Step) string {
	query, _ := Parts(step)
	var rules []string
	Walk(query, func(op Operator) {
		if about := strings.Join(aboutOf(op), "; "); about != "" && !slices.Contains(rules, about) {
			rules = append(rules, about)
		}
	})
	if len(rules) == 0 {
		return ""
	}
	last := rules[len(rules)-1]
	if len(rules) > 1 {
		return last + ", and others of that head"
	}
	return last
}

func aboutOf(op Operator) []string {
	switch op := op.(type) {
	case *Project:
		return op.About
	case *Aggregate:
		return op.About
	}
	return nil
}
