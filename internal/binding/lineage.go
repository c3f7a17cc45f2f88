package binding

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lineage"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Lineage returns what the goals read, through the rules. Written has those before their named columns were settled.
func (b *Binding) Lineage(rules, written []*logic.Rule, goals []logic.Predicate) lineage.Record {
	b.mutex.RLock()
	defer b.mutex.RUnlock()
	files := map[string]bool{}
	for _, a := range b.sources.Mappings {
		files[a.Position.File] = true
	}
	hash := mapping.Hash(b.sources.Mappings)
	run := lineage.Run{Rules: rules, Written: written, Goals: goals, Predicates: b.Predicates, Mapped: b.Mapped, Sources: b.sourcesOf}
	return lineage.Record{Inputs: run.Inputs(hash), MappingsHash: hash, MappingFiles: len(files)}
}

func (b *Binding) sourcesOf(p logic.Predicate) []lineage.Source {
	var sources []lineage.Source
	for _, feed := range b.feeds[p] {
		table := feed.Body[0].Relation.Table
		source := lineage.Source{Kind: lineage.Table, Name: table.Name}
		switch {
		case feed.MappingFile != "":
			source = lineage.Source{Kind: lineage.Mapping, Name: feed.MappingFile, Selection: b.selection(feed)}
		case b.finder.filesOf[table] != nil:
			source.Kind = lineage.File
		}
		for _, column := range feed.Columns {
			source.Columns = append(source.Columns, column.Name)
		}
		sources = append(sources, source)
	}
	return sources
}

// selection hashes what a mapping's feed reads. Columns count where the mapping names them.
func (b *Binding) selection(feed Feed) string {
	var parts []string
	for _, a := range feed.Body {
		table := a.Relation.Table
		parts = append(parts, b.identify(table)...)
		if feed.isPlain() {
			continue
		}
		for _, value := range a.Relation.Values {
			for _, i := range value.Columns {
				parts = append(parts, strings.ToLower(table.Columns[i].Name))
			}
		}
	}
	digest := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("%x", digest[:8])
}

// identify returns a query's text or a table's name, and the names of the CSV files that it reads.
func (b *Binding) identify(table *catalog.Table) []string {
	var names []string
	for _, f := range b.finder.filesOf[table] {
		names = append(names, "file "+f.Name)
	}
	if table.IsQuery() {
		return append(names, table.SQL)
	}
	if names == nil {
		return []string{table.Name}
	}
	return names
}
