package main

import (
	"context"
	"iter"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/nquads"
	"github.com/rewritesql/rewrite-sql/logic"
)

func (a *app) factsCommand() *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:     "facts RULES...",
		Short:   "Print every entailed fact",
		Example: "  rewrite-sql facts rules.dlgp --data tables/\n  rewrite-sql facts ontology.ttl --map mapping.ttl --db $URL --format ntriples",
		Args:    a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error { return a.facts(ctx, r, format) })
		}),
	}
	addChoice(cmd, &format, "format", "the form of the facts", "dlgp", "ntriples", "nquads")
	return cmd
}

func (a *app) facts(ctx context.Context, r *rewritesql.Reasoner, format string) error {
	facts := inDefaultGraph(r.Facts(ctx))
	if format == "nquads" {
		facts = r.Quads(ctx)
	}
	for f, err := range facts {
		if err != nil {
			return err
		}
		line := a.out.AvailableBuffer()
		if format == "dlgp" {
			line = append(append(line, f.String()...), ".\n"...)
		} else if line, err = nquads.Append(line, f.Atom, f.Graph); err != nil {
			return err
		}
		if _, err := a.out.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func inDefaultGraph(atoms iter.Seq2[logic.Atom, error]) iter.Seq2[rewritesql.Fact, error] {
	return func(yield func(rewritesql.Fact, error) bool) {
		atoms(func(a logic.Atom, err error) bool { return yield(rewritesql.Fact{Atom: a}, err) })
	}
}
