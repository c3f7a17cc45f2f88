package engine

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Where names merge, a source is narrow if its type cannot hold the other names of one of its values.
// datalog gives a program an output for each such source, which has a row if one of its values is a name.

// narrowSources lists all those of a compiled program that may have a name.
func narrowSources(p *datalog.Program) []string {
	var sources []string
	for _, o := range p.Outputs {
		if o.Narrow != "" {
			sources = append(sources, o.Narrow)
		}
	}
	return sources
}

// withoutNarrowChecks returns a compiled program without the outputs that only an evaluation reads.
func withoutNarrowChecks(p *datalog.Program) *datalog.Program {
	if narrowSources(p) == nil {
		return p
	}
	outputs := slices.DeleteFunc(slices.Clone(p.Outputs), func(o datalog.Output) bool { return o.Narrow != "" })
	return datalog.Prune(&datalog.Program{Rules: p.Rules, Outputs: outputs})
}

// narrowGaps returns the gap that is left if values of some sources are names. The program is not yet compiled.
func (p *problem) narrowGaps(program *datalog.Program, sources []string) []logic.Gap {
	if sources == nil {
		return nil
	}
	listed := wording.List(lists.SortedDistinct(sources))
	linking := originOf(program.Linking(), func(r *logic.Rule) bool { return r.Position.File != "" })
	needsWhole := func(r *datalog.Rule) bool { return slices.ContainsFunc(r.Body, datalog.Atom.NeedsWhole) }

	gap := atoms.GapAt(linking, "a name that is also a value of "+listed+" does not merge there, since the type cannot hold the other names")
	gap.AffectsAll = true
	gap.HidesViolation = slices.ContainsFunc(program.Outputs, isViolation)
	gap.MakesWrongRows = slices.ContainsFunc(datalog.Prune(program).Rules, needsWhole)
	return p.belowNegation([]logic.Gap{gap})
}
