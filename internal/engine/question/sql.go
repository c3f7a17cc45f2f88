package question

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/logic"
)

// readSQL finds the predicates that the user's own SELECT names.
func (r *Reader) readSQL(text string) (*Question, error) {
	sql, err := sqlmap.Statement(text)
	if err != nil {
		return nil, &Error{err}
	}
	for _, table := range sqlmap.Tables(sql) {
		if err := r.Binding.CheckSized(table); err != nil {
			return nil, &Error{err}
		}
	}
	q := &Question{SQL: sql, Names: r.ResultNames(), Goals: []logic.Predicate{}, Constants: r.Constants}
	mentioned := map[string]bool{}
	for _, word := range sqlmap.Words(sql) {
		if _, err := r.Names.Find(word); err != nil && !mentioned[strings.ToLower(word)] {
			r.Note(q.namesakes(word))
		}
		mentioned[strings.ToLower(word)] = true
	}
	for _, p := range r.Binding.Predicates {
		// A table that no rule adds to stays itself, with its NULLs and repeated rows.
		switch {
		case !mentioned[q.Names[p]]:
		case r.isOnlyItsTable(p, q.Names[p]):
			q.AsStored = append(q.AsStored, p)
		default:
			q.Goals = append(q.Goals, p)
		}
	}
	return q, nil
}

// namesakes says what SQL calls the predicates that share a local name.
func (q *Question) namesakes(word string) string {
	var called []string
	for p, name := range q.Names {
		if strings.EqualFold(p.LocalName(), word) {
			called = append(called, fmt.Sprintf("%s is %s", name, p))
		}
	}
	slices.Sort(called)
	return fmt.Sprintf("several predicates are called %s: in SQL, %s", word, strings.Join(called, ", and "))
}

// isOnlyItsTable reports whether SQL finds all of a predicate's facts in a table of the given name.
func (r *Reader) isOnlyItsTable(p logic.Predicate, name string) bool {
	derives := func(rule *logic.Rule) bool {
		return slices.ContainsFunc(slices.Concat(rule.Head...), func(a logic.Atom) bool { return a.Predicate == p })
	}
	table := r.Binding.OnlyTable(p)
	return table != nil && strings.EqualFold(table.Name, name) && !r.mergesNames() && !slices.ContainsFunc(r.Written, derives)
}

// mergesNames reports whether two names can be one individual, which adds rows to any predicate.
func (r *Reader) mergesNames() bool {
	isData := lists.Set(r.Rules.Theory.DataProperties)
	return slices.Contains(r.Binding.Predicates, equality.SameAs()) ||
		slices.ContainsFunc(r.Written, func(rule *logic.Rule) bool { return rule.Merges && !equality.IsKey(rule, isData) })
}
