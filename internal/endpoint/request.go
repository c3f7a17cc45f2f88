package endpoint

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"
)

// requestOf returns the query that a request carries.
func (s *server) requestOf(w http.ResponseWriter, r *http.Request) (Request, error) {
	parameters, err := s.parameters(w, r)
	if err != nil {
		return Request{}, err
	}
	// Forms send a graph empty where none is chosen.
	graphs := func(name string) []string {
		return slices.DeleteFunc(parameters[name], func(iri string) bool { return iri == "" })
	}
	if parameters.Has("update") || len(graphs("using-graph-uri"))+len(graphs("using-named-graph-uri")) > 0 {
		return Request{}, errUpdate
	}
	query, err := only(parameters, "query")
	return Request{Query: query, DefaultGraphs: graphs("default-graph-uri"), NamedGraphs: graphs("named-graph-uri")}, err
}

// only returns the one value of a parameter.
func only(parameters url.Values, name string) (string, error) {
	if values := parameters[name]; len(values) != 1 {
		return "", refusef(http.StatusBadRequest, "a request needs exactly one %s, but this one has %d", name, len(values))
	}
	return parameters.Get(name), nil
}

// parameters returns those of the URL and of the body. A body that is a query counts as one.
func (s *server) parameters(w http.ResponseWriter, r *http.Request) (url.Values, error) {
	encoded := r.URL.RawQuery
	if int64(len(encoded)) > s.MaxRequestBytes {
		return nil, refusef(http.StatusRequestURITooLong, "the URL is longer than the limit of %d bytes", s.MaxRequestBytes)
	}
	if r.Method == http.MethodPost {
		form, err := s.body(w, r)
		if err != nil {
			return nil, err
		}
		encoded += "&" + form
	}
	// A semicolon needs no escape in a URL, but Go would refuse it as a separator of old.
	parameters, err := url.ParseQuery(strings.ReplaceAll(encoded, ";", "%3B"))
	if err != nil {
		return nil, refusef(http.StatusBadRequest, "the parameters are not properly percent-encoded: %v", err)
	}
	for _, name := range []string{"query", "default-graph-uri", "named-graph-uri", "fact"} {
		if !utf8.ValidString(strings.Join(parameters[name], " ")) {
			return nil, refusef(http.StatusBadRequest, "the %s is not valid UTF-8", name)
		}
	}
	return parameters, nil
}

// body returns the body of a POST as an encoded form.
func (s *server) body(w http.ResponseWriter, r *http.Request) (string, error) {
	const form, direct = "application/x-www-form-urlencoded", "application/sparql-query"
	mediaType, options, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if mediaType == "application/sparql-update" {
		return "", errUpdate
	}
	if charset := options["charset"]; mediaType != form && mediaType != direct || charset != "" && !strings.EqualFold(charset, "utf-8") {
		return "", refusef(http.StatusUnsupportedMediaType, "a POST must hold %s or %s, in UTF-8", form, direct)
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, s.MaxRequestBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return "", refusef(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d bytes", s.MaxRequestBytes)
	} else if err != nil {
		return "", refusef(http.StatusBadRequest, "the request cannot be read: %v", err)
	}
	if mediaType == direct {
		return "query=" + url.QueryEscape(string(body)), nil
	}
	return string(body), nil
}
