package sqlgen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

// Slow returns the names of the relations that a single statement can compute only by carrying all
// their facts from round to round.
func (g *Generator) Slow() []string {
	var names []string
	for _, s := range g.statementStrata() {
		if !s.IsLinear() || len(g.merged) < len(g.strata) {
			names = append(names, each(s.Relations, func(r *datalog.Relation) string { return r.Name })...)
		}
	}
	return names
}

// statementStrata returns the strata, or one for all where SQLite could not expand them.
func (g *Generator) statementStrata() []*datalog.Stratum {
	if g.merged == nil {
		if g.merged = g.strata; !g.dialect.plansJoins() && g.program.ExpandsTooFar() {
			g.merged = []*datalog.Stratum{datalog.Merge(g.strata)}
		}
	}
	return g.merged
}

// with returns the query under the common table expressions of all that it reads. They stop at
// the relations that are to be had elsewhere.
func (g *Generator) with(query string, reads []*datalog.Relation, elsewhere map[*datalog.Relation]bool) (string, error) {
	if g.inTables {
		return query, nil
	}
	needed := map[*datalog.Relation]bool{}
	var listed []*datalog.Relation
	need := func(r *datalog.Relation) {
		if !needed[r] && !elsewhere[r] {
			needed[r] = true
			if r.Table == nil && !slices.ContainsFunc(g.strata, func(s *datalog.Stratum) bool { return s.Has(r) }) {
				listed = append(listed, r)
			}
		}
	}
	for _, r := range reads {
		need(r)
	}
	var strata []*datalog.Stratum
	for _, s := range slices.Backward(g.statementStrata()) {
		if slices.ContainsFunc(s.Relations, func(r *datalog.Relation) bool { return needed[r] }) {
			strata = append(strata, s)
			for _, r := range s.Rules {
				for _, a := range r.Body {
					if !s.Has(a.Relation) {
						need(a.Relation)
					}
				}
			}
		}
	}

	keyword := "WITH "
	var parts []string
	for _, r := range listed {
		parts = append(parts, g.tableOf(r).defined(g.values(g.tableOf(r), r.Rows)))
	}
	for _, s := range slices.Backward(strata) {
		if !s.IsRecursive() {
			own := g.tableOf(s.Relations[0])
			definition := own.defined(union(g.branches(s.Rules), nil))
			if s.Relations[0].Small { // or the planner may compute it anew for each row of a join
				definition = strings.Replace(definition, ") AS (", ") AS MATERIALIZED (", 1)
			}
			parts = append(parts, definition)
			continue
		}
		r := g.newRecursion(s)
		definition, err := g.dialect.recursion(r)
		if err != nil {
			return "", err
		}
		keyword, parts = "WITH RECURSIVE ", append(parts, definition)
		for _, member := range s.Relations {
			if needed[member] && r.isShared() {
				parts = append(parts, r.projection(member))
			}
		}
	}
	if len(parts) == 0 {
		return query, nil
	}
	return keyword + strings.Join(parts, ",\n") + "\n" + query, nil
}

func (g *Generator) branches(rules []*datalog.Rule) []branch {
	branches := make([]branch, len(rules))
	for i, r := range rules {
		branches[i] = g.branch(r)
	}
	return branches
}

func (t table) defined(query string) string {
	return t.name + " (" + list(t.columns) + ") AS (\n" + indent(query) + "\n)"
}

// recursion is a recursive stratum as one relation. If the stratum has several, the first column
// says whose row it is, and they share the others as far as their types allow.
type recursion struct {
	*Generator
	stratum *datalog.Stratum
	table   table
	// slots has, for each relation, the column of each argument.
	slots map[*datalog.Relation][]int
}

func (r *recursion) isShared() bool { return len(r.stratum.Relations) > 1 }

func (g *Generator) newRecursion(s *datalog.Stratum) *recursion {
	r := &recursion{Generator: g, stratum: s, slots: map[*datalog.Relation][]int{}}
	if !r.isShared() {
		r.table = g.tableOf(s.Relations[0])
		return r
	}
	types := []datalog.Type{{Kind: datalog.Tag}}
	for _, member := range s.Relations {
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
	r.table = g.newTable(s.Relations[0].Name+"_group", append([]string{"member"}, Numbered(len(types)-1)...), types)
	return r
}

// access returns how to read a member from a table with the recursion's columns.
func (r *recursion) access(member *datalog.Relation, name string) access {
	if !r.isShared() {
		return access{table: table{name: name, columns: r.table.columns}}
	}
	columns := each(r.slots[member], func(slot int) string { return r.table.columns[slot] })
	return access{table{name: name, columns: columns}, "member = " + r.number(member)}
}

func (r *recursion) number(member *datalog.Relation) string {
	return strconv.Itoa(1 + slices.Index(r.stratum.Relations, member))
}

func (r *recursion) projection(member *datalog.Relation) string {
	from := r.access(member, r.table.name)
	if len(from.columns) == 0 {
		from.columns = []string{"1"}
	}
	return r.tableOf(member).defined("SELECT " + list(from.columns) + " FROM " + from.name + " WHERE " + from.filter)
}

// steps counts the rules that continue the recursion.
func (r *recursion) steps() int {
	return len(slices.DeleteFunc(slices.Clone(r.stratum.Rules), func(rule *datalog.Rule) bool { return len(r.stratum.Recursions(rule)) == 0 }))
}

// split returns the selects of the rules that start the recursion, and of those that continue it by
// reading the table of the given name.
func (r *recursion) split(from string) (start, step []branch) {
	for _, rule := range r.stratum.Rules {
		instead := map[int]access{}
		for _, i := range r.stratum.Recursions(rule) {
			instead[i] = r.access(rule.Body[i].Relation, from)
		}
		b := (&body{Generator: r.Generator, rule: rule, driver: -1, instead: instead}).branch()
		if r.isShared() {
			own := b.columns
			b.columns = each(r.table.types, func(t datalog.Type) string { return r.dialect.cast(expr{"NULL", t}, t) })
			b.columns[0] = r.number(rule.Head.Relation)
			for i, slot := range r.slots[rule.Head.Relation] {
				b.columns[slot] = own[i]
			}
		}
		if len(instead) == 0 {
			start = append(start, b)
		} else {
			step = append(step, b)
		}
	}
	return start, step
}
