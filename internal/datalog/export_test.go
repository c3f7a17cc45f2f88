package datalog

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

func init() { Verifying = true }

// PassNames lists the passes of the table, with repeats.
func PassNames() []string {
	var names []string
	for _, row := range slices.Concat(passes[:]...) {
		names = append(names, row.name)
	}
	return names
}

// Pass returns the pass of that name, to be run whatever its condition says.
func Pass(name string) func(*Program) *Program {
	row := slices.Concat(passes[:]...)[slices.Index(PassNames(), name)]
	row.when = always
	return func(p *Program) *Program {
		return (&compilation{Goal: Goal{Constants: caseless{}, Merging: Merging{Stages: 1, Tentative: true}}, program: p}).run([]pass{row})
	}
}

// caseless reads constants as words whose case does not matter. A number is no word.
type caseless struct{}

func (caseless) Read(_ value.Type, texts []string) map[string]value.Reading {
	readings := map[string]value.Reading{}
	for _, text := range texts {
		if first := slices.IndexFunc(texts, func(other string) bool { return strings.EqualFold(other, text) }); !value.IsWholeNumber(text) {
			readings[text] = value.Reading{Spelling: text, First: texts[first]}
		}
	}
	return readings
}

func (caseless) IsFile(*catalog.Table) bool { return false }

func (caseless) Fields(*catalog.Table, int) []logic.Term { return nil }

var Fresh = fresh
