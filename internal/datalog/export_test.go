package datalog

import "slices"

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
	return func(p *Program) *Program { return (&compilation{program: p}).run([]pass{row}) }
}
