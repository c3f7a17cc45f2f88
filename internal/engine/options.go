package engine

import (
	"cmp"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Options are those of the root package, which documents and validates them.
type Options struct {
	Mappings, Data []string
	FS             fs.FS
	CSV            CSVOptions
	Encoding       string
	Only           []string
	// Target is where results go.
	Target  string
	Via     Via
	Dialect Dialect

	Algorithm         rewriter.Algorithm
	MaxRules          int
	MaxComputed       int
	IgnoreConstraints bool
	UniqueNames       bool
	W3C               bool
	SecurityInvoker   bool
	RefuseUnknown     bool

	// Each of these may be nil.
	Warn          func(*IncompleteError)
	Caution, Note func(string)
	Progress      func(Progress)
	Trace         io.Writer
}

// Via is the way that the user asks for. Any but these leaves the choice to us.
type Via string

const (
	viaRecursive Via = "recursive"
	viaFixpoint  Via = "fixpoint"
)

// Dialect is "postgres", "sqlite", or empty for the database's own.
type Dialect string

// CSVOptions settle what a CSV file leaves open.
type CSVOptions struct {
	NoHeader                  bool
	Delimiter, Decimal, Dates string
	AllText                   bool
	Skip                      int
	Encoding                  string
}

func (o CSVOptions) read() csv.Options {
	return csv.Options{
		NoHeader: o.NoHeader, Delimiter: o.Delimiter, Decimal: csv.DecimalMark(o.Decimal),
		Dates: csv.DateOrder(o.Dates), AllText: o.AllText, Skip: o.Skip, CodePage: source.CodePage(o.Encoding),
	}
}

// Progress says how far a stage has come.
type Progress struct {
	Stage              string
	Done, Total, Round int
}

// ValidateFiles refuses options for reading files that mean nothing.
func (o Options) ValidateFiles() error {
	return cmp.Or(o.files().CodePage.Validate(), o.csv().Validate())
}

// MappingsHash reads the mappings, and identifies what they say.
func (o Options) MappingsHash() (string, error) {
	assertions, err := input.ReadMappings(o.files(), o.Mappings)
	if err != nil {
		return "", err
	}
	return mapping.Hash(assertions), nil
}

func (o Options) dialect() sqlgen.Dialect {
	if o.Dialect == "postgres" {
		return sqlgen.Postgres()
	}
	return sqlgen.SQLite()
}

func (o Options) files() source.Reader {
	return source.Reader{FS: o.FS, CodePage: source.CodePage(o.Encoding), Note: o.note}
}

func (o Options) csv() csv.Options {
	o.CSV.Encoding = cmp.Or(o.CSV.Encoding, o.Encoding)
	return o.CSV.read()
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
		Algorithm: o.Algorithm, MaxRules: o.MaxRules, UniqueNames: o.UniqueNames,
		Progress: func(derived int) { o.progress(Progress{Stage: "saturating", Done: derived}) },
	}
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
