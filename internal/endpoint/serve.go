package endpoint

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

// The defaults of Options.
const (
	DefaultTimeout         = time.Minute
	DefaultMaxRequestBytes = limits.QuerySize
	DefaultMaxConcurrent   = 8
)

const (
	// patience bounds the time to receive a request.
	patience = 30 * time.Second
	// grace is how long running queries may go on once the server is told to stop.
	grace = 3 * time.Second
)

// Options limit what clients can ask of the server. A zero field means its default.
type Options struct {
	// Timeout bounds a query, up to its last row.
	Timeout time.Duration
	// MaxRequestBytes bounds the body of a request, and the parameters in its URL.
	MaxRequestBytes int64
	// MaxConcurrent bounds the queries that run at once.
	MaxConcurrent int
	// Origins are those whose pages may read the answers.
	Origins []string
	// UnionDefaultGraph says that the default graph holds the triples of the named ones.
	UnionDefaultGraph bool
}

type server struct {
	Options
	backend Backend
	// slots holds a token for each running query.
	slots chan struct{}
	// open is read-locked by each request, and locked for good when the server has stopped.
	open sync.RWMutex
}

// Serve answers requests until ctx ends, which is no error. It closes the listener, and no call of
// the backend outlives it.
func Serve(ctx context.Context, listener net.Listener, backend Backend, options Options) error {
	defer listener.Close()
	if options.Timeout < 0 || options.MaxRequestBytes < 0 || options.MaxConcurrent < 0 {
		return errors.New("a limit of the endpoint cannot be negative")
	}
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	options.MaxRequestBytes = cmp.Or(options.MaxRequestBytes, DefaultMaxRequestBytes)
	options.MaxConcurrent = cmp.Or(options.MaxConcurrent, DefaultMaxConcurrent)
	s := &server{backend: backend, Options: options}
	s.slots = make(chan struct{}, s.MaxConcurrent)
	requests, cancelRequests := context.WithCancelCause(context.WithoutCancel(ctx))
	web := &http.Server{
		Handler:        s.routes(isLoopback(listener.Addr().String())),
		BaseContext:    func(net.Listener) context.Context { return requests },
		ReadTimeout:    patience,
		MaxHeaderBytes: int(s.MaxRequestBytes) + http.DefaultMaxHeaderBytes/16,
	}
	defer func() {
		cancelRequests(errStopping)
		web.Close()
		s.open.Lock()
	}()
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	waiting, stopWaiting := context.WithTimeout(requests, grace)
	defer stopWaiting()
	_ = web.Shutdown(waiting) // What has not ended by now is cut off.
	return nil
}

func (s *server) routes(loopback bool) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /sparql", s.shared(s.sparql))
	mux.HandleFunc("POST /sparql", s.shared(s.sparql))
	if len(s.Origins) > 0 {
		mux.HandleFunc("OPTIONS /sparql", s.shared(s.sparql))
	}
	mux.HandleFunc("GET /health", s.health)
	mux.HandleFunc("GET /{$}", page)
	mux.HandleFunc("POST /preview", s.preview)
	mux.HandleFunc("GET /vocabulary", s.vocabulary)
	mux.HandleFunc("POST /why", s.why)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !s.open.TryRLock() {
			fail(w, errStopping)
			return
		}
		defer s.open.RUnlock()
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		// A web page could otherwise read the data, by pointing a name of its own at this machine.
		if loopback && !isLoopback(r.Host) {
			fail(w, refusef(http.StatusForbidden, "this server answers only requests for localhost or a loopback address"))
			return
		}
		mux.ServeHTTP(w, r)
	})
}

// isLoopback reports whether a host, with or without its port, can only mean this machine.
func isLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

func (s *server) health(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), min(s.Timeout, grace))
	defer cancel()
	if err := s.backend.Ping(ctx); err != nil {
		fail(w, refusef(http.StatusServiceUnavailable, "the database does not answer: %v", err))
		return
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = w.Write([]byte("ok\n"))
}
