package endpoint

import (
	"mime"
	"net/http"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/resultset"
)

type offer struct {
	mediaType string
	format    resultset.Format
}

// The media types of results, the preferred ones first.
var (
	tableOffers = []offer{
		{"application/sparql-results+json", resultset.JSON},
		{"application/sparql-results+xml", resultset.XML},
		{"text/csv", resultset.CSV},
		{"text/tab-separated-values", resultset.TSV},
		{"application/json", resultset.JSON},
		{"application/xml", resultset.XML},
		{"text/xml", resultset.XML},
	}
	graphOffers = []offer{
		{"text/turtle", resultset.Turtle},
		{"application/n-triples", resultset.NTriples},
		{"application/rdf+xml", resultset.RDFXML},
		{"application/x-turtle", resultset.Turtle},
		{"text/plain", resultset.NTriples},
	}
)

var errNotAcceptable = refusef(http.StatusNotAcceptable, "results come as %s, %s, %s or %s; those of CONSTRUCT and DESCRIBE also as %s, %s or %s",
	tableOffers[0].mediaType, tableOffers[1].mediaType, tableOffers[2].mediaType, tableOffers[3].mediaType,
	graphOffers[0].mediaType, graphOffers[1].mediaType, graphOffers[2].mediaType)

// accepted has the quality that a request gives each range of media types.
type accepted map[string]float64

func acceptedBy(r *http.Request) accepted {
	header := strings.Join(r.Header.Values("Accept"), ",")
	if strings.TrimSpace(header) == "" {
		header = "*/*"
	}
	qualities := accepted{}
	for item := range strings.SplitSeq(header, ",") {
		name, options, _ := mime.ParseMediaType(item)
		quality, err := strconv.ParseFloat(options["q"], 64)
		if err != nil {
			quality = 1
		}
		qualities[name] = quality
	}
	return qualities
}

// best picks the offer that is rated highest, and of those the most exactly named.
func (a accepted) best(offers []offer) (chosen offer, ok bool) {
	best, bestVagueness := 0.0, 0
	for _, offer := range offers {
		family, _, _ := strings.Cut(offer.mediaType, "/")
		for vagueness, name := range []string{offer.mediaType, family + "/*", "*/*"} {
			quality, named := a[name]
			if !named {
				continue
			}
			if quality > best || quality == best && vagueness < bestVagueness {
				chosen, best, bestVagueness = offer, quality, vagueness
			}
			break
		}
	}
	return chosen, best > 0
}

// forResults picks the offer for a table or a graph. A client that takes no graph gets one as a table.
func (a accepted) forResults(isGraph bool) (offer, bool) {
	if chosen, ok := a.best(graphOffers); isGraph && ok {
		return chosen, true
	}
	return a.best(tableOffers)
}
