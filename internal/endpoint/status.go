package endpoint

import (
	"errors"
	"fmt"
	"net/http"
)

// refusal is an error with its own HTTP status.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func refusef(status int, format string, args ...any) error {
	return refusal{status, fmt.Sprintf(format, args...)}
}

var (
	errUpdate   = refusal{http.StatusBadRequest, "SPARQL Update is not supported: this endpoint only reads"}
	errStopping = refusal{http.StatusServiceUnavailable, "the server is stopping"}
)

// fail answers a request with an error, as plain text.
func fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	switch r, refused := errors.AsType[refusal](err); {
	case refused:
		status = r.status
	case errors.Is(err, ErrBadQuery):
		status = http.StatusBadRequest
	case errors.Is(err, ErrInconsistent):
		status = http.StatusConflict
	case errors.Is(err, ErrNoProof):
		status = http.StatusNotFound
	}
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	http.Error(w, err.Error(), status)
}
