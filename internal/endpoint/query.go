package endpoint

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Each of these headers carries one warning of incompleteness, or one note, as a quoted ASCII string.
const (
	warningHeader = "Rewrite-Sql-Warning"
	noteHeader    = "Rewrite-Sql-Note"
)

// heldBack is how much of a result is gathered before its status is sent. An error until then still
// gets a status of its own.
const heldBack = 64 << 10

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

// limited does some work in a slot, and within the time limit. It answers the request if that fails.
func (s *server) limited(w http.ResponseWriter, r *http.Request, work func(context.Context) error) {
	if err := s.acquire(r.Context()); err != nil {
		fail(w, err)
		return
	}
	defer func() { <-s.slots }()
	ctx, cancel := context.WithTimeoutCause(r.Context(), s.Timeout,
		refusef(http.StatusGatewayTimeout, "the query ran longer than the limit of %s", s.Timeout))
	defer cancel()
	if err := work(ctx); err != nil {
		fail(w, cmp.Or(context.Cause(ctx), err))
	}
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

// streamTo writes the body of a response. It returns an error only while a status can still be sent.
func streamTo(ctx context.Context, w http.ResponseWriter, write func(io.Writer) error) error {
	deadline, _ := ctx.Deadline()
	out := &stream{w: w, deadline: deadline}
	buffer := bufio.NewWriterSize(out, heldBack)
	// A backend that stops quietly when the context ends must not pass for one that has finished.
	err := cmp.Or(write(buffer), ctx.Err())
	if err == nil {
		err = buffer.Flush()
	}
	if err != nil && out.begun {
		abort(w)
		return nil
	}
	return err
}

// acquire takes a slot. It waits a little, so that a burst of quick queries is not turned away.
func (s *server) acquire(ctx context.Context) error {
	select {
	case s.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(min(s.Timeout/10, time.Second)):
		return refusef(http.StatusServiceUnavailable, "the server is running its limit of %d queries", s.MaxConcurrent)
	}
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

// stream is the body of a response. Its deadline keeps a client that does not read from holding a slot.
type stream struct {
	w        http.ResponseWriter
	deadline time.Time
	begun    bool
}

func (s *stream) Write(p []byte) (int, error) {
	if !s.begun {
		s.begun = true
		if err := http.NewResponseController(s.w).SetWriteDeadline(s.deadline); err != nil {
			return 0, err
		}
	}
	return s.w.Write(p)
}

// abort resets the connection. Merely closing it would look like the end of the result in HTTP/1.0.
func abort(w http.ResponseWriter) {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.SetLinger(0)
	}
	conn.Close()
}
