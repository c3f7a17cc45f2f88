package main

import (
	"context"
	"net"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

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
			return a.withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error {
				if err := r.Ready(ctx); err != nil {
					return err
				}
				listener, err := net.Listen("tcp", address)
				if err != nil {
					return err
				}
				a.log.print(levelInfo, "listening on http://"+listener.Addr().String()+"/, with SPARQL at /sparql")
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
