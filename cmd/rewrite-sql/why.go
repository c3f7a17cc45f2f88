package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// whyFlags say what to prove, and how to show that.
type whyFlags struct {
	queryFlags
	fact, format string
	bags         bool
}

func (a *app) whyCommand() *cobra.Command {
	var f whyFlags
	cmd := &cobra.Command{
		Use:   "why RULES... [--fact FACT | --query QUERY]",
		Short: "Prove a fact or an answer in your own rules, or explain a violated constraint",
		Example: "  rewrite-sql why rules.dlgp --db company.db --fact 'employee(ann)'\n" +
			"  rewrite-sql why rules.dlgp --db company.db --query '?(X) :- worksFor(X, D).' --bind X=ann --bags",
		Args: a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, func(r *rewritesql.Reasoner) error { return a.why(ctx, r, f) })
		}),
	}
	cmd.Flags().StringVar(&f.fact, "fact", "", "the fact, or a union of facts, in DLGP; without one or a query, a violated constraint is explained")
	f.addText(cmd)
	f.addBindings(cmd)
	cmd.Flags().BoolVar(&f.bags, "bags", false, "draw the proof as the chase's tree of bags")
	addChoice(cmd, &f.format, "format", "the form of the proof", "text", "json", "dot", "graphviz")
	cmd.MarkFlagsMutuallyExclusive("fact", "query", "query-file")
	cmd.MarkFlagsMutuallyExclusive("fact", "bind")
	return cmd
}

// why explains the contradiction where there is one, since every fact follows from that.
func (a *app) why(ctx context.Context, r *rewritesql.Reasoner, f whyFlags) error {
	var proof *rewritesql.Proof
	var outcome error = &rewritesql.InconsistentError{}
	nothing := "no constraint is violated"
	switch {
	case f.isGiven():
		proof, outcome = r.WhyAnswer(ctx, f.query())
		nothing = "no answer to the query follows from the data and the rules"
	case f.fact != "" && f.fact != "!":
		proof, outcome = r.Why(ctx, f.fact)
		nothing = f.fact + " does not follow from the data and the rules"
	}
	err := outcome
	if _, inconsistent := errors.AsType[*rewritesql.InconsistentError](outcome); inconsistent {
		proof, err = r.WhyInconsistent(ctx)
	}
	if errors.Is(err, rewritesql.ErrNotEntailed) {
		return a.printNoProof(nothing, f.format)
	}
	if err != nil {
		return err
	}
	if proof.Warns() {
		outcome = nil
	}
	if f.bags {
		proof = proof.AsBags()
	}
	a.reported = true
	return errors.Join(a.printProof(proof, f.format), outcome)
}

func (a *app) printProof(proof *rewritesql.Proof, format string) error {
	switch format {
	case "text":
		return proof.WriteText(a.out)
	case "json":
		return proof.WriteJSON(a.out)
	}
	return proof.WriteDot(a.out)
}

func (a *app) printNoProof(message, format string) error {
	switch format {
	case "json":
		return a.printJSON(struct {
			Entailed bool   `json:"entailed"`
			Message  string `json:"message"`
		}{false, message})
	case "text":
		_, err := fmt.Fprintln(a.out, message)
		return err
	}
	_, err := fmt.Fprintf(a.out, "digraph proof { label=%q; }\n", message)
	return err
}
