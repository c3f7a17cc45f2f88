package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// queryFlags are the ways to give a query.
type queryFlags struct {
	text, file, sql string
	bindings        bindings
}

// bindings is a flag that gives variables their values.
type bindings []binding

type binding struct{ variable, value string }

func (b *bindings) String() string { return "" }

func (b *bindings) Type() string { return "NAME=VALUE" }

func (b *bindings) Set(text string) error {
	variable, value, hasValue := strings.Cut(text, "=")
	if !hasValue || variable == "" {
		return errors.New("write the variable, = and the value, as in Who=Ann")
	}
	if slices.ContainsFunc(*b, func(known binding) bool { return known.variable == variable }) {
		return fmt.Errorf("%s has a value already", variable)
	}
	*b = append(*b, binding{variable, value})
	return nil
}

func (q *queryFlags) isGiven() bool { return q.text+q.file+q.sql != "" || q.bindings != nil }

func (q *queryFlags) add(cmd *cobra.Command) {
	q.addText(cmd)
	q.addBindings(cmd)
	cmd.Flags().StringVar(&q.sql, "sql", "", "a SELECT over the entailed relations")
	cmd.MarkFlagsMutuallyExclusive("query", "query-file", "sql")
}

func (q *queryFlags) addText(cmd *cobra.Command) {
	cmd.Flags().StringVar(&q.text, "query", "", "a query in DLGP, ChaseBench or SPARQL")
	cmd.Flags().StringVar(&q.file, "query-file", "", "a file that holds one")
}

func (q *queryFlags) addBindings(cmd *cobra.Command) {
	cmd.Flags().Var(&q.bindings, "bind", "give a variable of the query a value, which is never read as syntax")
}

func (q *queryFlags) query() rewritesql.Query {
	query := rewritesql.Text(q.text)
	switch {
	case q.file != "":
		query = rewritesql.File(q.file)
	case q.sql != "":
		query = rewritesql.SQL(q.sql)
	}
	for _, b := range q.bindings {
		query = query.Bind(b.variable, b.value)
	}
	return query
}
