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

// warningHeader carries one warning of incompleteness, as a quoted ASCII string.
const warningHeader = "Rewrite-Sql-Warning"

// heldBack is how much of a result is gathered before its status is sent. An error until then still
// gets a status of its own.
const heldBack = 64 << 10

func (s *server) sparql(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Vary", "Accept")
	mediaType, format, err := negotiate(strings.Join(r.Header.Values("Accept"), ","))
	if err != nil {
		fail(w, err)
		return
	}
	s.answer(w, r, mediaType, format.Write)
}

// answer runs the query of a request, and streams what write makes of its results.
func (s *server) answer(w http.ResponseWriter, r *http.Request, mediaType string, write func(io.Writer, *Results) error) {
	text, err := s.queryOf(w, r)
	if err == nil {
		err = s.acquire(r.Context())
	}
	if err != nil {
		fail(w, err)
		return
	}
	defer func() { <-s.slots }()
	ctx, cancel := context.WithTimeoutCause(r.Context(), s.Timeout,
		refusef(http.StatusGatewayTimeout, "the query ran longer than the limit of %s", s.Timeout))
	defer cancel()

	results, err := s.backend.Query(ctx, text)
	if err != nil {
		fail(w, cmp.Or(context.Cause(ctx), err))
		return
	}
	if results.Close != nil {
		defer results.Close()
	}
	w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
	addWarnings(w.Header(), results.Warnings)
	deadline, _ := ctx.Deadline()
	out := &stream{w: w, deadline: deadline}
	buffer := bufio.NewWriterSize(out, heldBack)
	// A backend that stops quietly when the context ends must not pass for one that has finished.
	if err = write(buffer, results); err == nil && ctx.Err() == nil {
		err = buffer.Flush()
	} else {
		err = cmp.Or(context.Cause(ctx), err)
	}
	switch {
	case err == nil:
	case out.begun:
		abort(w)
	default:
		fail(w, err)
	}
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

// addWarnings keeps the headers small enough for any client or proxy.
func addWarnings(header http.Header, warnings []string) {
	const most, longest = 5, 500
	for i, warning := range warnings {
		if i == most {
			header.Add(warningHeader, fmt.Sprintf(`"and %d more"`, len(warnings)-most))
			return
		}
		if len(warning) > longest {
			warning = strings.ToValidUTF8(warning[:longest], "") + "..."
		}
		header.Add(warningHeader, strconv.QuoteToASCII(warning))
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
