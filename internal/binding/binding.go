// Package binding finds the rows behind each predicate, and joins them with saturated rules into a
// program.
package binding

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Sources is what rows can come from.
type Sources struct {
	// Catalog is nil where there is no database to ask. Each predicate is then taken to have a table of its name.
	Catalog  catalog.Reader
	Engine   value.Engine
	Mappings []mapping.Assertion
	Files    []csv.File
	CSV      csv.Options
	// GraphsApart keeps what a mapping states in a named graph out of the predicates. Only Stated then has it.
	GraphsApart bool
	// Target is where our own results are, which are no source.
	Target string
	// Note is told of what was skipped or rewritten in a CSV file.
	Note func(string)
}

// Binding knows the feeds of the predicates. It is safe for concurrent use.
type Binding struct {
	sources Sources
	// Columns has the theory with its named columns settled, which is the one that is bound.
	Columns *columns.Resolution
	// Predicates lists those of the theory, and those that only a mapping or a file names.
	Predicates []logic.Predicate
	// Mapped marks the predicates that an RDF mapping or a template feeds.
	Mapped map[logic.Predicate]bool
	// Valued lists the properties to which a mapping, or a rule after it, gives literals as values.
	Valued []logic.Predicate
	// StatesTop is set if a mapping names the class logic.Top itself.
	StatesTop bool
	// Axioms are the rules that give rows their meaning in OWL.
	Axioms []*logic.Rule
	// Gaps lists what the mappings say that is not used in full.
	Gaps []logic.Gap
	// IsRDF is set if a mapping makes RDF terms. No predicate then reads a table by its name.
	IsRDF bool

	mutex sync.RWMutex
	// feeds has an entry for each predicate that has been bound, if only a nil one.
	feeds     map[logic.Predicate][]Feed
	templates []template
	// canonical has the feeds of isCanonicalIRIOf.
	canonical []Feed
	// queries has the feeds of SQL mappings by their predicates' names, and builtTerms the names that an RDF mapping feeds.
	queries    map[string][]Feed
	builtTerms map[string]bool
	// unsized has the queries of SQL mappings whose arity neither a database nor a rule has told.
	unsized []mapping.Assertion
	// hasSource marks the predicates that have a table or file, even one with no rows or columns.
	hasSource   map[logic.Predicate]bool
	projections map[logic.Predicate]projection
	finder      *finder
}

// New binds the predicates of a theory.
func New(ctx context.Context, sources Sources, theory *logic.Theory, names *Names) (*Binding, error) {
	b := &Binding{
		sources: sources, Mapped: map[logic.Predicate]bool{}, feeds: map[logic.Predicate][]Feed{},
		hasSource: map[logic.Predicate]bool{}, projections: map[logic.Predicate]projection{}, finder: newFinder(sources),
		queries: map[string][]Feed{}, builtTerms: map[string]bool{},
	}
	defer b.finder.release()
	if err := b.readMappings(ctx, names); err != nil {
		return nil, err
	}
	var err error
	if b.Columns, err = columns.Resolve(theory, b.Lookup(ctx)); err != nil {
		return nil, err
	}
	if b.Columns.Theory != theory {
		theory = b.Columns.Theory
		names.replace(theory)
	}
	uses := usesOf(theory.Rules)
	for _, p := range names.All() {
		if _, used := uses[p]; !used {
			uses[p] = use{}
		}
	}
	if err := b.bind(ctx, names.All(), uses); err != nil {
		return nil, err
	}
	if err := b.bindOtherFiles(names); err != nil {
		return nil, err
	}
	b.Predicates = names.All()
	b.findIndividuals(theory)
	if len(theory.Rules)+len(theory.Declared) > 0 { // a mapping alone just gives its triples
		b.Gaps = axiomGaps(sources.Mappings)
		if len(b.feeds[equality.SameAs()]) > 0 {
			b.Axioms = []*logic.Rule{equality.OfSameAs()}
		}
	}
	return b, nil
}

// use says where a predicate first occurs, and whether anything but a table gives it facts.
type use struct {
	rule    *logic.Rule
	defined bool
}

func usesOf(rules []*logic.Rule) map[logic.Predicate]use {
	uses := map[logic.Predicate]use{}
	for _, r := range rules {
		for i, atoms := range append([][]logic.Atom{r.Body}, r.Head...) {
			for _, a := range atoms {
				known, isHead := uses[a.Predicate], i > 0
				uses[a.Predicate] = use{rule: cmp.Or(known.rule, r), defined: known.defined || isHead}
			}
		}
	}
	return uses
}

// Extend binds the predicates that only a question mentions.
func (b *Binding) Extend(ctx context.Context, questions []*logic.Rule) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	defer b.finder.release()
	var fresh []logic.Predicate
	for _, q := range questions {
		for _, a := range q.Body {
			if _, bound := b.feeds[a.Predicate]; !bound && !a.Predicate.Helper && !slices.Contains(fresh, a.Predicate) {
				fresh = append(fresh, a.Predicate)
			}
		}
	}
	err := b.bind(ctx, fresh, usesOf(questions))
	for _, p := range fresh { // a server must not grow with every name that it is asked about
		if b.feeds[p] == nil {
			delete(b.feeds, p)
		}
	}
	return err
}

// Feeds returns the feeds of a predicate.
func (b *Binding) Feeds(p logic.Predicate) []Feed {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	if part, ok := b.projections[p]; ok {
		return part.feeds(b.feeds[part.of])
	}
	return b.feeds[p]
}

// Stored reports whether a predicate can have rows.
func (b *Binding) Stored(p logic.Predicate) bool {
	_, isParameter := parameter.NameOf(p)
	return isParameter || len(b.Feeds(p)) > 0
}

// Reserved returns the names that generated SQL must leave to the user's tables.
func (b *Binding) Reserved() []string {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	return slices.Clone(b.finder.reserved)
}

// OpenFiles returns the CSV files that have been bound.
func (b *Binding) OpenFiles() []catalog.File {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	var files []catalog.File
	for _, name := range slices.Sorted(maps.Keys(b.finder.opened)) {
		files = append(files, b.finder.filesOf[b.finder.opened[name]]...)
	}
	return files
}

// File returns the CSV file that a table stands for, if it does.
func (b *Binding) File(t *catalog.Table) (catalog.File, bool) {
	if files := b.Files(t); files != nil && !t.IsQuery() {
		return files[0], true
	}
	return catalog.File{}, false
}

// OnlyTable returns the table of the database that a predicate reads by its name, if it has no other feed. Otherwise it is nil.
func (b *Binding) OnlyTable(p logic.Predicate) *catalog.Table {
	feeds := b.Feeds(p)
	if len(feeds) != 1 || feeds[0].MappingFile != "" {
		return nil
	}
	table := feeds[0].Body[0].Relation.Table
	if _, isFile := b.File(table); isFile {
		return nil
	}
	return table
}

// Files returns the CSV files that a table reads.
func (b *Binding) Files(t *catalog.Table) []catalog.File {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	return b.finder.filesOf[t]
}

func (b *Binding) readMappings(ctx context.Context, names *Names) error {
	if err := b.finder.describeMapped(ctx); err != nil {
		return err
	}
	tables := map[*mapping.Table]*catalog.Table{}
	hasGraphs := slices.ContainsFunc(b.sources.Mappings, func(a mapping.Assertion) bool { return a.Graph != nil })
	for _, a := range b.sources.Mappings {
		for _, t := range []*mapping.Table{a.Table, a.Parent} {
			if t != nil && tables[t] == nil {
				var err error
				if tables[t], err = b.finder.mapped(ctx, t); err != nil {
					return source.Errorf(t.Position, "%w", err)
				}
			}
		}
		var err error
		if a.Args == nil {
			err = b.addPlain(a, tables[a.Table], names)
		} else {
			err = b.addRDF(a, tables, names, hasGraphs)
		}
		if err != nil {
			return source.Errorf(a.Position, "%w", err)
		}
	}
	return nil
}
