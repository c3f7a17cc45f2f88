package endpoint_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestMain(m *testing.M) { os.Exit(testcontainers.Run(m)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lacks skips a test that needs a program, except where all should be installed.
func lacks(t *testing.T, program string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal("install " + program)
	}
	t.Skip("install " + program)
}

// serveFleet answers from the CSV files in a folder until the test ends, and returns the address of the page.
func serveFleet(t *testing.T, database, tables string) string {
	rules, err := rewritesql.ReadRules("testdata/fleet.ttl")
	must(t, err)
	db, err := rewritesql.Open(t.Context(), database)
	must(t, err)
	r, err := rewritesql.Prepare(t.Context(), rules, db, rewritesql.Options{Mappings: []string{"testdata/fleet.obda"}, Data: []string{tables}})
	must(t, err)
	must(t, r.Ready(t.Context()))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	served := make(chan error)
	go func() { served <- r.Serve(t.Context(), listener, rewritesql.ServeOptions{}) }()
	t.Cleanup(func() {
		must(t, <-served)
		must(t, db.Close())
	})
	return "http://" + listener.Addr().String() + "/"
}

func TestFilesAreReadOnce(t *testing.T) {
	for name, open := range map[string]func(testing.TB) string{
		"memory": func(testing.TB) string { return "" }, "postgres": testcontainers.Postgres,
		"sqlite": func(t testing.TB) string {
			path := filepath.Join(t.TempDir(), "empty.db")
			if err := os.WriteFile(path, nil, 0o600); err != nil {
				t.Fatal(err)
			}
			return path
		},
	} {
		t.Run(name, func(t *testing.T) {
			tables := t.TempDir()
			must(t, os.CopyFS(tables, os.DirFS("testdata/tables")))
			address := serveFleet(t, open(t), tables)
			must(t, os.RemoveAll(tables))
			var clients sync.WaitGroup
			for range 6 { // so that new connections need the rows too
				clients.Go(func() {
					const query = "SELECT ?n { ?b a <http://example.org/fleet#Vessel> ; <http://example.org/fleet#name> ?n ; ?p 7.5 }"
					if got, err := fetchCSV(t.Context(), address, query); got != "n\r\nTern\r\n" {
						t.Errorf("got %q and %v", got, err)
					}
				})
			}
			clients.Wait()
		})
	}
}

func fetchCSV(ctx context.Context, address, query string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address+"sparql?query="+url.QueryEscape(query), nil)
	if err != nil {
		return "", err
	}
	request.Header.Set("Accept", "text/csv")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

// TestClientLibraries has RDFLib and SPARQLWrapper ask, in their own ways, and parse what comes back.
func TestClientLibraries(t *testing.T) {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import rdflib, SPARQLWrapper").Run() != nil {
			continue
		}
		client := exec.CommandContext(t.Context(), python, "testdata/clients.py", serveFleet(t, "", "testdata/tables")+"sparql")
		client.Env = append(os.Environ(), "no_proxy=127.0.0.1")
		if output, err := client.CombinedOutput(); err != nil {
			t.Errorf("%v:\n%s", err, output)
		}
		return
	}
	lacks(t, "python3-rdflib and python3-sparqlwrapper")
}
