package plan

import (
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// loop is the semi-naive evaluation of a stratum. A round takes the relations in turn, and each
// sees what those before it have just found.
//
// Invariant: when it is a relation's turn, the deltas hold the rows that have been added since its
// last one, and it has every row that follows without those. The loop ends because a relation grows
// in each round but the last, or else at the limit on computed values.
type loop struct {
	*Planner
	stratum *datalog.Stratum
	deltas  map[*datalog.Relation]*Table
	// nexts has a table for the new rows of each relation that reads its own delta.
	nexts map[*datalog.Relation]*Table
	// isResumed is set where the tables hold more than the stratum starts from.
	isResumed bool
	// forgone is the cost that indexes would have saved so far.
	forgone float64
}

// iterate completes the tables of a stratum, which hold the rows that it starts from.
func (p *Planner) iterate(s *datalog.Stratum) { (&loop{Planner: p, stratum: s}).complete() }

// resume completes the tables of a stratum, which hold those rows and some that follow.
func (p *Planner) resume(s *datalog.Stratum) {
	(&loop{Planner: p, stratum: s, isResumed: true}).complete()
}

func (l *loop) complete() {
	s := l.stratum
	l.deltas, l.nexts = map[*datalog.Relation]*Table{}, map[*datalog.Relation]*Table{}
	for _, r := range s.Relations {
		l.deltas[r] = l.tableLike(l.tableOf(r), r.Name+"_delta")
		l.emit(&Create{Table: l.deltas[r]})
	}
	for _, rule := range s.Rules {
		r := rule.Head.Relation
		if l.nexts[r] == nil && slices.ContainsFunc(rule.Body, func(a datalog.Atom) bool { return a.Relation == r }) {
			l.nexts[r] = l.tableLike(l.tableOf(r), r.Name+"_next")
			l.emit(&Create{Table: l.nexts[r]})
		}
	}
	l.begin()
	if l.isAdaptive() {
		l.runRounds()
	} else {
		l.planRounds()
	}
	l.joinBy(Free)
}

// begin establishes the invariant. For one relation with linear rules, all its rows can be the first
// delta. Others would do work twice that way, and have a first round on all that is known.
func (l *loop) begin() {
	s := l.stratum
	canSkipWork := !l.isResumed && slices.ContainsFunc(s.Rules, func(r *datalog.Rule) bool { return r.Satisfied })
	if only := s.Relations[0]; len(s.Relations) == 1 && s.IsLinear() && !canSkipWork {
		l.emit(&Insert{Table: l.deltas[only], Rows: rowsOf(l.tableOf(only))})
		return
	}
	for _, r := range s.Relations {
		l.turn(r, l.deltas[r], l.derive(r, l.fromAll(r)))
	}
}

// runRounds plans each round anew, for the sizes that the deltas have.
func (l *loop) runRounds() {
	hasNews := func(r *datalog.Relation) bool { return !l.isEmpty(l.deltas[r]) }
	feeding := l.stratum.Feeding()
	for l.err == nil && slices.ContainsFunc(l.stratum.Relations, hasNews) {
		l.position.Round++
		if feeding != nil && l.position.Round > l.lesserLimit() {
			l.err = errors.New(l.tooManyRounds(feeding))
			return
		}
		for _, r := range l.stratum.Relations {
			l.laterTurn(r, l.derive(r, l.fromDeltas(r)))
		}
		l.refuseBeyondLimit(feeding, lists.Map(l.stratum.Relations, l.tableOf)...)
	}
}

// planRounds plans one round for all. The indexes that it needs come before it.
func (l *loop) planRounds() {
	relations, feeding := l.stratum.Relations, l.stratum.Feeding()
	news := lists.Map(relations, func(r *datalog.Relation) []branch { return l.derive(r, l.fromDeltas(r)) })
	round := l.record(func() {
		for i, r := range relations {
			l.laterTurn(r, news[i])
		}
		l.refuseBeyondLimit(feeding, lists.Map(relations, l.tableOf)...)
	})
	deltas := lists.Map(relations, func(r *datalog.Relation) *Table { return l.deltas[r] })
	if feeding == nil {
		l.emit(&Loop{While: deltas, Round: round})
		return
	}
	l.emit(&Loop{While: deltas, Round: round, MostRounds: l.lesserLimit()})
	for _, delta := range deltas {
		l.emit(&Refuse{Query: rowsOf(delta), Message: l.tooManyRounds(feeding)})
	}
}

// turn puts a relation's new rows into an empty table, and from there into its own.
func (l *loop) turn(r *datalog.Relation, into *Table, news []branch) {
	l.insert(into, news)
	if l.isFlat {
		l.emit(&Subtract{Table: into, Known: l.tableOf(r)})
	}
	if !l.isEmpty(into) {
		l.emit(&Insert{Table: l.tableOf(r), Rows: rowsOf(into)})
		l.extendCopies(r, into)
	}
}

// laterTurn leaves the new rows in the relation's delta.
func (l *loop) laterTurn(r *datalog.Relation, news []branch) {
	delta, next := l.deltas[r], l.nexts[r]
	if next == nil {
		l.clear(delta)
		l.turn(r, delta, news)
		return
	}
	l.turn(r, next, news)
	l.clear(delta)
	if l.isAdaptive() {
		l.deltas[r], l.nexts[r] = next, delta
		return
	}
	l.emit(&Insert{Table: delta, Rows: rowsOf(next)})
	l.clear(next)
}

func (l *loop) clear(t *Table) {
	if !l.isEmpty(t) {
		l.emit(&Clear{Table: t})
	}
}

// recursiveRules returns those of a relation that read the stratum.
func (l *loop) recursiveRules(head *datalog.Relation) []*datalog.Rule {
	return lists.Filter(l.stratum.Rules, func(r *datalog.Rule) bool {
		return r.Head.Relation == head && len(l.stratum.Recursions(r)) > 0 && l.canApply(r)
	})
}

// fromAll returns the rules of a relation as they first run: on all that is known.
func (l *loop) fromAll(head *datalog.Relation) []*body {
	rules := lists.Filter(l.recursiveRules(head), func(r *datalog.Rule) bool { return !r.Satisfied || l.isResumed })
	return lists.Map(rules, func(r *datalog.Rule) *body {
		b := l.repeated(r)
		if recursions := l.stratum.Recursions(r); len(recursions) == 1 { // so that it needs the indexes of later rounds
			b.driver = recursions[0]
		}
		return b
	})
}

// fromDeltas returns each rule of a relation once for each atom that can read a delta.
func (l *loop) fromDeltas(head *datalog.Relation) []*body {
	var bodies []*body
	for _, r := range l.recursiveRules(head) {
		for _, i := range l.stratum.Recursions(r) {
			delta := l.deltas[r.Body[i].Relation]
			if l.isEmpty(delta) {
				continue
			}
			b := l.repeated(r)
			b.driver, b.instead = i, map[int]access{i: {table: delta}}
			if rows, isCounted := l.rows[delta]; isCounted {
				b.sizes[i].rows = float64(rows)
			} else {
				b.sizes[i].rows /= usualFanOut
			}
			bodies = append(bodies, b)
		}
	}
	return bodies
}

// repeated returns the body of a rule for a round. In SQLite it tests that the head is new.
func (l *loop) repeated(r *datalog.Rule) *body {
	method := Lookup
	if l.isFlat {
		method = Free
	}
	b := l.newBody(r, method)
	b.isRepeated = true
	if l.Engine == value.SQLite {
		b.exclude(r.Head)
	}
	return b
}

// derive returns the queries for the rows that the bodies add to a relation.
func (l *loop) derive(r *datalog.Relation, bodies []*body) []branch {
	arrangements := lists.Map(bodies, (*body).arrange)
	isKeyless := !l.hasKeys() && len(bodies) > 0
	if isKeyless {
		l.joinBy(l.methodOfTurn(r, bodies, arrangements))
	}
	branches := make([]branch, len(bodies))
	for i, b := range bodies {
		if isKeyless {
			b.method = l.joins
		}
		branches[i] = b.branch(arrangements[i])
	}
	if isKeyless {
		return []branch{l.onlyNew(l.tableOf(r), branches)}
	}
	return branches
}

// onlyNew returns the rows of the branches that a table lacks, each once. Repeats go first, so that
// each row is looked up once.
func (l *loop) onlyNew(t *Table, branches []branch) branch {
	found := bagOf(named(branches, t))
	if len(branches) > 1 { // PostgreSQL sorts a large UNION, but hashes for DISTINCT
		found = Subquery(found, "derived")
	}
	if len(branches) > 1 || !branches[0].unique {
		found = &Distinct{Query: found}
	}
	var hashed []int
	if l.joins == Lookup {
		hashed = l.index(t, lists.Indexes(t.Columns))
	}
	known := &Scan{Table: t, Alias: "known"}
	join := &Join{Kind: Anti, Left: &Scan{Query: found, Alias: "found"}, Right: known}
	for i, column := range t.Columns {
		key := Key{Left: sqltree.Column("found", column.Name), Right: known.Column(i).SQL, Type: column.Type}
		join.Keys = append(join.Keys, key)
		if slices.Contains(hashed, i) {
			join.Keys = append(join.Keys, hashesOf(key, column.Type))
		}
	}
	return branch{Project: &Project{Input: join}, unique: true}
}

// methodOfTurn picks how PostgreSQL joins in one turn. To hash reads each table whole, which pays only
// while the deltas are large beside them; so either way a round costs in proportion to its delta.
// Indexes are made once going without has cost a good part of what they will, since more rounds are
// then likely to follow.
func (l *loop) methodOfTurn(r *datalog.Relation, bodies []*body, arrangements []arrangement) Method {
	// The costs, as multiples of reading a row: of following a new row through indexes, and of indexing one.
	const following, worthIndexing, negligible = 20, 2, 2000
	if !l.isAdaptive() {
		return Lookup
	}
	sizes := map[*datalog.Relation]float64{r: float64(l.rows[l.tableOf(r)])}
	hashing, searching := sizes[r], 0.0
	for i, a := range arrangements {
		for _, link := range a.links[1:] {
			sizes[bodies[i].rule.Body[link.atom].Relation] = link.size
			hashing += link.size
		}
		searching += following * a.links[0].size
	}
	if hashing <= max(searching, negligible) {
		return Hash
	}
	l.forgone += hashing - searching
	indexed := 0.0
	for _, rows := range sizes {
		indexed += rows
	}
	if l.forgone < worthIndexing*indexed {
		return Hash
	}
	return Lookup
}
