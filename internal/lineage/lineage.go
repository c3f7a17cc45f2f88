// Package lineage records what each predicate read in a run of materialize, and tells when a later
// run would read something else although nobody asked for that.
package lineage

import (
	"slices"
	"strings"
)

// Kind is how a predicate came by a source.
type Kind string

// The kinds of source. The history stores these words.
const (
	// Table is the table or view of the predicate's name.
	Table Kind = "table"
	// File is the CSV file of the predicate's name.
	File Kind = "file"
	// Mapping is what a mapping selects.
	Mapping Kind = "mapping"
	// Unknown is a source of a run in format 1, which did not record it.
	Unknown Kind = "unknown"
)

// Source is somewhere that a predicate's rows come from. The history stores it as JSON.
type Source struct {
	Kind Kind `json:"kind"`
	// Name is the table's, or the path of the CSV file or mapping file.
	Name string `json:"name,omitempty"`
	// Selection is a hash of the queries, tables and columns that a mapping names.
	Selection string `json:"selection,omitempty"`
	// Columns names the column of each argument, where they are taken by position.
	Columns []string `json:"columns,omitempty"`
}

// is reports whether the two are the same source. A file's path may differ from night to night.
func (s Source) is(other Source) bool {
	if s.Kind == Table {
		return other.Kind == Table && strings.EqualFold(s.Name, other.Name)
	}
	return s.Kind == other.Kind && s.Selection == other.Selection
}

func (s Source) isIn(sources []Source) bool { return slices.ContainsFunc(sources, s.is) }

func (s Source) String() string {
	if s.Kind == Mapping {
		return "a mapping in " + s.Name
	}
	return string(s.Kind) + " " + s.Name
}

// Input is what one predicate reads. The history stores it as JSON.
type Input struct {
	Sources []Source `json:"sources"`
	// Readers has, for each argument, the hashes of the rules to which its column matters.
	Readers [][]string `json:"readers,omitempty"`
	// Mapped is set if the predicate has a result because a mapping names it.
	Mapped bool `json:"mapped,omitempty"`
	// MappingsHash identifies all the mappings of the run.
	MappingsHash string `json:"mappings_hash,omitempty"`
}

// Record is what a run reads.
type Record struct {
	// Inputs is keyed by the predicate's name.
	Inputs map[string]Input
	// MappingsHash identifies the mappings. It is empty if no run has recorded its sources.
	MappingsHash string
	// MappingFiles counts the mapping files. The history does not keep it.
	MappingFiles int
	// Partial is set for a run of only some predicates. The history does not keep it.
	Partial bool
}

// After returns what to remember once the run has followed the last. A partial run leaves the other
// results as they are, and so what those were made from.
func (r Record) After(last Record) Record {
	kept := Record{Inputs: map[string]Input{}, MappingsHash: r.MappingsHash}
	for name, input := range last.Inputs {
		if _, read := r.Inputs[name]; r.Partial && !read {
			kept.Inputs[name] = input
		}
	}
	for name, input := range r.Inputs {
		if len(input.Sources) > 0 {
			kept.Inputs[name] = input
		}
	}
	return kept
}
