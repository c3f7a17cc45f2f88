package main

import (
	"context"
	"net"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/nquads"
)

func (a *app) factsCommand() *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:     "facts RULES...",
		Short:   "Print every entailed fact",
		Example: "  rewrite-sql facts rules.dlgp --data tables/\n  rewrite-sql facts ontology.ttl --map mapping.ttl --db $URL --format ntriples",
		Args:    a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, false, func(r *rewritesql.Reasoner) error { return a.facts(ctx, r, format) })
		}),
	}
	addChoice(cmd, false, &format, "format", "the form of the facts", "dlgp", "ntriples", "nquads")
	return cmd
}

func (a *app) facts(ctx context.Context, r *rewritesql.Reasoner, format string) error {
	write := func(f rewritesql.Fact) error {
		line, err := a.out.AvailableBuffer(), error(nil)
		if format == "dlgp" {
			line = append(append(line, f.String()...), ".\n"...)
		} else if line, err = nquads.Append(line, f.Atom, f.Graph); err != nil {
			return err
		}
		_, err = a.out.Write(line)
		return err
	}
	if format == "nquads" {
		for f, err := range r.Quads(ctx) {
			if err == nil {
				err = write(f)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	for atom, err := range r.Facts(ctx) {
		if err == nil {
			err = write(rewritesql.Fact{Atom: atom})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *app) queryCommand() *cobra.Command {
	var asked queryFlags
	var format string
	var safe bool
	cmd := &cobra.Command{
		Use:   "query RULES... --query TEXT",
		Short: "Print the certain answers to a query",
		Example: `  rewrite-sql query rules.dlgp --db company.db --query '?(X) :- worksFor(X, D).'
  rewrite-sql query rules.dlgp --db company.db --query '?(D) :- worksFor(Who, D).' --bind Who=ann
  rewrite-sql query rules.dlgp --db company.db --sql 'SELECT count(*) FROM employee'`,
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, false, func(r *rewritesql.Reasoner) error {
				answers, err := r.Query(ctx, asked.query())
				if err != nil {
					return err
				}
				defer answers.Close()
				if standard, ok := standardFormats[format]; ok {
					return a.printResults(r, answers, standard)
				}
				return a.printAnswers(answers, format, safe)
			})
		}),
	}
	asked.add(cmd)
	addChoice(cmd, false, &format, "format", "the form of the answers", "table", "csv", "json", "sparql-json", "sparql-xml", "tsv", "turtle", "ntriples", "rdfxml")
	cmd.Flags().BoolVar(&safe, "spreadsheet-safe", false, "in CSV, put ' before a value that a spreadsheet would run as a formula")
	return cmd
}

func (a *app) serveCommand() *cobra.Command {
	var address string
	var limits rewritesql.ServeOptions
	var origins []string
	cmd := &cobra.Command{
		Use:        "serve RULES...",
		SuggestFor: []string{"endpoint"},
		Short:      "Answer SPARQL over HTTP; --timeout is for each query (default 1m)",
		Example:    "  rewrite-sql serve ontology.ttl --map mapping.ttl --db $URL --listen 127.0.0.1:8080",
		Args:       a.needsRules,
		PreRunE: func(*cobra.Command, []string) (err error) {
			limits, err = limits.AllowingOrigins(origins...)
			return err
		},
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, false, func(r *rewritesql.Reasoner) error {
				if err := r.Ready(ctx); err != nil {
					return err
				}
				listener, err := net.Listen("tcp", address)
				if err != nil {
					return err
				}
				a.log.print("info", "listening on http://"+listener.Addr().String()+"/, with SPARQL at /sparql")
				limits.Timeout = a.timeout
				return r.Serve(ctx, listener, limits)
			})
		}),
	}
	cmd.Flags().StringVar(&address, "listen", "127.0.0.1:8080", "the address and port; the endpoint has no authentication")
	cmd.Flags().Int64Var(&limits.MaxRequestBytes, "max-request", 1<<20, "the longest request, in bytes")
	cmd.Flags().IntVar(&limits.MaxConcurrent, "max-concurrent", 8, "the most queries that run at once")
	cmd.Flags().StringSliceVar(&origins, "cors", nil, "origins whose pages may read the answers, such as https://example.org, or * for all")
	return cmd
}
