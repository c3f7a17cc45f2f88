package endpoint

import (
	"cmp"
	"context"
	"net/http"
	"time"
)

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
