//go:build unix

package main

import (
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"
)

// TestReleasedRoutes asks the real command for each route, format and common refusal of the last release.
func TestReleasedRoutes(t *testing.T) {
	t.Parallel()
	rules := writeFile(t, "rules.dlgp", "<urn:x:paid>(X) :- <urn:x:staff>(X). <urn:x:staff>(<urn:x:ann>).")
	server := start(t, "rewrite-sql", "serve", rules, "--listen", "127.0.0.1:0", "--max-request", "500", "--max-concurrent", "2")
	listening := regexp.MustCompile(`listening on (http://127\.0\.0\.1:\d+)/`)
	eventually(t, "it listens", func() bool { return listening.MatchString(server.output.String()) })
	address := listening.FindStringSubmatch(server.output.String())[1]

	const (
		query     = "SELECT ?who WHERE { ?who a <urn:x:paid> }"
		asForm    = "Content-Type: application/x-www-form-urlencoded"
		asQuery   = "Content-Type: application/sparql-query"
		json, xml = "application/sparql-results+json", "application/sparql-results+xml"
		tsv, text = "text/tab-separated-values", "text/plain"
	)
	form := "query=" + url.QueryEscape(query)
	long := strings.Repeat("+", 500)
	for _, c := range []struct {
		route, header, body string
		status              int
		mediaType, holds    string
	}{
		{"GET /", "", "", 200, "text/html", "<textarea"},
		{"GET /health", "", "", 200, text, "ok\n"},
		{"GET /sparql?" + form, "", "", 200, json, `"urn:x:ann"`},
		{"GET /sparql?" + form, "Accept: " + xml, "", 200, xml, "<uri>urn:x:ann</uri>"},
		{"GET /sparql?" + form, "Accept: text/csv", "", 200, "text/csv", "who\r\nurn:x:ann\r\n"},
		{"GET /sparql?" + form, "Accept: " + tsv, "", 200, tsv, "?who\n<urn:x:ann>\n"},
		{"GET /sparql?" + form, "Accept: application/json", "", 200, "application/json", `"bindings"`},
		{"GET /sparql?" + form, "Accept: application/xml", "", 200, "application/xml", "<results>"},
		{"GET /sparql?" + form, "Accept: text/xml", "", 200, "text/xml", "<results>"},
		{"POST /sparql", asForm, form, 200, json, `"urn:x:ann"`},
		{"POST /sparql", asQuery, query, 200, json, `"urn:x:ann"`},
		{"POST /preview", asQuery, query, 200, "application/json", `"more":false`},
		{"GET /sparql", "", "", 400, text, "query"},
		{"POST /sparql", asQuery, "SELECT", 400, text, ""},
		{"POST /sparql", asForm, "update=CLEAR+ALL", 400, text, "Update"},
		{"GET /nowhere", "", "", 404, text, ""},
		{"PUT /sparql", asQuery, query, 405, text, ""},
		{"GET /sparql?" + form, "Accept: image/png", "", 406, text, json},
		{"POST /sparql", asForm, form + long, 413, text, "500"},
		{"GET /sparql?" + form + long, "", "", 414, text, "500"},
		{"POST /sparql", "Content-Type: text/plain", query, 415, text, "application/sparql-query"},
	} {
		method, path, _ := strings.Cut(c.route, " ")
		request, err := http.NewRequestWithContext(t.Context(), method, address+path, strings.NewReader(c.body))
		must(t, err)
		if name, value, ok := strings.Cut(c.header, ": "); ok {
			request.Header.Set(name, value)
		}
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		body, err := io.ReadAll(response.Body)
		must(t, err)
		must(t, response.Body.Close())
		mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
		if response.StatusCode != c.status || mediaType != c.mediaType || !strings.Contains(string(body), c.holds) {
			t.Errorf("%.40s, %s: want %d, %s and %q, got %s, %s:\n%.500s", c.route, c.header, c.status, c.mediaType, c.holds, response.Status, mediaType, body)
		}
	}
	server.signal(os.Interrupt)
	server.ends(0, "")
}
