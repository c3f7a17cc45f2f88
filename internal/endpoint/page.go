package endpoint

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

//go:embed page.html
var pageHTML string

// pagePolicy lets the page run its own script and style, call this server, and do nothing else.
var pagePolicy = "default-src 'none'; script-src " + digest("script") + "; style-src " + digest("style") +
	"; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" +
	"; require-trusted-types-for 'script'"

// digest names the content of one of the page's elements in a content security policy. A browser
// hashes it with its line ends normalised, whatever the checkout made of them.
func digest(element string) string {
	_, content, _ := strings.Cut(strings.ReplaceAll(pageHTML, "\r\n", "\n"), "<"+element+">")
	content, _, _ = strings.Cut(content, "</"+element+">")
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func page(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", pagePolicy)
	_, _ = io.WriteString(w, pageHTML)
}

// previewRows is how many rows the page shows.
const previewRows = 1000

// preview answers the page's queries: with the first rows, the warnings and the SQL.
func (s *server) preview(w http.ResponseWriter, r *http.Request) {
	s.answer(w, r, "application/json", func(w io.Writer, results *Results) error {
		first, more := *results, false
		first.Rows = func(yield func([]logic.Term, error) bool) {
			n := 0
			for row, err := range results.Rows {
				n++
				if more = n > previewRows && err == nil; more || !yield(row, err) {
					return
				}
			}
		}
		var answer bytes.Buffer
		if err := JSON.Write(&answer, &first); err != nil {
			return err
		}
		return json.NewEncoder(w).Encode(struct {
			Answer   json.RawMessage `json:"answer"`
			More     bool            `json:"more"`
			Warnings []string        `json:"warnings"`
			SQL      string          `json:"sql"`
		}{answer.Bytes(), more, results.Warnings, results.SQL})
	})
}
