package endpoint

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	"github.com/rewritesql/rewrite-sql/logic"
)

// scripted is a backend whose queries say what is to happen to them.
type scripted struct {
	running atomic.Int32
}

func (b *scripted) Ping(context.Context) error { return nil }

func (b *scripted) Vocabulary() Vocabulary { return Vocabulary{Classes: []string{"e:C"}} }

func (b *scripted) Why(_ context.Context, fact string) ([]proof.Node, error) {
	if fact == "false" {
		return nil, ErrNoProof
	}
	return []proof.Node{{Claim: fact}}, nil
}

func (b *scripted) Query(ctx context.Context, request Request) (*Results, error) {
	text := request.Query
	switch text {
	case "graph":
		triple := []logic.Term{logic.Name("e:s"), logic.Name("e:p"), logic.Typed(fmt.Sprint(request.DefaultGraphs, request.NamedGraphs), "")}
		rows := func(yield func([]logic.Term, error) bool) { yield(triple, nil) }
		return &Results{Results: resultset.Results{Variables: []string{"s", "p", "o"}, Graph: true, Rows: rows}}, nil
	case "bad":
		return nil, fmt.Errorf("%w: here", ErrBadQuery)
	case "inconsistent":
		return nil, ErrInconsistent
	}
	b.running.Add(1)
	rows := func(yield func([]logic.Term, error) bool) {
		for i := 0; yield([]logic.Term{logic.Name(text)}, nil); i++ {
			switch {
			case text == "endless" || text == "fails late" && i < heldBack:
				continue
			case text == "slow":
				<-ctx.Done()
			case strings.HasPrefix(text, "fails"):
				yield(nil, errors.New("disk on fire"))
			}
			return
		}
	}
	return &Results{
		Results:  resultset.Results{Variables: []string{"x"}, Rows: rows},
		Warnings: []string{"rows may\nbe missing"}, Notes: []string{"a slip"}, SQL: "SELECT 1",
		Close: func() { b.running.Add(-1) },
	}, nil
}

func (b *scripted) await(t *testing.T, running int32) {
	t.Helper()
	for start := time.Now(); b.running.Load() != running; time.Sleep(time.Millisecond) {
		if time.Since(start) > 10*time.Second {
			t.Fatalf("%d queries are running, not %d", b.running.Load(), running)
		}
	}
}

// start serves until the test ends or calls stop.
func start(t *testing.T, options Options) (address string, backend *scripted, stop func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	backend = &scripted{}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := Serve(ctx, listener, backend, options); err != nil || backend.running.Load() != 0 {
			t.Errorf("Serve returned %v with %d queries running", err, backend.running.Load())
		}
	}()
	stop = func() { cancel(); <-done }
	t.Cleanup(stop)
	return listener.Addr().String(), backend, stop
}

// send opens a connection and writes a request: its first line, its headers and its body.
func send(t *testing.T, address, line, headers, body string) net.Conn {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "%s HTTP/1.0\r\n%sContent-Length: %d\r\n\r\n%s", line, headers, len(body), body)
	return conn
}

const local = "Host: localhost\r\n"

func expect(t *testing.T, conn net.Conn, parts ...string) {
	t.Helper()
	reply, err := io.ReadAll(conn)
	for _, part := range parts {
		if err != nil || !strings.Contains(string(reply), part) {
			t.Errorf("want %q, got %v and\n%.600s", part, err, reply)
		}
	}
}

func TestProtocol(t *testing.T) {
	address, _, _ := start(t, Options{MaxRequestBytes: 100})
	const form, direct = "Content-Type: application/x-www-form-urlencoded\r\n", "Content-Type: application/sparql-query\r\n"
	long := strings.Repeat("x", 101)
	for _, c := range [][]string{
		{"GET /sparql?query=a+b", "", "", "200 OK", "sparql-results+json", `"value":"a b"`, warningHeader + `: "rows may\nbe missing"`},
		{"POST /sparql", form + "Accept: text/csv\r\n", "query=a%26b&default-graph-uri=", "x\r\na&b\r\n"},
		{"POST /sparql", direct + "Accept: text/*, text/csv;q=0.5\r\n", "a+b&c", "?x\n<a+b&c>\n"},
		{"GET /sparql?query=a", "Accept: */*, application/sparql-results+xml\r\n", "", "<uri>a</uri>"},
		{"GET /sparql?query=a;b", "", "", "200 OK", `"value":"a;b"`},
		{"GET /sparql?query=a", "Accept: image/png\r\n", "", " 406 "},
		{"GET /sparql", "", "", " 400 ", "exactly one query"},
		{"POST /sparql?query=a", direct, "b", " 400 ", "exactly one query"},
		{"GET /sparql?query=%ff", "", "", " 400 ", "UTF-8"},
		{"GET /sparql?query=a&using-graph-uri=g", "", "", " 400 ", "Update"},
		{"GET /sparql?query=graph&default-graph-uri=a&default-graph-uri=b", "", "", "text/turtle", `<e:s> <e:p> "[a b] []" .`},
		{"POST /sparql?named-graph-uri=g", direct + "Accept: text/csv, application/n-triples;q=0.1\r\n", "graph", "n-triples", `"[] [g]"`},
		{"GET /sparql?query=graph", "Accept: text/csv\r\n", "", "s,p,o\r\ne:s,e:p,"},
		{"GET /sparql?query=a", "Accept: text/turtle\r\n", "", " 406 ", "CONSTRUCT"},
		{"GET /sparql?query=a", "", "", noteHeader + `: "a slip"`},
		{"GET /sparql", "Accept: text/turtle\r\n", "", "a sd:Service ;", "sd:endpoint <http://localhost/sparql>", "formats:Turtle"},
		{"GET /sparql", "Accept: application/n-triples\r\n", "", "#supportedLanguage> <" + sd + "SPARQL11Query> ."},
		{"GET /vocabulary", "", "", `"classes":["e:C"]`},
		{"POST /why", form, "fact=p(a)", `[{"claim":"p(a)"}]`},
		{"POST /why", form, "fact=false", " 404 "},
		{"POST /why", form, "", " 400 ", "exactly one fact"},
		{"POST /sparql", form, "update=a", " 400 ", "Update"},
		{"POST /sparql", "Content-Type: application/sparql-update\r\n", "a", " 400 ", "Update"},
		{"POST /sparql", "Content-Type: text/plain\r\n", "a", " 415 "},
		{"PUT /sparql", "", "", " 405 "},
		{"POST /sparql", direct, long, " 413 ", "100 bytes"},
		{"GET /sparql?query=" + long, "", "", " 414 "},
		{"GET /sparql?query=bad", "", "", " 400 ", "bad query: here"},
		{"GET /sparql?query=inconsistent", "", "", " 409 "},
		{"GET /sparql?query=fails", "", "", " 500 ", "text/plain", "disk on fire"},
		{"GET /health", "", "", "200 OK"},
		{"GET /", "", "", "text/html", "script-src 'sha256-"},
		{"POST /preview", direct, "endless", `"more":true`, `"sql":"SELECT 1"`, "be missing"},
	} {
		expect(t, send(t, address, c[0], local+c[1], c[2]), c[3:]...)
	}
	expect(t, send(t, address, "GET /health", "Host: localhost.example\r\n", ""), " 403 ")
	expect(t, send(t, address, "GET /health", "Host: [::1]:80\r\n", ""), " 200 ")
}

func TestCORS(t *testing.T) {
	const allowed, other = "https://app.example", "https://app.example.org"
	for _, c := range []struct {
		origins            []string
		route, origin      string
		status, allowsRead string
	}{
		{nil, "GET /sparql?query=a", allowed, " 200 ", ""},
		{nil, "OPTIONS /sparql", allowed, " 405 ", ""},
		{[]string{allowed}, "GET /sparql?query=a", allowed, " 200 ", allowed},
		{[]string{allowed}, "GET /sparql?query=bad", allowed, " 400 ", allowed},
		{[]string{allowed}, "OPTIONS /sparql", allowed, " 204 ", allowed},
		{[]string{allowed}, "GET /sparql?query=a", other, " 200 ", ""},
		{[]string{allowed}, "OPTIONS /sparql", other, " 403 ", ""},
		{[]string{allowed}, "GET /vocabulary", allowed, " 200 ", ""},
		{[]string{"*"}, "OPTIONS /sparql", other, " 204 ", "*"},
	} {
		address, _, _ := start(t, Options{Origins: c.origins})
		reply, err := io.ReadAll(send(t, address, c.route, local+"Origin: "+c.origin+"\r\n", ""))
		_, allowsRead, _ := strings.Cut(string(reply), "Access-Control-Allow-Origin: ")
		allowsRead, _, _ = strings.Cut(allowsRead, "\r")
		if err != nil || !strings.Contains(string(reply), c.status) || allowsRead != c.allowsRead {
			t.Errorf("%v: got %v and\n%s", c, err, reply)
		}
	}
	for text, want := range map[string]string{
		"HTTPS://App.example:443/": allowed, "http://localhost:3000": "http://localhost:3000",
		"app.example": "", "https://app.example/page": "", "https://*.example": "", "null": "", "": "",
	} {
		if got, err := Origin(text); got != want || (err != nil) != (want == "") {
			t.Errorf("the origin %q is %q, with %v", text, got, err)
		}
	}
}

func TestLateErrorIsNoShortResult(t *testing.T) {
	address, _, _ := start(t, Options{})
	if _, err := io.ReadAll(send(t, address, "GET /sparql?query=fails+late", local, "")); err == nil {
		t.Error("the HTTP/1.0 response ended cleanly")
	}
	response, err := http.Get("http://" + address + "/sparql?query=fails+late")
	if err == nil {
		defer response.Body.Close()
		_, err = io.ReadAll(response.Body)
	}
	if err == nil {
		t.Error("the HTTP/1.1 response ended cleanly")
	}
}

func TestTimeoutAndOverload(t *testing.T) {
	address, backend, _ := start(t, Options{Timeout: 500 * time.Millisecond, MaxConcurrent: 1})
	slow := send(t, address, "GET /sparql?query=slow", local, "")
	backend.await(t, 1)
	expect(t, send(t, address, "GET /sparql?query=a", local, ""), " 503 ", "Retry-After")
	expect(t, slow, " 504 ", "500ms")

	send(t, address, "GET /sparql?query=endless", local, "") // This client never reads.
	backend.await(t, 1)
	backend.await(t, 0)
}

func TestLeavingCancels(t *testing.T) {
	address, backend, _ := start(t, Options{})
	conn := send(t, address, "GET /sparql?query=slow", local, "")
	backend.await(t, 1)
	conn.Close()
	backend.await(t, 0)
}

func TestShutdownEndsRunningQueries(t *testing.T) {
	address, backend, stop := start(t, Options{})
	conn := send(t, address, "GET /sparql?query=slow", local, "")
	backend.await(t, 1)
	stop()
	if reply, _ := io.ReadAll(conn); strings.Contains(string(reply), "200 OK") {
		t.Errorf("a query that was cut off got %s", reply)
	}
}
