package plan

// Script is a whole materialisation, planned ahead. It stops, and changes nothing, at a violated constraint.
type Script struct {
	Target string
	// Optional lists the tables that may not exist, and are then to be read as empty.
	Optional     []*Table
	Steps        []Step
	Publications []Publication
	Cleanup      []Step
}

// Script plans how to bring result tables up to date, whether or not they are there yet.
func (p *Planner) Script(target string, results []Result) Script {
	p.Reserve(target, results, nil)
	script := Script{Target: target}
	if p.inTables {
		script.Steps = p.Steps()
	}
	script.Steps = append(script.Steps, p.refusals()...)
	script.Publications = p.Publications()
	for i, publication := range script.Publications {
		script.Publications[i].Afterwards = p.record(func() { p.analyzeIf(true, publication.Table) })
	}
	script.Cleanup = p.Cleanup()
	for _, r := range p.Program.Relations() {
		if r.Table != nil && r.Table.Optional && p.tableOf(r).View == "" {
			p.tableOf(r).View = p.names.name("_", r.Table.Name+"_table")
			script.Optional = append(script.Optional, p.tableOf(r))
		}
	}
	return script
}
