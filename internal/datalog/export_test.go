package datalog

import "slices"

// Pass returns the pass of that name, to be run whatever its condition says.
func Pass(name string) func(*Program) *Program {
	table := slices.Concat(passes[:]...)
	row := table[slices.IndexFunc(table, func(row pass) bool { return row.name == name })]
	row.when = always
	return func(p *Program) *Program { return (&compilation{program: p}).run([]pass{row}) }
}
