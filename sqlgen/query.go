package sqlgen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// Query returns the SQL of a query.
func Query(d Dialect, q plan.Query) string {
	w := writer{d}
	return w.print(w.query(q))
}

func (w writer) query(q plan.Query) sqltree.Node {
	switch q := q.(type) {
	case *plan.Project:
		return w.project(q)
	case *plan.Aggregate:
		s := w.project(&plan.Project{About: q.About, Input: q.Input, Columns: q.Columns})
		s.GroupBy, s.Having = q.GroupBy, q.Having
		return s
	case *plan.Values:
		return sqltree.Values(q.Rows)
	case *plan.Union:
		return compound("UNION ALL", w.terms(q.Queries))
	case *plan.Distinct:
		return w.distinct(q.Query)
	case *plan.Sort:
		return sqltree.Ordered{Query: w.query(q.Query), By: q.By}
	case *plan.Limit:
		return w.limit(q)
	case *plan.With:
		return w.with(q)
	case *plan.Verbatim:
		return sqltree.Verbatim(q.SQL)
	}
	panic(fmt.Sprintf("sqlgen: %T stands outside a definition", q))
}

func (w writer) project(p *plan.Project) *sqltree.Select {
	s := &sqltree.Select{Comment: sqltree.Comment(strings.Join(p.About, "\n")), Columns: p.Columns}
	w.read(s, p.Input)
	return s
}

// read puts an input into the FROM and WHERE of a select.
func (w writer) read(s *sqltree.Select, input plan.Input) {
	switch input := input.(type) {
	case *plan.Scan:
		s.From = append(s.From, sqltree.Source{Table: w.scanned(input), Alias: input.Alias})
	case *plan.Filter:
		w.read(s, input.Input)
		s.Where = append(s.Where, input.Conditions...)
	case *plan.Join:
		w.read(s, input.Left)
		w.join(s, input)
	}
}

func (w writer) scanned(s *plan.Scan) sqltree.Node {
	if s.Table == nil {
		return sqltree.Subquery{Query: w.query(s.Query)}
	}
	table := w.table(s.Table)
	if s.Table.StandIn != nil {
		table = sqltree.Subquery{Query: w.query(s.Table.StandIn)}
	}
	if s.Table.Kind != plan.Stored || !s.Table.Source.Positional {
		return table
	}
	// The names of its columns are not known, so it is given others.
	return sql("(WITH _row ({1}) AS (SELECT * FROM {0} AS t) SELECT * FROM _row)", table, sqltree.Names(s.Table.ColumnNames()))
}

func (w writer) join(s *sqltree.Select, j *plan.Join) {
	right := &sqltree.Select{}
	w.read(right, j.Right)
	switch j.Kind {
	case plan.Semi, plan.Anti:
		s.Where = append(s.Where, test(j, right))
		return
	case plan.Mark:
		s.Columns = append(slices.Clip(s.Columns), sqltree.Output{Value: test(j, right), Name: j.As})
		return
	}
	source := right.From[0]
	source.On = conditionsOf(j)
	switch {
	case j.Kind == plan.Left:
		source.Join, source.On = "LEFT JOIN", slices.Concat(source.On, right.Where, []*sqltree.Expr{sqltree.True})
		right.Where = nil
	case j.Kind == plan.Full:
		source.Join = "FULL JOIN"
	case len(source.On) == 0 || j.Fixed:
		source.Join = "CROSS JOIN"
	default:
		source.Join = "JOIN"
	}
	s.From = append(s.From, source)
	s.Where = append(s.Where, right.Where...)
}

func conditionsOf(j *plan.Join) []*sqltree.Expr {
	return append(lists.Map(j.Keys, plan.Key.Condition), j.Conditions...)
}

// test returns the condition of a semi-join or an anti-join.
func test(j *plan.Join, right *sqltree.Select) *sqltree.Expr {
	if j.BuildsSet {
		right.Columns = lists.Map(j.Keys, func(k plan.Key) sqltree.Output { return sqltree.Output{Value: k.Right} })
		left := lists.Map(j.Keys, func(k plan.Key) *sqltree.Expr { return k.Left })
		isAmong := sqltree.Test("{0} IN {1}", sqltree.Row(left...), sqltree.Subquery{Query: right})
		if j.Kind == plan.Anti { // NOT IN would drop every row if a key on the right were NULL
			return sqltree.Test("{0} IS NOT TRUE", isAmong)
		}
		return isAmong
	}
	right.Columns = []sqltree.Output{{Value: sqltree.Int(1)}}
	right.Where = append(conditionsOf(j), right.Where...)
	if j.Kind == plan.Anti {
		return sqltree.Not(sqltree.Exists(right))
	}
	return sqltree.Exists(right)
}

// maxTerms keeps a compound SELECT below SQLite's limit of 500 terms, and PostgreSQL's stack shallow.
const maxTerms = 200

// terms returns queries in a form that an operator such as UNION can join. Only the first of a
// compound names its columns.
func (w writer) terms(queries []plan.Query) []sqltree.Node {
	terms := make([]sqltree.Node, len(queries))
	for i, q := range queries {
		s := asSelect(w.query(q))
		if i > 0 {
			s.Columns = lists.Map(s.Columns, func(o sqltree.Output) sqltree.Output { return sqltree.Output{Value: o.Value} })
		}
		terms[i] = s
	}
	return terms
}

func asSelect(query sqltree.Node) *sqltree.Select {
	if s, isSelect := query.(*sqltree.Select); isSelect {
		return s
	}
	return allOf(query, "part")
}

func compound(operator string, terms []sqltree.Node) sqltree.Node {
	if len(terms) == 1 {
		return terms[0]
	}
	if len(terms) <= maxTerms {
		return sqltree.Compound{Operator: operator, Terms: terms}
	}
	var groups []sqltree.Node
	for group := range slices.Chunk(terms, maxTerms) {
		groups = append(groups, allOf(compound(operator, group), "part"))
	}
	return compound(operator, groups)
}

// allOf returns SELECT * from a query.
func allOf(query sqltree.Node, alias string) *sqltree.Select {
	return &sqltree.Select{From: []sqltree.Source{{Table: sqltree.Subquery{Query: query}, Alias: alias}}}
}

func (w writer) distinct(q plan.Query) sqltree.Node {
	union, isUnion := q.(*plan.Union)
	if isUnion && len(union.Queries) > 1 {
		return compound("UNION", w.terms(union.Queries))
	}
	if isUnion {
		q = union.Queries[0]
	}
	s := asSelect(w.query(q))
	s.Distinct = true
	return s
}

func (w writer) limit(l *plan.Limit) sqltree.Node {
	query := w.query(l.Query)
	if _, isLimited := l.Query.(*plan.Limit); isLimited {
		query = allOf(query, "part")
	}
	ordered, isOrdered := query.(sqltree.Ordered)
	if !isOrdered {
		ordered.Query = query
	}
	if l.Offset > 0 {
		ordered.Offset = sqltree.Number(strconv.FormatInt(l.Offset, 10))
	}
	if l.Count == plan.NoLimit {
		return w.unlimited(ordered)
	}
	ordered.Limit = sqltree.Number(strconv.FormatInt(l.Count, 10))
	return ordered
}

func (w writer) with(with *plan.With) sqltree.Node {
	tree := sqltree.With{Query: w.query(with.Query)}
	for _, d := range with.Definitions {
		if fixpoint, isRecursive := d.Query.(*plan.Fixpoint); isRecursive {
			tree.Recursive = true
			tree.Definitions = append(tree.Definitions, w.fixpoint(w, d.Table, fixpoint)...)
			continue
		}
		definition := define(d.Table, w.query(d.Query))
		definition.Materialized = d.Once
		tree.Definitions = append(tree.Definitions, definition)
	}
	return tree
}

func define(t *plan.Table, query sqltree.Node) sqltree.Definition {
	return sqltree.Definition{Name: t.Name, Columns: t.ColumnNames(), Query: query}
}
