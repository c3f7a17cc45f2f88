package binding

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// isCanonicalIRIOf is Ontop's property by which a mapping says that one IRI is to stand for another, in
// all that the mappings give. It is no fact itself.
const isCanonicalIRIOf = "https://w3id.org/obda/vocabulary#isCanonicalIRIOf"

// canonicalIRIs are the relations of a program that say which IRIs are replaced, and by which.
type canonicalIRIs struct{ replaced, replacing *datalog.Relation }

// addCanonicalIRIs adds the rules for those, if a mapping has any.
func (p *Program) addCanonicalIRIs() {
	if p.binding.canonical == nil {
		return
	}
	p.canonical = &canonicalIRIs{&datalog.Relation{Name: "replaced", Arity: 1}, &datalog.Relation{Name: "canonical", Arity: 2}}
	for _, feed := range p.binding.canonical {
		p.Rules = append(p.Rules,
			&datalog.Rule{Head: datalog.Atom{Relation: p.canonical.replacing, Args: feed.Args}, Body: feed.Body},
			&datalog.Rule{Head: datalog.Atom{Relation: p.canonical.replaced, Args: feed.Args[1:]}, Body: feed.Body})
	}
}

// canonicalFeeds returns a feed for each choice of the IRIs that are replaced.
func (p *Program) canonicalFeeds(feed Feed) []Feed {
	feeds := []Feed{feed}
	for i, t := range feed.Args {
		if !slices.ContainsFunc(p.binding.canonical, func(of Feed) bool { return feed.mayMeet(i, of, 1) }) {
			continue
		}
		canonical := logic.Var("Canonical" + strconv.Itoa(i+1))
		for n, kept := range feeds {
			replaced := kept
			replaced.Args = slices.Clone(kept.Args)
			replaced.Args[i] = canonical
			replaced.Body = append(slices.Clip(kept.Body), datalog.Atom{Relation: p.canonical.replacing, Args: []logic.Term{canonical, t}})
			feeds[n].Body = append(slices.Clip(kept.Body), datalog.Atom{Relation: p.canonical.replaced, Args: []logic.Term{t}, Not: true})
			feeds = append(feeds, replaced)
		}
	}
	return feeds
}

// mayMeet reports whether the ith argument of a feed is a resource that can be the jth of another.
func (f Feed) mayMeet(i int, other Feed, j int) bool {
	switch a, b := f.Args[i], other.Args[j]; {
	case !f.isResource(i) || f.termType(i) != other.termType(j):
		return false
	case a.IsVar() && b.IsVar():
		return f.shape(i).Overlaps(other.shape(j))
	case b.IsVar():
		_, isSpelled := other.shape(j).Parse(a.Text)
		return isSpelled || other.shape(j).Base != ""
	case a.IsVar():
		return other.mayMeet(j, f, i)
	default:
		return a == b
	}
}
