// Package rewritesql lets a PostgreSQL or SQLite database answer with what its data implies.
//
// ReadRules reads guarded existential rules or an OWL ontology, and Open connects to a database.
// Prepare binds the one to the other, and returns a Reasoner, which answers queries, installs views
// and fills tables. All reasoning about the data runs as SQL inside the database.
package rewritesql

import (
	"context"
	"io/fs"

	"github.com/rewritesql/rewrite-sql/internal/engine"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Rules is the rules, facts and constraints of some files. It never changes.
type Rules struct{ read *engine.Rules }

// ReadRules reads files of DLGP, ChaseBench dependencies or OWL, told apart by content.
func ReadRules(paths ...string) (*Rules, error) { return ReadEncodedRules("", paths...) }

// ReadEncodedRules is ReadRules with a code page, as Options.Encoding is for other files.
func ReadEncodedRules(encoding string, paths ...string) (*Rules, error) {
	return readRules(nil, encoding, paths)
}

// ReadRulesFS is ReadRules for the files of a file system, such as an embed.FS. An ontology's imports come from there too.
func ReadRulesFS(files fs.FS, paths ...string) (*Rules, error) { return readRules(files, "", paths) }

func readRules(files fs.FS, encoding string, paths []string) (*Rules, error) {
	read, err := engine.ReadRules(files, encoding, paths)
	if err != nil {
		return nil, err
	}
	return &Rules{read}, nil
}

// ParseRules is ReadRules for text. Messages cite it by the name given.
func ParseRules(name, text string) (*Rules, error) {
	read, err := engine.ParseRules(name, text)
	if err != nil {
		return nil, err
	}
	return &Rules{read}, nil
}

// Hash identifies what the rules say, whatever their comments and layout.
func (r *Rules) Hash() string { return r.read.Hash() }

// Rewrite returns Datalog that entails the same facts as the rules, over any database. It includes
// the rules' own facts, and is disjunctive where they are.
func (r *Rules) Rewrite(ctx context.Context, options Options) ([]*logic.Rule, error) {
	return public(r.read.Rewrite(ctx, options.forEngine()))
}

// RewriteQuery returns Datalog, and a query whose answers over that are those of the one given over the
// rules, in any database. The zero Query stands for all those in the rule files, and gives a query for each.
// SQL, a parameter, and any SPARQL beyond a union of triple patterns and paths are a *QueryError.
func (r *Rules) RewriteQuery(ctx context.Context, query Query, options Options) ([]*logic.Rule, []*logic.Query, error) {
	datalog, queries, err := r.read.RewriteQuery(ctx, query.source, options.forEngine())
	return datalog, queries, publicError(err)
}
