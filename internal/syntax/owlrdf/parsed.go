package owlrdf

import (
	"errors"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// listReadings bounds how often, on average, the cells of a file's lists are read.
const listReadings = 20

var (
	errLimit   = errors.New("the limit")
	errTooDeep = fmt.Errorf("an expression is nested deeper than %w of %d levels", errLimit, limits.Nesting)
	errShared  = fmt.Errorf("lists share their cells past %w of %d uses", errLimit, listReadings)
)

// parsed is the outcome of reading a node: one expression, the members of a list, or an error.
// Carrying the error along lets an axiom be written as one formula.
type parsed struct {
	exprs []*owl.Expr
	depth int
	err   error
}

type nodeReader func(logic.Term) parsed

func failed(format string, args ...any) parsed { return parsed{err: fmt.Errorf(format, args...)} }

func leaf(op owl.Op, t logic.Term) parsed { return parsed{exprs: []*owl.Expr{owl.Leaf(op, t)}} }

// concat joins outcomes. The first error stands for all.
func concat(parts ...parsed) parsed {
	var all parsed
	for _, part := range parts {
		if part.err != nil {
			return part
		}
		all.exprs, all.depth = append(all.exprs, part.exprs...), max(all.depth, part.depth)
	}
	return all
}

func compound(op owl.Op, parts ...parsed) parsed {
	args := concat(parts...)
	switch {
	case args.err != nil:
		return args
	case args.depth >= limits.Nesting:
		return parsed{err: errTooDeep}
	}
	return parsed{exprs: []*owl.Expr{owl.New(op, args.exprs...)}, depth: args.depth + 1}
}

func apply(op owl.Op, parts ...parsed) (*owl.Expr, error) {
	args := concat(parts...)
	return owl.New(op, args.exprs...), args.err
}

// only reads the one object that node has for any of the predicates.
func (r *reader) only(node logic.Term, read nodeReader, predicates ...string) parsed {
	count, object := 0, logic.Term{}
	for _, p := range predicates {
		if found := r.graph.Match(node, p); len(found) > 0 {
			count, object = count+len(found), found[0].Object
		}
	}
	if count != 1 {
		return failed("an axiom has %d of %s where it needs one", count, Short(predicates[0]))
	}
	return read(object)
}

func (r *reader) list(head logic.Term, read nodeReader) parsed {
	members, err := r.graph.List(head)
	if err != nil {
		return parsed{err: err}
	}
	r.cells -= len(members)
	if r.cells < 0 {
		return parsed{err: errShared}
	}
	parts := make([]parsed, len(members))
	for i, member := range members {
		parts[i] = read(member)
	}
	return concat(parts...)
}

func (r *reader) listOf(read nodeReader) nodeReader {
	return func(head logic.Term) parsed { return r.list(head, read) }
}
