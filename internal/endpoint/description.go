package endpoint

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The namespaces of the SPARQL 1.1 Service Description.
const (
	sd      = "http://www.w3.org/ns/sparql-service-description#"
	formats = "http://www.w3.org/ns/formats/"
)

// asksForDescription reports whether a request has no parameters, and names a format of graphs.
// Any other that lacks its query is a mistake.
func asksForDescription(r *http.Request, accept accepted) bool {
	isNamed := func(o offer) bool { return accept[o.mediaType] > 0 }
	return r.Method != http.MethodPost && r.URL.RawQuery == "" && slices.ContainsFunc(graphOffers, isNamed)
}

// describe answers with the service description.
func (s *server) describe(w http.ResponseWriter, r *http.Request, chosen offer) {
	address := url.URL{Scheme: "http", Host: r.Host, Path: r.URL.Path}
	if r.Header.Get("X-Forwarded-Proto") == "https" {
		address.Scheme = "https"
	}
	service := rdf.Labelled("service")
	var triples [][]logic.Term
	state := func(property string, objects ...string) {
		for _, object := range objects {
			triples = append(triples, []logic.Term{service, logic.Name(property), logic.Name(object)})
		}
	}
	state(rdf.Type, sd+"Service")
	state(sd+"endpoint", address.String())
	state(sd+"supportedLanguage", sd+"SPARQL11Query")
	state(sd+"resultFormat", formats+"SPARQL_Results_JSON", formats+"SPARQL_Results_XML", formats+"SPARQL_Results_CSV",
		formats+"SPARQL_Results_TSV", formats+"Turtle", formats+"N-Triples", formats+"RDF_XML")
	if s.UnionDefaultGraph {
		state(sd+"feature", sd+"UnionDefaultGraph")
	}
	rows := func(yield func([]logic.Term, error) bool) {
		for _, triple := range triples {
			if !yield(triple, nil) {
				return
			}
		}
	}
	w.Header().Set("Content-Type", chosen.mediaType+"; charset=utf-8")
	prefixes := rdf.Prefixes{"sd": sd, "formats": formats}
	_ = chosen.format.Write(w, &resultset.Results{Graph: true, Rows: rows, Prefixes: prefixes}) // only the connection can fail
}
