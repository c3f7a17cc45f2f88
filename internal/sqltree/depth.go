package sqltree

import (
	"math/bits"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// OldSQLiteDepth is the size of the parser's stack in SQLite before 3.46. Such a version cannot open a
// database at all if a view needs more.
const OldSQLiteDepth = 100

var token = lazy.NewRegexp(`(?s)--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|\w+|[<>=!|]+|\S`)

// clauseDepths has how many symbols that parser holds while it reads each part of a SELECT or a CASE.
var clauseDepths = map[string]int{
	"WITH": 6, "SELECT": 4, "FROM": 5, "JOIN": 5, "ON": 10, "WHERE": 5, "GROUP": 9, "HAVING": 7, "ORDER": 11, "LIMIT": 9,
	"WHEN": 2, "THEN": 4, "ELSE": 2,
}

// operatorLevels orders the operators by how tightly they bind. One of each level can wait for its right side.
var operatorLevels = map[string]uint{
	"OR": 0, "AND": 1, "NOT": 2, "=": 3, "<>": 3, "IS": 3, "IN": 3, "BETWEEN": 3, "GLOB": 3, "LIKE": 3, "EXISTS": 3,
	"<": 4, "<=": 4, ">": 4, ">=": 4, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6, "||": 7,
}

// nesting is a pair of parentheses, or a CASE, that is being read.
type nesting struct {
	// start is the depth just inside it. It grows after a WITH or a UNION.
	start, clause      int
	isCall, isCompound bool
	// waiting has a bit for the level of each operator that waits.
	waiting uint
}

func (n nesting) depth() int { return n.start + n.clause + 2*bits.OnesCount(n.waiting) }

// ParserDepth estimates, from above, how much of its stack SQLite's parser needs for a CREATE VIEW.
func ParserDepth(statement string) int {
	const view, leaf, compound, with = 9, 6, 2, 3
	open := []nesting{{start: view}}
	deepest, isAfterName := 0, false
	for _, text := range token.FindAllString(statement, -1) {
		word, top := strings.ToUpper(text), &open[len(open)-1]
		level, isOperator := operatorLevels[word]
		clause, isClause := clauseDepths[word]
		switch {
		case word == "(" && isAfterName:
			open = append(open, nesting{start: top.depth() + 3, isCall: true})
		case word == "(":
			open = append(open, nesting{start: top.depth() + 1})
		case word == "CASE":
			open = append(open, nesting{start: top.depth() + 2})
		case (word == ")" || word == "END") && len(open) > 1:
			open = open[:len(open)-1]
		case word == "," && top.isCall:
			top.clause, top.waiting = 2, 0
		case word == ",":
			top.waiting = 0
		case word == "UNION" && !top.isCompound:
			top.start, top.isCompound = top.start+compound, true
		case word == "SELECT" && top.clause == clauseDepths["WITH"]:
			top.start, top.clause = top.start+with, clause
		case isClause:
			top.clause, top.waiting = clause, 0
		case isOperator:
			top.waiting = top.waiting&(1<<level-1) | 1<<level
		}
		isAfterName = !isOperator && !isClause && word != "AS" && word != "MATERIALIZED" && text[0] >= 'A'
		deepest = max(deepest, open[len(open)-1].depth())
	}
	return deepest + leaf
}
