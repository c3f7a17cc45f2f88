package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// StoredColumn is a column of one of the user's tables.
type StoredColumn struct {
	Table *catalog.Table
	catalog.Column
}

// SpelledBySetting returns the columns of which a typed program makes text, where a setting of the
// session changes that text. It goes by their types, and so may list more.
func (p *Program) SpelledBySetting() []StoredColumn {
	var spelled []StoredColumn
	for _, r := range p.Rules {
		for _, a := range r.Body {
			for i, v := range a.Relation.Values {
				for _, n := range v.Columns {
					c := StoredColumn{a.Relation.Table, a.Relation.Table.Columns[n]}
					if a.Args[i] == Any() || v.Shown || value.SpellingSetting(c.Type) == "" || slices.Contains(spelled, c) {
						continue
					}
					if v.Shape != nil || c.Type.Kind == value.Text && a.Args[i].IsVar() || p.makesTextOf(c.Type) {
						spelled = append(spelled, c)
					}
				}
			}
		}
	}
	return spelled
}

// makesTextOf reports whether a value of the type meets text, or another type as text, in any rule.
func (p *Program) makesTextOf(t value.Type) bool {
	for _, r := range p.Rules {
		for _, a := range r.Body {
			for i, v := range a.Args {
				if !IsVariable(v) || a.Relation.Types[i] != t {
					continue
				}
				inHead := slices.Index(r.Head.Args, v)
				if TypeIn(v, r.Body) == value.TextType || inHead >= 0 && r.Head.Relation.Types[inHead] == value.TextType {
					return true
				}
			}
		}
	}
	return false
}
