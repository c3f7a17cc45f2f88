package endpoint

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	"github.com/rewritesql/rewrite-sql/logic"
)

const jsonType = "application/json; charset=utf-8"

// previewRows is how many rows the page shows.
const previewRows = 1000

// preview answers the page's queries: with the first rows, the warnings, the notes and the SQL.
func (s *server) preview(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", jsonType)
	s.answer(w, r, func(w io.Writer, results *Results) error {
		first, more := results.Results, false
		first.Rows = func(yield func([]logic.Term, error) bool) {
			n := 0
			for row, err := range results.Rows {
				n++
				more = n > previewRows && err == nil
				if more || !yield(row, err) {
					return
				}
			}
		}
		var answer bytes.Buffer
		if err := resultset.JSON.Write(&answer, &first); err != nil {
			return err
		}
		return json.NewEncoder(w).Encode(struct {
			Answer   json.RawMessage `json:"answer"`
			Graph    bool            `json:"graph"`
			More     bool            `json:"more"`
			Warnings []string        `json:"warnings"`
			Notes    []string        `json:"notes"`
			SQL      string          `json:"sql"`
			Patterns [][3]string     `json:"patterns"`
		}{answer.Bytes(), results.Graph, more, results.Warnings, results.Notes, results.SQL, spelled(results.Patterns)})
	})
}

// spelled returns triple patterns with their constants in DLGP, and their variables as in SPARQL.
func spelled(patterns [][3]logic.Term) [][3]string {
	texts := make([][3]string, len(patterns))
	for i, pattern := range patterns {
		for j, t := range pattern {
			texts[i][j] = t.String()
			if t.IsVar() {
				texts[i][j] = "?" + t.Text
			}
		}
	}
	return texts
}

func (s *server) vocabulary(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", jsonType)
	_ = json.NewEncoder(w).Encode(s.backend.Vocabulary()) // only the connection can fail
}

// why answers with the proof of the fact in a form.
func (s *server) why(w http.ResponseWriter, r *http.Request) {
	parameters, err := s.parameters(w, r)
	var fact string
	if err == nil {
		fact, err = only(parameters, "fact")
	}
	if err != nil {
		fail(w, err)
		return
	}
	s.limited(w, r, func(ctx context.Context) error {
		nodes, err := s.backend.Why(ctx, fact)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", jsonType)
		return streamTo(ctx, w, func(body io.Writer) error { return json.NewEncoder(body).Encode(nodes) })
	})
}
