package datalog

import (
	"encoding/json"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// This file is the part of joinOnKeys that knows parameters.

// keyPart is the part of a placeholder that stands for a key of an RDF term.
type keyPart struct {
	Shape *Shape
	Key   int
}

// enterParameter makes a variant of a parameter for each sort that it meets: its value is the text of a term of any.
func (k *keying) enterParameter(r *Relation) {
	whole := r.Rows[0][0]
	d := k.domains[r][0]
	if d.plain || d.sorts == nil {
		k.variant(r, []*sort{nil}).Rows = r.Rows
		return
	}
	for _, s := range d.sorts {
		keyed := k.variant(r, []*sort{s})
		if s.shape.Keys() == 0 {
			k.rules = append(k.rules, newRule(atomOf(keyed), atomOf(parameterWith(whole), logic.Typed(s.shape.Texts[0], ""))))
			continue
		}
		row := make([]logic.Term, s.shape.Keys())
		for i := range row {
			part, _ := json.Marshal(keyPart{s.shape, i}) // it has only strings, numbers and booleans
			row[i] = value.Placeholder(whole.Text, string(part))
		}
		keyed.Rows = [][]logic.Term{row}
	}
}

// ReadParameter returns the spelling of what a placeholder stands for, given the text of its parameter's
// value, unless that is no value of the kind.
func ReadParameter(placeholder logic.Term, text string, kind value.Kind) (spelling string, isValue bool) {
	encoded, _ := value.PartOf(placeholder)
	if encoded == "" {
		return value.ReadText(text, kind)
	}
	var part keyPart
	_ = json.Unmarshal([]byte(encoded), &part) // enterParameter wrote it
	if part.Shape.IsWhole() {
		return value.ReadText(lexicalForm(text, part.Shape.Type, kind), kind)
	}
	keys, isSpelled := part.Shape.Parse(text)
	if !isSpelled {
		return "", false
	}
	spelling, isValue = value.ReadText(keys[part.Key], kind)
	return spelling, isValue && spelling == keys[part.Key] // another spelling would make another term
}

// lexicalForm returns text as a mapping spells it, where moments and floats are compared as their literals.
func lexicalForm(text, termType string, kind value.Kind) string {
	isRespelled := value.IsMomentDatatype(termType) || value.RankOf(termType) >= value.FloatRank
	literal := logic.Typed(text, termType)
	if kind != value.Text || !isRespelled || !value.HasOtherForms(literal) {
		return text
	}
	if forms := value.Forms(literal, termType); forms != nil {
		return forms[len(forms)-1].Text
	}
	return text
}
