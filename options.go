package rewritesql

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// Options adjust a Reasoner. The zero value is ready to use.
type Options struct {
	// Mappings are files that say which rows are which facts: SQL mappings, R2RML or .obda.
	Mappings []string
	// Data lists CSV files, or folders of them, to read as temporary tables.
	Data []string
	CSV  CSVOptions
	// Encoding is the code page, such as "windows-1251", of those mappings, CSV files and query
	// files that do not say theirs and are not UTF-8. The default is Windows-1252, with a note.
	Encoding string
	// Only names the predicates that are wanted. Nil means all.
	Only []string
	// Into is where results go: a schema in PostgreSQL, a prefix in SQLite. The default is "entailed".
	Into string
	Via  Via
	// Dialect is the SQL to write where there is no database. The default is SQLite.
	Dialect Dialect

	Algorithm rewriter.Algorithm
	// MaxRules stops a saturation that derives more. The default is rewriter.DefaultMaxRules.
	MaxRules int
	// IgnoreConstraints goes on as if the rules had no negative constraints.
	IgnoreConstraints bool
	// SecurityInvoker gives the readers of views their own rights and row security on the sources,
	// rather than those of the views' owner. It needs PostgreSQL 15 or later.
	SecurityInvoker bool

	// Warn is told when answers may be missing, before any work is done. If it is nil, the call fails
	// with that error instead, so that no result is ever silently incomplete.
	Warn func(*IncompleteError)
	// Caution, if set, is told of what is valid but most likely not meant, such as a misspelt
	// variable. Otherwise Note is. Neither makes an answer incomplete.
	Caution func(string)
	// Note, if set, is told of things worth knowing, such as a predicate with no table.
	Note func(string)
	// Progress, if set, is told how the work is going.
	Progress func(Progress)
}

// Via is a way to run recursion.
type Via string

const (
	// Auto picks the faster way that the database allows, as the empty Via does.
	Auto Via = "auto"
	// Recursive uses single WITH RECURSIVE statements, and needs only the right to SELECT.
	Recursive Via = "recursive"
	// Fixpoint repeats INSERT … SELECT into temporary tables.
	Fixpoint Via = "fixpoint"
)

// Dialect is a kind of SQL.
type Dialect string

// The dialects.
const (
	Postgres Dialect = "postgres"
	SQLite   Dialect = "sqlite"
)

// CSVOptions settle what a CSV file leaves open. The zero value tells everything from the file.
type CSVOptions struct {
	// NoHeader says that every row is data. The columns are then c1, c2, ….
	NoHeader bool
	// Delimiter is one character, or "tab".
	Delimiter string
	// Decimal is "point" or "comma".
	Decimal string
	// Dates is "dmy", "mdy" or "text".
	Dates string
	// AllText keeps every value as it is written.
	AllText bool
	// Skip is the number of lines above the header.
	Skip int
	// Encoding is as Options.Encoding, which is its default.
	Encoding string
}

func (o CSVOptions) read() csv.Options {
	return csv.Options{
		NoHeader: o.NoHeader, Delimiter: o.Delimiter, Decimal: csv.DecimalMark(o.Decimal),
		Dates: csv.DateOrder(o.Dates), AllText: o.AllText, Skip: o.Skip, CodePage: source.CodePage(o.Encoding),
	}
}

// Progress says how far a stage has come.
type Progress struct {
	// Stage is "saturating", "reusing the saturation", "computing" or "publishing".
	Stage string
	// Done counts derived rules, or steps. Total is 0 where it is not known.
	Done, Total int
	// Round counts the rounds of a recursion, and is 0 outside one.
	Round int
}

var targetName = regexp.MustCompile(`^[a-z_][a-z0-9_]{0,62}$`)

// Validate refuses options that mean nothing. Prepare calls it.
func (o Options) Validate() error {
	switch {
	case !targetName.MatchString(o.target()) || strings.HasPrefix(o.target(), "pg_") || strings.HasPrefix(o.target(), "sqlite") || strings.HasPrefix(o.target(), "rewrite"):
		return fmt.Errorf("results cannot go into %q: use up to 63 letters, digits and underscores, that start with no digit, pg_, sqlite or rewrite", o.Into)
	case !slices.Contains([]Via{"", Auto, Recursive, Fixpoint}, o.Via):
		return fmt.Errorf("there is no way %q: use auto, recursive or fixpoint", o.Via)
	case !slices.Contains([]Dialect{"", Postgres, SQLite}, o.Dialect):
		return fmt.Errorf("there is no dialect %q: use postgres or sqlite", o.Dialect)
	case !slices.Contains([]rewriter.Algorithm{"", rewriter.Auto, rewriter.Guarded, rewriter.Simple, rewriter.Disjunctive}, o.Algorithm):
		return fmt.Errorf("there is no algorithm %q: use auto, guarded, simple or disjunctive", o.Algorithm)
	case o.MaxRules < 0:
		return fmt.Errorf("the limit on derived rules cannot be %d", o.MaxRules)
	}
	return cmp.Or(o.files().CodePage.Validate(), o.csv().Validate())
}

func (o Options) files() source.Reader {
	return source.Reader{CodePage: source.CodePage(o.Encoding), Note: o.note}
}

func (o Options) csv() csv.Options {
	o.CSV.Encoding = cmp.Or(o.CSV.Encoding, o.Encoding)
	return o.CSV.read()
}

func (o Options) target() string { return targetOf(o.Into) }

func targetOf(into string) string { return strings.ToLower(cmp.Or(into, "entailed")) }

func (o Options) way(auto evaluate.Way) evaluate.Way {
	switch o.Via {
	case Recursive:
		return evaluate.Statement
	case Fixpoint:
		return evaluate.Tables
	}
	return auto
}

func (o Options) note(text string) {
	if o.Note != nil && text != "" {
		o.Note(text)
	}
}

func (o Options) caution(texts ...string) {
	for _, text := range texts {
		if o.Caution != nil {
			o.Caution(text)
		} else {
			o.note(text)
		}
	}
}

func (o Options) progress(p Progress) {
	if o.Progress != nil {
		o.Progress(p)
	}
}

func (o Options) saturation() rewriter.Options {
	return rewriter.Options{
		Algorithm: o.Algorithm, MaxRules: o.MaxRules,
		Progress: func(derived int) { o.progress(Progress{Stage: "saturating", Done: derived}) },
	}
}

// report tells Warn of the gaps, or else returns them as an error.
func (o Options) report(gaps []logic.Gap) (*IncompleteError, error) {
	if len(gaps) == 0 {
		return nil, nil
	}
	incomplete := &IncompleteError{gaps}
	if o.Warn == nil {
		return nil, incomplete
	}
	o.Warn(incomplete)
	return incomplete, nil
}

// only returns the predicates that Only names.
func (o Options) only(names *binding.Names) ([]logic.Predicate, error) {
	wanted := []logic.Predicate{}
	for _, name := range o.Only {
		name = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(name), "<"), ">")
		found, err := names.Find(name)
		if err != nil {
			return nil, err
		}
		if found == nil {
			return nil, names.Unknown(name)
		}
		for _, p := range found {
			if !slices.Contains(wanted, p) {
				wanted = append(wanted, p)
			}
		}
	}
	return wanted, nil
}
