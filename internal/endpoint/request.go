package endpoint

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

// queryOf returns the text of the query that a request carries.
func (s *server) queryOf(w http.ResponseWriter, r *http.Request) (string, error) {
	parameters, err := s.parameters(w, r)
	if err != nil {
		return "", err
	}
	if parameters.Has("update") {
		return "", errUpdate
	}
	for _, name := range []string{"default-graph-uri", "named-graph-uri", "using-graph-uri", "using-named-graph-uri"} {
		// Forms send these empty where none is chosen.
		if strings.Join(parameters[name], "") != "" {
			return "", refusef(http.StatusBadRequest, "the parameter %s is not supported: there is one graph", name)
		}
	}
	queries := parameters["query"]
	switch {
	case len(queries) != 1:
		return "", refusef(http.StatusBadRequest, "a request needs exactly one query, but this one has %d", len(queries))
	case !utf8.ValidString(queries[0]):
		return "", refusef(http.StatusBadRequest, "the query is not valid UTF-8")
	}
	return queries[0], nil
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

// offers lists the media types of results, the preferred ones first.
var offers = []struct {
	mediaType string
	format    Format
}{
	{"application/sparql-results+json", JSON},
	{"application/sparql-results+xml", XML},
	{"text/csv", CSV},
	{"text/tab-separated-values", TSV},
	{"application/json", JSON},
	{"application/xml", XML},
	{"text/xml", XML},
}

// negotiate picks the offer that an Accept header rates highest, and of those the most exactly named.
func negotiate(accept string) (mediaType string, format Format, err error) {
	if strings.TrimSpace(accept) == "" {
		accept = "*/*"
	}
	qualities := map[string]float64{}
	for item := range strings.SplitSeq(accept, ",") {
		name, options, _ := mime.ParseMediaType(item)
		if qualities[name], err = strconv.ParseFloat(options["q"], 64); err != nil {
			qualities[name] = 1
		}
	}
	best, bestVagueness := 0.0, 0
	for _, offer := range offers {
		family, _, _ := strings.Cut(offer.mediaType, "/")
		for vagueness, name := range []string{offer.mediaType, family + "/*", "*/*"} {
			quality, named := qualities[name]
			if !named {
				continue
			}
			if quality > best || quality == best && vagueness < bestVagueness {
				mediaType, format, best, bestVagueness = offer.mediaType, offer.format, quality, vagueness
			}
			break
		}
	}
	if mediaType == "" {
		return "", format, refusef(http.StatusNotAcceptable, "results come as %s, %s, %s or %s",
			offers[0].mediaType, offers[1].mediaType, offers[2].mediaType, offers[3].mediaType)
	}
	return mediaType, format, nil
}
