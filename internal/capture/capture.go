// Package capture holds what one incremental run tells the next, and decides whether that can be trusted.
package capture

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Digest returns 16 hex digits that identify some texts.
func Digest(texts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", texts))
	return hex.EncodeToString(sum[:8])
}

// SourceID identifies a source, the columns that are read of it, and how they are read.
type SourceID string

// IDOf returns that of a source.
func IDOf(s plan.Source) SourceID {
	parts := []string{s.Table.SQL}
	for _, i := range s.Columns {
		c := s.Table.Columns[i]
		parts = append(parts, fmt.Sprintln(c.Name, c.Type.Kind, c.Type.Name, value.DefinitionOf(c.Type), c.Read, c.Collation))
	}
	return SourceID(Digest(parts...))
}

// ColumnNames returns those of the columns that are read of a source.
func ColumnNames(s plan.Source) []string {
	var names []string
	for _, i := range s.Columns {
		names = append(names, s.Table.Columns[i].Name)
	}
	return names
}

// Basis is all that the kept tables depend on, but for the sources' rows.
type Basis struct {
	Release, Rules, Mappings, Columns, TimeZone, Plan string
	Merging                                           Merging
}

// Merging says which of the plans for a program with equality the data has called for.
type Merging struct {
	// Failed counts those that assumed too little about the names that merge, and Widened the sources of
	// whole numbers that had to become text.
	Failed, Widened int
}

// Difference says in words what has changed since the last run, or nothing.
func (b Basis) Difference(last Basis) string {
	switch {
	case b.Release != last.Release:
		return "another version of rewrite-sql made the last run"
	case b.Rules != last.Rules:
		return "the rules have changed"
	case b.Mappings != last.Mappings:
		return "the mappings have changed"
	case b.Merging.Failed != last.Merging.Failed:
		return "names have come to merge, which calls for another plan"
	case b.Merging != last.Merging:
		return "whole numbers merge with other names, which each run must find anew"
	case b.Columns != last.Columns:
		return "the sources or their columns have changed"
	case b.TimeZone != last.TimeZone:
		return "the session's time zone has changed"
	case b.Plan != last.Plan:
		return "the options, or the columns, types or keys of a source, have changed"
	}
	return ""
}

// Mark is what is known of a source as a run read it. At most one field is set.
type Mark struct {
	// Checksum is that of its rows.
	Checksum string `json:",omitempty"`
	// Epoch changes with anything that may have got past its triggers.
	Epoch string `json:",omitempty"`
}

// Ledger is what a run leaves for the next.
type Ledger struct {
	// Salt keeps the ledger's hash, which others can read, from confirming a guess at a checksum.
	Salt  string
	Basis Basis
	// Memo is the plan's own.
	Memo string
	// Stamps has, for each result and kept table, a text that changes with its definition.
	Stamps map[string]string
	Marks  map[SourceID]Mark
}

// Altered names a table that has been dropped or altered since the ledger was written, or nothing.
func (l *Ledger) Altered(stamps map[string]string) string {
	for _, table := range slices.Sorted(maps.Keys(l.Stamps)) {
		switch stamp, exists := stamps[table]; {
		case !exists:
			return table + " was dropped or renamed"
		case stamp != l.Stamps[table]:
			return table + " was altered or restored"
		}
	}
	return ""
}

// Job says what an incremental run reads and writes.
type Job struct {
	Target  string
	Sources []plan.Source
	Results []plan.Result
	// Triggers is set if changes are to be logged.
	Triggers bool
	_        private.Token
}

// Lag says how far the results of an incremental run are behind the sources.
type Lag struct {
	// Logged has the number of rows in the log of each source that has triggers.
	Logged map[string]int64
	// Unknown lists the sources whose changes show only once a run compares them, and those whose log the role cannot read.
	Unknown []string
	// Edited lists the results and kept tables that something else has written to.
	Edited []string
}
