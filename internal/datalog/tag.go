package datalog

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// A packed relation holds the rows of many. Its first column, the tag, says whose row each is.

var tagType = value.Type{Kind: value.Tag}

// TagTerm returns a tag as a constant.
func TagTerm(tag int) logic.Term { return logic.Typed(strconv.Itoa(tag), logic.XSD+"integer") }

// holdsTags reports whether the ith column holds tags rather than values.
func (r *Relation) holdsTags(i int) bool { return i < len(r.Types) && r.Types[i] == tagType }

func (p *Program) isPacked() bool { return slices.ContainsFunc(p.Outputs, Output.IsPacked) }

// IsPacked reports whether the output is only those rows of its relation that start with its tag.
func (o Output) IsPacked() bool { return o.Tag != 0 }

// FirstColumn returns the column of the relation at which the output's own values start.
func (o Output) FirstColumn() int {
	if o.IsPacked() {
		return 1
	}
	return 0
}

// Tagged returns the values, after the output's tag if it has one.
func (o Output) Tagged(values ...logic.Term) []logic.Term {
	if !o.IsPacked() {
		return values
	}
	return append([]logic.Term{TagTerm(o.Tag)}, values...)
}
