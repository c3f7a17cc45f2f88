package columns

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Resolution is a theory whose named columns are settled. It is safe for concurrent use.
type Resolution struct {
	Theory *logic.Theory
	// Cautions warn of what is most likely not meant.
	Cautions []string
	// layouts is keyed by the names of the derived predicates that an atom names columns of.
	layouts map[string]*layout
	// shown has, for each predicate that only gets some columns of a table, the one that stands for all of its name.
	shown map[logic.Predicate]logic.Predicate
	// results has, for a layout with columns that no head names, the predicate without those.
	results map[logic.Predicate]logic.Predicate
	// heads gives the predicates that the rules derive, by name.
	heads func() map[string]logic.Predicate
}

// occurrence is an atom of a rule.
type occurrence struct {
	logic.Atom
	rule   *logic.Rule
	isHead bool
}

func (o occurrence) isNamed() bool { return o.Predicate.Columns() != nil }

// IsUsed reports whether an atom of the rules names its columns.
func IsUsed(rules []*logic.Rule) bool {
	for o := range occurrences(rules) {
		if o.isNamed() {
			return true
		}
	}
	return false
}

// Resolve settles the named columns of a theory. One without any stays as it is.
func Resolve(theory *logic.Theory, lookup Lookup) (*Resolution, error) {
	r := &Resolution{
		Theory: theory, layouts: map[string]*layout{},
		shown: map[logic.Predicate]logic.Predicate{}, results: map[logic.Predicate]logic.Predicate{},
	}
	r.heads = sync.OnceValue(func() map[string]logic.Predicate { return headsOf(r.Theory) })
	if !IsUsed(theory.Rules) {
		return r, nil
	}
	r.Theory = new(*theory)
	r.Theory.Rules, r.Theory.Declared = nil, slices.Clip(theory.Declared)
	var added []*logic.Rule
	isDerived, mentions := headsOf(theory), mentionsOf(theory)
	for _, atoms := range byName(theory.Rules) {
		name := atoms[0].Predicate.Name
		if _, ok := isDerived[name]; !ok {
			r.addStored(atoms)
			continue
		}
		if p, isMentioned := mentions[name]; isMentioned {
			atoms = append(atoms, mention(p, atoms[0].rule))
		}
		l, err := r.layOut(atoms, lookup)
		if err != nil {
			return nil, err
		}
		r.layouts[name] = l
		added = append(added, r.addResult(l, atoms)...)
	}
	for _, rule := range theory.Rules {
		r.Cautions = append(r.Cautions, Slips(rule, func(name string) bool { return isDerived[name].Name != "" })...)
		arranged, err := r.arranged(rule)
		if err != nil {
			return nil, source.Errorf(rule.Position, "%w", err)
		}
		r.Theory.Rules = append(r.Theory.Rules, arranged...)
	}
	r.Theory.Rules = append(r.Theory.Rules, added...)
	r.arrangeMentions()
	return r, nil
}

// occurrences yields the atoms of the users' own predicates, those of a rule's head first.
func occurrences(rules []*logic.Rule) iter.Seq[occurrence] {
	return func(yield func(occurrence) bool) {
		for _, r := range rules {
			for i := range len(r.Head) + 1 {
				atoms, isHead := r.Body, i < len(r.Head)
				if isHead {
					atoms = r.Head[i]
				}
				for _, a := range atoms {
					if !a.Predicate.Helper && !yield(occurrence{a, r, isHead}) {
						return
					}
				}
			}
		}
	}
}

// byName returns all atoms of each predicate that one names columns of.
func byName(rules []*logic.Rule) [][]occurrence {
	var groups [][]occurrence
	index := map[string]int{}
	for o := range occurrences(rules) {
		if _, isKnown := index[o.Predicate.Name]; o.isNamed() && !isKnown {
			index[o.Predicate.Name] = len(groups)
			groups = append(groups, nil)
		}
	}
	for o := range occurrences(rules) {
		if i, isNamed := index[o.Predicate.Name]; isNamed {
			groups[i] = append(groups[i], o)
		}
	}
	return groups
}

// headsOf returns the predicates that rules or facts give rows to, or would if they were used in full.
func headsOf(theory *logic.Theory) map[string]logic.Predicate {
	heads := map[string]logic.Predicate{}
	for _, gap := range theory.Gaps {
		for _, p := range gap.Affects {
			heads[p.Name] = p
		}
	}
	for o := range occurrences(theory.Rules) {
		if o.isHead {
			heads[o.Predicate.Name] = o.Predicate
		}
	}
	return heads
}

// addStored finds the predicate that stands for all atoms of a table: the one that goes by position, or else
// one with every column that they name.
func (r *Resolution) addStored(atoms []occurrence) {
	all := &layout{mayHaveSource: true}
	for _, o := range atoms {
		_ = all.add(occurrence{Atom: o.Atom}) // without a source, any name will do
	}
	shown := atoms[0].Predicate.WithColumns(all.names...)
	if i := slices.IndexFunc(atoms, func(o occurrence) bool { return !o.isNamed() }); i >= 0 {
		shown = atoms[i].Predicate
	}
	r.Theory.Declared = append(r.Theory.Declared, shown)
	for _, o := range atoms {
		r.shown[o.Predicate] = shown
	}
}

// layOut finds the columns of a derived predicate. Those of its heads come first, in the order written.
func (r *Resolution) layOut(atoms []occurrence, lookup Lookup) (*layout, error) {
	l, sources, err := newLayout(atoms[0].Predicate.Name, lookup)
	if err != nil {
		return nil, source.Errorf(atoms[0].rule.Position, "%w", err)
	}
	positional := slices.IndexFunc(atoms, func(o occurrence) bool { return !o.isNamed() })
	hasNamedHead := slices.ContainsFunc(atoms, func(o occurrence) bool { return o.isNamed() && o.isHead })
	if positional >= 0 && (sources != nil || !hasNamedHead && !l.mayHaveSource) {
		if err := l.takeWhole(sources, len(atoms[positional].Args)); err != nil {
			return nil, source.Errorf(atoms[positional].rule.Position, "%w", err)
		}
	}
	if positional >= 0 && !l.isWhole && !hasNamedHead {
		return nil, source.Errorf(atoms[positional].rule.Position, "%w", needsOrder(l.predicate))
	}
	if err := l.addAll(lists.Filter(atoms, func(o occurrence) bool { return o.isHead })); err != nil {
		return nil, err
	}
	l.inHeads = len(l.names)
	l.isWhole = l.isWhole || positional >= 0 || !l.mayHaveSource
	if positional >= 0 {
		if err := l.checkArity(atoms[positional].Atom, l.names); err != nil {
			return nil, source.Errorf(atoms[positional].rule.Position, "%w", err)
		}
	}
	if err := l.addAll(lists.Filter(atoms, func(o occurrence) bool { return !o.isHead })); err != nil {
		return nil, err
	}
	l.predicate = l.predicate.WithColumns(l.names...)
	r.cautionMissing(l, atoms)
	return l, nil
}

func needsOrder(p logic.Predicate) error {
	return fmt.Errorf("%s has its columns both by name and by position, and without a database their order is not known: name them throughout", p)
}

// cautionMissing warns of a head that lacks a column which another has. Its facts are then in no result.
func (r *Resolution) cautionMissing(l *layout, atoms []occurrence) {
	if l.source != nil {
		return
	}
	for _, o := range atoms {
		if !o.isHead || !o.isNamed() || len(o.Args) == l.inHeads {
			continue
		}
		isMissing := func(name string) bool { return matches(name, o.Predicate.Columns()) == nil }
		missing := l.names[slices.IndexFunc(l.names, isMissing)]
		r.Cautions = append(r.Cautions, fmt.Sprintf("%s: this head of %s lacks the column %s, which another has, so it invents a value: write %s: _ if that is meant",
			o.rule.Position, l.predicate, Quoted(missing), Quoted(missing)))
	}
}

// addResult returns the rule for a predicate with just the columns that the heads name, if bodies name more.
func (r *Resolution) addResult(l *layout, atoms []occurrence) []*logic.Rule {
	deriving := slices.IndexFunc(atoms, func(o occurrence) bool { return o.isHead && (len(o.rule.Body) > 0 || len(o.rule.Head) > 1) })
	if l.inHeads == len(l.names) || deriving < 0 {
		return nil
	}
	result := l.predicate.WithColumns(l.names[:l.inHeads]...)
	r.results[l.predicate] = result
	head, unused := distinctAtom(result), unusedIn(nil)
	body, _, _ := l.arrange(head, unused) // it has the layout's own names
	return []*logic.Rule{{Head: [][]logic.Atom{{head}}, Body: []logic.Atom{body}, Anonymous: unused.given, Position: atoms[deriving].rule.Position}}
}

func (r *Resolution) layoutOf(a logic.Atom) *layout {
	if a.Predicate.Helper {
		return nil
	}
	return r.layouts[a.Predicate.Name]
}

// Shown returns the predicate that a listing has for p: one for all the atoms that read a table.
func (r *Resolution) Shown(p logic.Predicate) logic.Predicate {
	if shown, ok := r.shown[p]; ok {
		return shown
	}
	return p
}

// Result returns the predicate whose rows are the result of p. It has the columns that p's heads name.
func (r *Resolution) Result(p logic.Predicate) logic.Predicate {
	if result, ok := r.results[p]; ok {
		return result
	}
	return r.Shown(p)
}

// IsDerived reports whether a rule or a fact gives rows to the predicates of a name.
func (r *Resolution) IsDerived(name string) bool {
	_, ok := r.heads()[name]
	return ok
}

// IsResult reports whether p only stands for some columns of a derived predicate, and so reads no table itself.
func (r *Resolution) IsResult(p logic.Predicate) bool {
	l := r.layouts[p.Name]
	return l != nil && l.predicate != p && r.results[l.predicate] == p
}
