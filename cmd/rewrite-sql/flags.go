package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// flags are those that all commands share.
type flags struct {
	options   rewritesql.Options
	db        string
	strict    bool
	wait      bool
	timeout   time.Duration
	logFormat string
}

func (f *flags) addShared(root *cobra.Command) {
	set, o := root.PersistentFlags(), &f.options
	set.StringVar(&f.db, "db", "", "a postgres:// URL or a SQLite file (default: SQLite in memory)")
	set.StringArrayVar(&o.Data, "data", nil, "a folder of CSV files, or one file, to read as temporary tables")
	set.StringArrayVar(&o.Mappings, "map", nil, "a SQL mapping, R2RML or .obda file")
	set.StringVar(&o.Encoding, "encoding", "", "the code page of files that do not say theirs, such as windows-1251")
	set.StringVar(&o.Into, "into", "entailed", "where results go: a schema in PostgreSQL, a prefix in SQLite")
	set.StringSliceVar(&o.Only, "only", nil, "just these predicates, and what they need")
	addSharedChoice(root, (*string)(&o.Via), "via", "how to run recursion", "auto", "recursive", "fixpoint")
	addSharedChoice(root, (*string)(&o.Algorithm), "algorithm", "the saturation", "auto", "guarded", "simple", "disjunctive")
	set.IntVar(&o.MaxRules, "max-rules", rewriter.DefaultMaxRules, "stop a saturation that derives more rules than this")
	set.IntVar(&o.MaxComputed, "max-computed", limits.Computed, "stop a recursion that computes new values at this many rows")
	set.BoolVar(&f.strict, "strict", false, "exit 4, before any work, if answers may be incomplete")
	set.BoolVar(&o.IgnoreConstraints, "ignore-constraints", false, "go on without the negative constraints")
	set.BoolVar(&o.UniqueNames, "unique-names", false, "take it as a contradiction if OWL makes two names one individual")
	set.BoolVar(&o.W3C, "w3c", false, "SPARQL as the standard has it: rows repeat, variables match named terms, graphs stay apart")
	set.Var((*duration)(&f.timeout), "timeout", "a time limit, such as 90s, that also cancels the running SQL")
	set.BoolVar(&f.wait, "wait", false, "wait for another run or writer that holds a lock, rather than exit")
	addSharedChoice(root, &f.logFormat, "log", "the form of standard error", "auto", "plain", "json", "quiet")

	set.BoolVar(&o.CSV.NoHeader, "no-header", false, "CSV: every row is data, and the columns are c1, c2, …")
	set.StringVar(&o.CSV.Delimiter, "delimiter", "", "CSV: one character, or tab")
	set.StringVar(&o.CSV.Decimal, "decimal", "", "CSV: the decimal mark, point or comma")
	set.StringVar(&o.CSV.Dates, "dates", "", "CSV: dmy, mdy or text")
	set.BoolVar(&o.CSV.AllText, "text", false, "CSV: keep every value as text")
	set.IntVar(&o.CSV.Skip, "skip", 0, "CSV: the number of lines above the header")
}

func (f *flags) validate(cmd *cobra.Command) error {
	if f.db == "" && cmd.Flags().Changed("db") { // most likely a variable that is not set
		return errors.New("--db is empty")
	}
	if f.timeout < 0 {
		return errors.New("--timeout cannot be negative")
	}
	return f.options.Validate()
}

func needsFiles(what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("at least one %s is needed", what)
		}
		return nil
	}
}

// needsRules lets a mapping stand alone, since it has facts even without rules.
func (f *flags) needsRules(_ *cobra.Command, paths []string) error {
	if len(paths) == 0 && len(f.options.Mappings) == 0 {
		return usage("at least one rule file is needed, or a mapping (--map)")
	}
	return nil
}
