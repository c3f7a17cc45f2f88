package endpoint

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"net"
	"net/http"
	"time"
)

// heldBack is how much of a result is gathered before its status is sent. An error until then still
// gets a status of its own.
const heldBack = 64 << 10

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
