package endpoint

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
)

// Each of these headers carries one warning of incompleteness, or one note, as a quoted ASCII string.
const (
	warningHeader = "Rewrite-Sql-Warning"
	noteHeader    = "Rewrite-Sql-Note"
)

func (s *server) sparql(w http.ResponseWriter, r *http.Request) {
	w.Header().Add("Vary", "Accept")
	accept := acceptedBy(r)
	switch chosen, ok := accept.forResults(true); {
	case !ok:
		fail(w, errNotAcceptable)
		return
	case asksForDescription(r, accept):
		s.describe(w, r, chosen)
		return
	}
	s.answer(w, r, func(body io.Writer, results *Results) error {
		chosen, ok := accept.forResults(results.Graph)
		if !ok {
			return errNotAcceptable
		}
		w.Header().Set("Content-Type", chosen.mediaType+"; charset=utf-8")
		return chosen.format.Write(body, &results.Results)
	})
}

// answer runs the query of a request, and streams what write makes of its results.
func (s *server) answer(w http.ResponseWriter, r *http.Request, write func(io.Writer, *Results) error) {
	request, err := s.requestOf(w, r)
	if err != nil {
		fail(w, err)
		return
	}
	s.limited(w, r, func(ctx context.Context) error {
		results, err := s.backend.Query(ctx, request)
		if err != nil {
			return err
		}
		if results.Close != nil {
			defer results.Close()
		}
		addMessages(w.Header(), warningHeader, results.Warnings)
		addMessages(w.Header(), noteHeader, results.Notes)
		return streamTo(ctx, w, func(body io.Writer) error { return write(body, results) })
	})
}

// addMessages keeps the headers small enough for any client or proxy.
func addMessages(header http.Header, name string, messages []string) {
	const most, longest = 5, 500
	for i, message := range messages {
		if i == most {
			header.Add(name, fmt.Sprintf(`"and %d more"`, len(messages)-most))
			return
		}
		if len(message) > longest {
			message = strings.ToValidUTF8(message[:longest], "") + "..."
		}
		header.Add(name, strconv.QuoteToASCII(message))
	}
}
