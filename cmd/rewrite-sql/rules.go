package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) rewriteCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "rewrite RULES...",
		Short:   "Print the Datalog that entails the same facts, as DLGP",
		Example: "  rewrite-sql rewrite ontology.owl > ontology.dlgp",
		Args:    a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			rules, err := a.readRules(paths)
			if err != nil {
				return err
			}
			datalog, err := rules.Rewrite(ctx, a.settings())
			for _, r := range datalog {
				if r.Warns() { // its label is part of its meaning
					fmt.Fprintf(a.out, "[%s] ", r.Label)
				}
				_, _ = a.out.Write(append(r.Append(a.out.AvailableBuffer()), '\n')) // Flush reports a failure
			}
			return err
		}),
	}
}

func (a *app) checkCommand() *cobra.Command {
	var graph bool
	cmd := &cobra.Command{
		Use:        "check RULES...",
		SuggestFor: []string{"validate"},
		Short:      "Report on the rules, their tables, and violated constraints",
		Example:    "  rewrite-sql check rules.dlgp --db company.db\n  rewrite-sql check rules.dlgp --graph | dot -Tsvg > rules.svg",
		Args:       a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, false, func(r *rewritesql.Reasoner) error {
				if graph {
					return r.WriteGraph(a.out)
				}
				report, err := r.Check(ctx)
				if report != nil {
					a.reported = true
					fmt.Fprint(a.out, report)
					if report.Warnings != nil {
						a.log.print("warning", "the data violates a constraint that only warns: the report lists it")
					}
					if report.Gaps != nil && !a.strict && !isIncomplete(err) {
						a.log.print("warning", "answers may be incomplete: the report lists what is not used in full")
					}
				}
				return err
			})
		}),
	}
	cmd.Flags().BoolVar(&graph, "graph", false, "draw the predicates and their recursion for Graphviz instead")
	return cmd
}

func isIncomplete(err error) bool {
	_, is := errors.AsType[*rewritesql.IncompleteError](err)
	return is
}

func (a *app) whyCommand() *cobra.Command {
	var fact, format string
	cmd := &cobra.Command{
		Use:     "why RULES... [--fact FACT]",
		Short:   "Prove a fact in your own rules, or explain a violated constraint",
		Example: "  rewrite-sql why rules.dlgp --db company.db --fact 'employee(ann)'",
		Args:    a.needsRules,
		RunE: a.action(func(ctx context.Context, paths []string) error {
			return a.withReasoner(ctx, paths, false, func(r *rewritesql.Reasoner) error { return a.why(ctx, r, fact, format) })
		}),
	}
	cmd.Flags().StringVar(&fact, "fact", "", "the fact, in DLGP; without one, a violated constraint is explained")
	addChoice(cmd, false, &format, "format", "the form of the proof", "text", "json", "dot", "graphviz")
	return cmd
}

// why explains the contradiction where there is one, since every fact follows from that.
func (a *app) why(ctx context.Context, r *rewritesql.Reasoner, fact, format string) error {
	var proof *rewritesql.Proof
	var outcome error = &rewritesql.InconsistentError{}
	nothing := "no constraint is violated"
	if fact != "" && fact != "!" {
		proof, outcome = r.Why(ctx, fact)
		nothing = fact + " does not follow from the data and the rules"
	}
	err := outcome
	if _, inconsistent := errors.AsType[*rewritesql.InconsistentError](outcome); inconsistent {
		proof, err = r.WhyInconsistent(ctx)
	}
	if err == nil && proof.Warns() {
		outcome = nil
	}
	switch {
	case errors.Is(err, rewritesql.ErrNotEntailed):
		return a.printNoProof(nothing, format)
	case err != nil:
		return err
	case format == "text":
		err = proof.WriteText(a.out)
	case format == "json":
		err = proof.WriteJSON(a.out)
	default:
		err = proof.WriteDot(a.out)
	}
	a.reported = true
	return errors.Join(err, outcome)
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
