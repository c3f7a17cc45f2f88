package proof

import (
	"encoding/json"
	"io"
)

// WriteJSON prints the proof as a flat list of steps, which name their premises by id.
// The first step concludes the goal.
func (p *Proof) WriteJSON(w io.Writer) error {
	return writeJSON(w, struct {
		Steps []*entry `json:"steps"`
	}{p.outline()})
}

func writeJSON[T any](w io.Writer, document T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
