package main

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

func (a *app) loadCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "load FILE|DIR...",
		Short:   "Load CSV files into new tables named after them, all or none",
		Example: "  rewrite-sql load tables/ --db company.db",
		Args:    needsFiles("CSV file or folder"),
		RunE: a.action(func(ctx context.Context, paths []string) error {
			if a.wait {
				return usage("load takes no --wait")
			}
			a.noteIfInMemory()
			options := a.options.CSV
			options.Encoding = a.options.Encoding
			loaded, err := rewritesql.Load(ctx, a.db, options, paths...)
			if err != nil {
				return err
			}
			var rows [][]string
			for _, table := range loaded {
				for _, note := range table.Notes {
					a.log.print(levelNote, note)
				}
				var columns []string
				for _, c := range table.Columns {
					columns = append(columns, c.Name+" "+c.Kind)
				}
				rows = append(rows, []string{table.Table, strconv.FormatInt(table.Rows, 10), strings.Join(columns, ", ")})
			}
			return a.printTable([]string{"table", "rows", "columns"}, slices.Values(rows))
		}),
	}
}
