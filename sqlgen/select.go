package sqlgen

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// branch is the SELECT of one rule, or of one part of a result.
type branch struct {
	about   string
	columns []string
	// rest is all that follows the columns.
	rest string
	// unique is set if no row can come twice.
	unique bool
	// apart is set on all branches of a union, or on none, if no two have a row in common.
	apart bool
	// order, if set, is an order in which the rows go into a table's key faster.
	order string
}

// sql returns the select, with the given names for its columns, if any.
func (b branch) sql(distinct bool, names []string) string {
	head, columns := "SELECT ", slices.Clone(b.columns)
	if distinct && !b.unique {
		head = "SELECT DISTINCT "
	}
	for i, name := range names {
		if !strings.HasSuffix(columns[i], "."+name) || strings.ContainsAny(columns[i], " (") {
			columns[i] += " AS " + name
		}
	}
	var comments string
	for line := range strings.Lines(b.about) {
		comments += comment(strings.TrimSuffix(line, "\n"))
	}
	return comments + head + list(columns) + b.rest
}

// union returns the rows of the branches, each once.
func union(branches []branch, names []string) string {
	if len(branches) == 1 {
		return branches[0].sql(true, names)
	}
	if branches[0].apart {
		return compound("UNION ALL", selects(branches, names))
	}
	return compound("UNION", selects(branches, names))
}

func selects(branches []branch, names []string) []string {
	texts := make([]string, len(branches))
	for i, b := range branches {
		if i%maxTerms == 0 {
			texts[i] = b.sql(false, names)
		} else {
			texts[i] = b.sql(false, nil)
		}
	}
	return texts
}

// access says that an atom reads some other table than its relation's.
type access struct {
	table
	// filter, if set, is a condition on a column of the table, such as "tag = 1".
	filter string
}

// body is a rule on its way to a SELECT.
type body struct {
	*Generator
	rule *datalog.Rule
	// instead has the atoms that read another table. They are always joined, never in a subquery.
	instead map[int]access
	// driver is the atom with the fewest rows, if that is known, or else -1.
	driver int
	// lookups is set in a loop, and collects the indexes that it needs.
	lookups *[]lookup
	// ordered is set where the engine is held to our order of joins.
	ordered bool

	aliases namer
	bound   map[logic.Term]expr
}

func (g *Generator) branch(r *datalog.Rule) branch {
	return (&body{Generator: g, rule: r, driver: -1}).branch()
}

func (b *body) branch() branch {
	b.aliases, b.bound = namer{}, map[logic.Term]expr{}
	joined, tested := b.partition()
	var from strings.Builder
	var where []string
	for n, i := range b.order(joined) {
		b.noteLookup(i, n > 0)
		source, links, filters := b.read(i, b.bound)
		on := each(links, func(l link) string { return b.equal(l.own, l.other) })
		switch {
		case n == 0:
			from.WriteString("\nFROM " + source)
		case len(on) == 0 || b.ordered && !b.dialect.plansJoins():
			from.WriteString("\nCROSS JOIN " + source)
		default:
			from.WriteString("\nJOIN " + source)
		}
		if len(on) > 0 {
			from.WriteString(" ON " + strings.Join(on, " AND "))
		}
		where = append(where, filters...)
	}
	for _, i := range tested {
		where = append(where, b.test(i))
	}
	if len(where) > 0 {
		from.WriteString("\nWHERE " + strings.Join(where, "\n  AND "))
	}

	result := branch{about: describe(b.rule), rest: from.String(), unique: b.isUnique(joined)}
	for i, t := range b.rule.Head.Args {
		if ofType := b.rule.Head.Relation.Types[i]; t.IsVar() {
			result.columns = append(result.columns, b.convert(b.bound[t], ofType))
		} else {
			result.columns = append(result.columns, b.headConstant(t, ofType))
		}
	}
	if result.columns == nil {
		result.columns = []string{"1"}
	}
	return result
}

// link is a column of an atom, and the value that it must equal.
type link struct {
	position   int
	own, other expr
}

// read returns an atom's table with an alias, how it meets the variables bound so far, and its other
// conditions. It binds the atom's other variables.
func (b *body) read(i int, bound map[logic.Term]expr) (source string, links []link, filters []string) {
	a := b.rule.Body[i]
	initial := strings.TrimLeft(strings.ToLower(a.Relation.Name), "_0123456789") + "t"
	if initial[0] < 'a' || initial[0] > 'z' {
		initial = "t"
	}
	alias := strings.ReplaceAll(b.aliases.name("", initial[:1]), "_", "")
	column := func(j int) expr { return b.stored(alias, a.Relation, j) }
	if a.Relation.Table != nil {
		source = b.source(a.Relation.Table)
	} else {
		from, ok := b.instead[i]
		if !ok {
			from.table = b.tableOf(a.Relation)
		}
		if from.filter != "" {
			filters = append(filters, alias+"."+from.filter)
		}
		source, column = from.name, func(j int) expr { return expr{alias + "." + from.columns[j], a.Relation.Types[j]} }
	}

	for j, t := range a.Args {
		// Citus sees that shards lie together only if their own columns are compared with each other.
		first, placement := slices.Index(a.Args, t), a.Relation.Placement
		isShardKey := placement.Sharded && a.Args[placement.Column] == t
		if isShardKey {
			first = placement.Column
		}
		switch other, known := bound[t]; {
		case t == datalog.Any():
		case !t.IsVar() && a.Relation.Table != nil && a.Relation.Values[j].Shape != nil:
			filters = append(filters, b.spells(alias, a.Relation, j, t))
		case !t.IsVar():
			filters = append(filters, b.equalConstant(column(j), t))
		case first != j:
			filters = append(filters, b.equal(column(j), column(first)))
		case known:
			if links = append(links, link{j, column(j), other}); isShardKey {
				bound[t] = column(j)
			}
		default:
			bound[t] = column(j)
			if b.occurrences(t) == 1 {
				filters = append(filters, notNull(alias, a.Relation, j)...)
			}
		}
	}
	return source + " AS " + alias, links, filters
}

func (g *Generator) source(t *datalog.Table) string {
	sql := cmp.Or(g.standIns[t], protect(t.SQL))
	if !t.Positional {
		return sql
	}
	return g.dialect.numbered(sql, Numbered(len(t.Columns)))
}

// occurrences counts a variable in the positive atoms. One that occurs twice is compared, and so not NULL.
func (b *body) occurrences(v logic.Term) int {
	n := 0
	for _, a := range b.rule.Body {
		for _, t := range a.Args {
			if t == v && !a.Not {
				n++
			}
		}
	}
	return n
}

func notNull(alias string, r *datalog.Relation, i int) []string {
	if r.Table == nil || r.Values[i].Shown {
		return nil
	}
	var conditions []string
	for _, index := range r.Values[i].Columns {
		if column := r.Table.Columns[index]; !column.NotNull {
			conditions = append(conditions, alias+"."+identifier(column.Name)+" IS NOT NULL")
		}
	}
	return conditions
}

// test returns the condition for an atom that gives no values.
func (b *body) test(i int) string {
	a := b.rule.Body[i]
	b.noteLookup(i, true)
	source, links, filters := b.read(i, maps.Clone(b.bound))
	where := func(conditions []string) string {
		if len(conditions) == 0 {
			return ""
		}
		return " WHERE " + strings.Join(conditions, " AND ")
	}
	// SQLite runs EXISTS for each row, which takes an index. It runs IN once, and can start from it.
	if !a.Not && len(links) > 0 && !b.dialect.plansJoins() && !b.ordered && !b.hasIndex(a, links) {
		var inner, outer []string
		for _, l := range links {
			own, other := b.comparable(l.own, l.other)
			inner, outer = append(inner, own), append(outer, other)
		}
		left := list(outer)
		if len(outer) > 1 {
			left = "(" + left + ")"
		}
		return left + " IN (SELECT " + list(inner) + " FROM " + source + where(filters) + ")"
	}
	exists := "EXISTS (SELECT 1 FROM " + source + where(append(each(links, func(l link) string { return b.equal(l.own, l.other) }), filters...)) + ")"
	if a.Not {
		return "NOT " + exists
	}
	return exists
}

// hasIndex reports whether the atom is large, and has an index for one of the links.
func (b *body) hasIndex(a datalog.Atom, links []link) bool {
	return !a.Relation.Small && slices.ContainsFunc(links, func(l link) bool {
		if own, _ := b.comparable(l.own, l.other); own != l.own.sql {
			return false
		}
		if a.Relation.Table != nil {
			return a.Relation.IsIndexed(l.position)
		}
		return b.inTables && keyOrder(a.Relation.Types)[0] == l.position
	})
}
