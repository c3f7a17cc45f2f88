package rewritesql

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/engine"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// Options adjust a Reasoner. The zero value is ready to use.
type Options struct {
	// Mappings are files that say which rows are which facts: SQL mappings, R2RML or .obda.
	Mappings []string
	// FS, if set, has the Mappings and the query of a File. Data is always read from the disk.
	FS fs.FS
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
	// MaxComputed stops a recursion that computes new values once it has more rows. The default is 2,000,000.
	MaxComputed int
	// IgnoreConstraints goes on as if the rules had no negative constraints.
	IgnoreConstraints bool
	// UniqueNames makes OWL's equalities keys: two names that turn out to be one individual are a contradiction.
	UniqueNames bool
	// W3C answers SPARQL exactly as the standard does: rows may repeat, variables match only named terms,
	// and the default graph lacks the triples that a mapping puts in named ones.
	W3C bool
	// SecurityInvoker gives the readers of views their own rights and row security on the sources,
	// rather than those of the views' owner. It needs PostgreSQL 15 or later.
	SecurityInvoker bool
	// RefuseUnknown makes it a *QueryError to ask for a predicate that has no table and is not in the
	// rules, as a misspelt one has not. Otherwise that is empty, and Note is told. It needs a database.
	RefuseUnknown bool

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
	// Trace, if set, gets each step of the saturation of Rewrite or RewriteQuery, as DLGP comments. The text
	// is for people, and may change. A failure to write it is not reported.
	Trace io.Writer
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

// Progress says how far a stage has come.
type Progress struct {
	// Stage is "saturating", "reusing the saturation", "computing" or "publishing". An incremental run
	// also has "finding the changes", "updating" and "indexing".
	Stage string
	// Done counts derived rules, or steps. Total is 0 where it is not known.
	Done, Total int
	// Round counts the rounds of a recursion, and is 0 outside one.
	Round int
}

// Validate refuses options that mean nothing. Prepare calls it.
func (o Options) Validate() error {
	if err := validateTarget(o.Into); err != nil {
		return err
	}
	switch {
	case !slices.Contains([]Via{"", Auto, Recursive, Fixpoint}, o.Via):
		return fmt.Errorf("there is no way %q: use auto, recursive or fixpoint", o.Via)
	case !slices.Contains([]Dialect{"", Postgres, SQLite}, o.Dialect):
		return fmt.Errorf("there is no dialect %q: use postgres or sqlite", o.Dialect)
	case !slices.Contains([]rewriter.Algorithm{"", rewriter.Auto, rewriter.Guarded, rewriter.Simple, rewriter.Disjunctive}, o.Algorithm):
		return fmt.Errorf("there is no algorithm %q: use auto, guarded, simple or disjunctive", o.Algorithm)
	case o.MaxComputed < 0 || o.MaxComputed > math.MaxInt/2:
		return fmt.Errorf("the limit on computed rows cannot be %d", o.MaxComputed)
	case o.MaxRules < 0:
		return fmt.Errorf("the limit on derived rules cannot be %d", o.MaxRules)
	}
	return o.forEngine().ValidateFiles()
}

func validateTarget(into string) error {
	const longest, digits, letters = 63, "0123456789", "abcdefghijklmnopqrstuvwxyz_"
	target := targetOf(into)
	startsWith := func(prefix string) bool { return strings.HasPrefix(target, prefix) }
	isName := len(target) <= longest && strings.Trim(target, letters+digits) == "" && strings.Contains(letters, target[:1])
	if !isName || startsWith("pg_") || startsWith("sqlite") || startsWith("rewrite") {
		return fmt.Errorf("results cannot go into %q: use up to 63 letters, digits and underscores, that start with no digit, pg_, sqlite or rewrite", into)
	}
	return nil
}

func targetOf(into string) string { return strings.ToLower(cmp.Or(into, "entailed")) }

// MappingsHash reads the Mappings and identifies what they say, whatever their file names and order.
func (o Options) MappingsHash() (string, error) {
	return o.forEngine().MappingsHash()
}

func (o Options) forEngine() engine.Options {
	options := engine.Options{
		Mappings: o.Mappings, Data: o.Data, CSV: engine.CSVOptions(o.CSV), Encoding: o.Encoding,
		Only: o.Only, Target: targetOf(o.Into), Via: engine.Via(o.Via), Dialect: engine.Dialect(o.Dialect),
		Algorithm: o.Algorithm, MaxRules: o.MaxRules, MaxComputed: o.MaxComputed,
		IgnoreConstraints: o.IgnoreConstraints, UniqueNames: o.UniqueNames, SecurityInvoker: o.SecurityInvoker,
		FS: o.FS, RefuseUnknown: o.RefuseUnknown, W3C: o.W3C,
		Caution: o.Caution, Note: o.Note, Trace: o.Trace,
	}
	if o.Warn != nil {
		options.Warn = func(incomplete *engine.IncompleteError) { o.Warn((*IncompleteError)(incomplete)) }
	}
	if o.Progress != nil {
		options.Progress = func(p engine.Progress) { o.Progress(Progress(p)) }
	}
	return options
}
