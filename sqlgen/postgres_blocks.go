package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// block returns a DO statement.
func block(format string, nodes ...sqltree.Node) sqltree.Node {
	return sql("DO {0}", sqltree.DollarQuoted{Body: sql(format, nodes...)})
}

// readsUsersColumns is a block in which a name is a column's if it can be. Every block has a variable called found.
const readsUsersColumns = "#variable_conflict use_column\nBEGIN\n  {0}\nEND"

// procedure returns steps in PL/pgSQL.
func procedure(w writer, steps []plan.Step) sqltree.Sequence {
	var statements sqltree.Sequence
	for _, step := range steps {
		switch s := step.(type) {
		case *plan.Loop:
			statements = append(statements, plpgsqlLoop(w, s))
		case *plan.When:
			statements = append(statements, commented(s.About, sql("IF {0} THEN\n  {1}\nEND IF", sqltree.Exists(w.query(s.Query)), procedure(w, s.Steps))))
		case *plan.Refuse:
			level := exception
			if s.OnlyWarns {
				level = warning
			}
			statements = append(statements, level.raiseIf(w.query(s.Query), s.Message))
		default:
			statements = append(statements, w.step(w, step)...)
		}
	}
	return statements
}

func plpgsqlLoop(w writer, loop *plan.Loop) sqltree.Node {
	if loop.MostRounds == 0 {
		return sql("WHILE {0} LOOP\n  {1}\nEND LOOP", w.pending(loop), procedure(w, loop.Round))
	}
	return sql("FOR _round IN 1..{0} LOOP\n  EXIT WHEN NOT ({1});\n  {2}\nEND LOOP", sqltree.Int(loop.MostRounds), w.pending(loop), procedure(w, loop.Round))
}

// level is that of a RAISE.
type level sqltree.Verbatim

const (
	exception level = "EXCEPTION"
	warning   level = "WARNING"
)

func (l level) raiseIf(query sqltree.Node, message string) sqltree.Node {
	return sql("IF {0} THEN\n  RAISE {1} USING MESSAGE = {2};\nEND IF", sqltree.Exists(query), sqltree.Verbatim(l), sqltree.Text(message))
}

// raise stops with the message if a query of the catalog has a row.
func raise(query sqltree.Node, message string) sqltree.Node {
	return block("BEGIN\n  {0};\nEND", exception.raiseIf(query, message))
}
