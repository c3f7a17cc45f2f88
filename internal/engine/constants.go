package engine

import (
	"cmp"
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// constantReader is the datalog.ConstantReader of one compilation.
type constantReader struct {
	*Engine
	ctx context.Context
	// session, unless nil, is the one that the caller holds.
	session *dbadapter.Session
	// err is the first failure.
	err error
}

func (r *constantReader) Read(t value.Type, texts []string) (readings map[string]value.Reading) {
	read := func(s *dbadapter.Session) (err error) {
		readings, err = s.ReadConstants(r.ctx, t, texts, private.Token{})
		return err
	}
	if r.session != nil {
		r.err = cmp.Or(r.err, read(r.session))
	} else {
		r.err = cmp.Or(r.err, r.db.Read(r.ctx, read))
	}
	return readings
}

func (r *constantReader) IsFile(t *catalog.Table) bool {
	_, isFile := r.binding.File(t)
	return isFile
}

// Fields spells each value as the column does where it meets text.
func (r *constantReader) Fields(t *catalog.Table, column int) []logic.Term {
	var terms []logic.Term
	for fields, err := range r.binding.Files(t)[0].Rows() {
		if err != nil {
			r.err = cmp.Or(r.err, err)
			return nil
		}
		field := fields[column]
		if t.Columns[column].Type.Kind == value.Decimal {
			field.Text = value.SpellDecimal(field.Text)
		}
		if !field.Null {
			terms = append(terms, logic.Typed(field.Text, ""))
		}
	}
	return terms
}
