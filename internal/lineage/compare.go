package lineage

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Difference says, for people, how a run would depart from the last.
type Difference string

// Differences describes each predicate that has lost a source since the last run, or that would read
// other columns under the same rules and mappings. A source that is merely new is no difference.
func (r Record) Differences(last Record) []Difference {
	fewerMappings := r.MappingFiles < last.countMappingFiles()
	var differences []Difference
	for _, name := range slices.Sorted(maps.Keys(last.Inputs)) {
		before := last.Inputs[name]
		now, read := r.Inputs[name]
		// Nothing but its mapping names such a predicate, so it vanishes with a forgotten file.
		forgotten := before.Mapped && fewerMappings && !r.Partial
		if !read && !forgotten {
			continue
		}
		if difference := now.difference(before); difference != "" {
			differences = append(differences, Difference(logic.Predicate{Name: name}.LocalName()+" "+difference))
		}
	}
	return differences
}

func (r Record) countMappingFiles() int {
	files := map[string]bool{}
	for _, input := range r.Inputs {
		for _, s := range input.Sources {
			if s.Kind == Mapping {
				files[s.Name] = true
			}
		}
	}
	return len(files)
}

func (now Input) difference(before Input) string {
	added := slices.DeleteFunc(slices.Clone(now.Sources), func(s Source) bool { return s.isIn(before.Sources) })
	remapped := now.MappingsHash != before.MappingsHash && slices.ContainsFunc(added, func(s Source) bool { return s.Kind == Mapping })
	for _, old := range before.Sources {
		i := slices.IndexFunc(now.Sources, old.is)
		switch {
		case i >= 0:
			if moved := now.movedColumn(before, old, now.Sources[i]); moved != "" {
				return moved
			}
		case remapped, old.Kind == Unknown && len(now.Sources) > 0:
		case old.Kind == Unknown:
			return "has lost its source"
		case len(added) > 0 && added[0].Kind == Mapping:
			return fmt.Sprintf("would read other tables through %s, which has not changed", added[0])
		case len(added) > 0:
			return fmt.Sprintf("has lost its source, %s, and would read %s instead", old, added[0])
		default:
			return fmt.Sprintf("has lost its source, %s", old)
		}
	}
	return ""
}

// movedColumn describes an argument that has another column, if an unchanged rule reads it.
func (now Input) movedColumn(before Input, old, source Source) string {
	for i := range min(len(old.Columns), len(source.Columns), len(before.Readers), len(now.Readers)) {
		if !strings.EqualFold(old.Columns[i], source.Columns[i]) && overlap(before.Readers[i], now.Readers[i]) {
			return fmt.Sprintf("would read argument %d from column %s of %s, where it read column %s", i+1, source.Columns[i], source, old.Columns[i])
		}
	}
	return ""
}

// overlap reports whether two sorted lists share an element.
func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(element string) bool {
		_, found := slices.BinarySearch(b, element)
		return found
	})
}

// Refusal returns the error that stops a run for its differences, or nil if there are none.
func Refusal(differences []Difference) error {
	const shown = 10
	if len(differences) == 0 {
		return nil
	}
	var lines []string
	for _, difference := range differences[:min(len(differences), shown)] {
		lines = append(lines, string(difference))
	}
	if len(differences) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(differences)-shown))
	}
	return fmt.Errorf("the sources are not those of the last run, so the results are left as they are:\n  %s\n"+
		"restore the table, grant, --map or --data, or accept the change with --rebind", strings.Join(lines, "\n  "))
}
