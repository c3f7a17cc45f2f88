package endpoint

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// anyOrigin stands for every origin.
const anyOrigin = "*"

// Origin returns an origin as browsers send it, which is how Options.Origins must have it.
func Origin(text string) (string, error) {
	if text == anyOrigin {
		return text, nil
	}
	origin := strings.ToLower(strings.TrimSuffix(text, "/"))
	u, err := url.Parse(origin)
	if err != nil || u.Host == "" || u.Scheme+"://"+u.Host != origin || strings.Contains(origin, anyOrigin) {
		return "", fmt.Errorf("%q is no origin: give the scheme, the host and any port, as in https://example.org:8443, or * for all", text)
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return strings.TrimSuffix(origin, usualPort), nil
}

// shared lets the pages of the allowed origins call a handler. It answers their preflight requests itself.
func (s *server) shared(handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		header, origin := w.Header(), r.Header.Get("Origin")
		if len(s.Origins) > 0 {
			header.Add("Vary", "Origin")
		}
		if slices.Contains(s.Origins, anyOrigin) {
			origin = anyOrigin
		}
		if slices.Contains(s.Origins, origin) {
			header.Set("Access-Control-Allow-Origin", origin)
			header.Set("Access-Control-Expose-Headers", warningHeader+", "+noteHeader+", Retry-After")
		}
		if r.Method != http.MethodOptions {
			handler(w, r)
			return
		}
		if !slices.Contains(s.Origins, origin) {
			fail(w, refusef(http.StatusForbidden, "pages from this origin may not call the server: name it with --cors"))
			return
		}
		header.Set("Access-Control-Allow-Methods", "GET, POST")
		header.Set("Access-Control-Allow-Headers", "Authorization, *")
		header.Set("Access-Control-Max-Age", "600")
		w.WriteHeader(http.StatusNoContent)
	}
}
