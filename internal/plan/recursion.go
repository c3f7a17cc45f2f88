package plan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// recursion is a recursive stratum as one table, for a Fixpoint. If the stratum has several relations,
// the first column says whose row it is, and they share the others as far as their types allow.
type recursion struct {
	*Planner
	stratum *datalog.Stratum
	table   *Table
	// slots has, for each of several relations, the column of each argument.
	slots map[*datalog.Relation][]int
}

func (r *recursion) isShared() bool { return len(r.stratum.Relations) > 1 }

func (p *Planner) newRecursion(s *datalog.Stratum) *recursion {
	r := &recursion{Planner: p, stratum: s, slots: map[*datalog.Relation][]int{}}
	first := s.Relations[0]
	switch {
	case r.isShared():
		r.table = r.namedTable(first.Name+"_group", r.sharedColumns())
	case p.inTables:
		r.table = r.namedTable(first.Name+"_found", columnsOf(Numbered(first.Arity), first.Types))
	default:
		r.table = p.tableOf(first)
	}
	return r
}

func (r *recursion) sharedColumns() []catalog.Column {
	types := []value.Type{{Kind: value.Tag}}
	for _, member := range r.stratum.Relations {
		r.slots[member] = []int{}
		for _, t := range member.Types {
			slot := 1
			for slot < len(types) && (types[slot] != t || slices.Contains(r.slots[member], slot)) {
				slot++
			}
			if slot == len(types) {
				types = append(types, t)
			}
			r.slots[member] = append(r.slots[member], slot)
		}
	}
	return columnsOf(append([]string{"member"}, Numbered(len(types)-1)...), types)
}

// access returns how to read a member from a table with the recursion's columns.
func (r *recursion) access(member *datalog.Relation, t *Table) access {
	if !r.isShared() {
		return access{table: t}
	}
	return access{table: t, slots: r.slots[member], member: 1 + slices.Index(r.stratum.Relations, member)}
}

// rowsOf returns the rows of one of several members, from a table with the recursion's columns.
func (r *recursion) rowsOf(member *datalog.Relation, t *Table) *Project {
	from, scan := r.access(member, t), &Scan{Table: t}
	columns := lists.Map(from.slots, func(slot int) *sqltree.Expr { return scan.Column(slot).SQL })
	return &Project{Input: Where(scan, sqltree.Equal(scan.Column(0).SQL, sqltree.Int(from.member))), Columns: unnamed(orHolds(columns)...)}
}

// mostSQLiteSteps lies below SQLite's limit of 500 terms in a compound SELECT.
const mostSQLiteSteps = 400

var errBinaryInRounds = errors.New("one SQLite statement cannot carry BLOB values through non-linear recursion: use materialize, or --via fixpoint")

// define returns the fixpoint of some rules of the stratum, whose steps join by the given method.
//
// Both engines give a step only the rows that the last round found, and allow it one mention of them.
// PostgreSQL allows one in all, so several steps read them under another name.
func (r *recursion) define(rules []*datalog.Rule, method Method) Definition {
	isStep := func(rule *datalog.Rule) bool { return len(r.stratum.Recursions(rule)) > 0 }
	steps := len(lists.Filter(rules, isStep))
	fixpoint := &Fixpoint{Previous: r.table}
	switch {
	case !r.stratum.IsLinear() || r.Engine == value.SQLite && steps > mostSQLiteSteps:
		fixpoint.Previous, fixpoint.Rounds = r.namedTable("known", r.table.Columns), r.names.name("_", "rounds")
	case r.Engine == value.Postgres && steps > 1:
		fixpoint.Previous = r.namedTable("last", r.table.Columns)
	}
	if feeding := r.stratum.Feeding(); feeding != nil && fixpoint.Rounds != "" {
		r.err = cmp.Or(r.err, errEndlessInRounds(feeding))
	}
	isBinary := func(c catalog.Column) bool { return c.Type.Kind == value.Binary }
	if fixpoint.Rounds != "" && r.Engine == value.SQLite && slices.ContainsFunc(r.table.Columns, isBinary) {
		r.err = cmp.Or(r.err, errBinaryInRounds)
	}
	for _, rule := range rules {
		if isStep(rule) {
			fixpoint.Steps = append(fixpoint.Steps, r.row(rule, r.step(rule, fixpoint, method)))
		} else {
			fixpoint.Start = append(fixpoint.Start, r.row(rule, r.branch(rule)))
		}
	}
	return Definition{Table: r.table, Query: fixpoint}
}

func (r *recursion) step(rule *datalog.Rule, fixpoint *Fixpoint, method Method) branch {
	b := r.newBody(rule, method)
	b.instead, b.isRepeated = map[int]access{}, true
	for _, i := range r.stratum.Recursions(rule) {
		b.instead[i] = r.access(rule.Body[i].Relation, fixpoint.Previous)
		if fixpoint.Rounds == "" {
			b.driver = i
		}
	}
	return b.branch(b.arrange())
}

// row returns the rows of a rule in the recursion's columns.
func (r *recursion) row(rule *datalog.Rule, b branch) Query {
	if r.isShared() {
		to := r.access(rule.Head.Relation, r.table)
		columns := r.noRows(r.table).Columns
		columns[0].Value = sqltree.Int(to.member)
		for i, slot := range to.slots {
			columns[slot] = b.Columns[i]
		}
		b.Columns = columns
	}
	if len(r.stratum.Recursions(rule)) == 0 {
		named([]branch{b}, r.table)
	}
	return b.Project
}
