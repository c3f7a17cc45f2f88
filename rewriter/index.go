package rewriter

import (
	"math"
	"slices"
)

// subsumptionIndex finds the kept clauses that subsume a new one, and those that it subsumes.
//
// A clause has a key for each pair of a head predicate and a feature. If c subsumes d, then d has
// the keys that c may own. So c owns just one, the rarest when it arrives, and is sought only there.
type subsumptionIndex struct {
	// scopes[0] has the buckets of full clauses. A skolem clause is compared only with those of its
	// origin, and an existential one with those of its lineage, so each of these has a scope too.
	scopes []map[bucketKey]bucket
	// entries holds the buckets' lists, which are linked. They count from 1.
	entries []entry
	keys    []scopedKey
	match   subsumptionMatch
	// trace, unless nil, is told what becomes of each clause.
	trace *tracer
}

type bucketKey struct {
	head    predicate
	feature feature
}

// feature is a body predicate (from 0), a constant (below 0), or noFeature, for a clause with neither.
type feature int32

const noFeature = feature(math.MaxInt32)

type scopedKey struct {
	scope int32
	bucketKey
}

// bucket lists the clauses whose own key this is, and the others that have it.
type bucket struct{ owners, others, size int32 }

type entry struct {
	signature uint64
	clause    *clause
	next      int32
}

// expect makes the index ready, with room for so many full clauses.
func (x *subsumptionIndex) expect(clauses int) {
	x.scopes, x.entries = []map[bucketKey]bucket{make(map[bucketKey]bucket, clauses)}, make([]entry, 1, 2*clauses+1)
}

// keysOf returns the keys of c, of which it may own any among the first so many. A constraint takes
// no Horn rule away, so that results stay meaningful on inconsistent data.
func (x *subsumptionIndex) keysOf(c *clause) (keys []scopedKey, ownable int) {
	x.keys = x.keys[:0]
	if c.form == existential {
		return append(x.keys, scopedKey{c.lineage, bucketKey{noPredicate, noFeature}}), 1
	}
	var buffer [16]feature
	features, scope := appendConstants(buffer[:0], c), int32(0)
	own := len(features) + 1 // a skolem clause's own keys leave out its body, but for the origin
	for i, a := range c.body {
		if i == 0 || a.pred != c.body[i-1].pred {
			features = append(features, feature(a.pred))
		}
	}
	if len(features) == 0 {
		features = append(features, noFeature)
	}
	if c.form == skolem {
		scope = int32(c.body[0].pred) + 1
	} else {
		own = len(features)
	}
	add := func(scope int32, head predicate, features []feature) {
		for _, f := range features {
			x.keys = append(x.keys, scopedKey{scope, bucketKey{head, f}})
		}
	}

	for i, h := range c.head {
		if i == 0 || h.pred != c.head[i-1].pred {
			add(scope, h.pred, features[:own])
		}
	}
	ownable = len(x.keys)
	if len(c.head) != 1 {
		add(scope, noPredicate, features[:own])
	}
	if ownable == 0 {
		ownable = len(x.keys)
	}
	if c.form == skolem && len(c.head) != 1 { // a full clause may subsume it too
		add(0, noPredicate, features)
		for _, h := range c.head {
			if !h.isLocal() {
				add(0, h.pred, features)
			}
		}
	}
	return x.keys, ownable
}

func appendConstants(features []feature, c *clause) []feature {
	for _, atoms := range [][]atom{c.body, c.head} {
		for _, a := range atoms {
			for _, t := range a.args {
				if t < 0 && !slices.Contains(features, feature(t)) {
					features = append(features, feature(t))
				}
			}
		}
	}
	return features
}

func (x *subsumptionIndex) bucket(key scopedKey) bucket {
	if int(key.scope) >= len(x.scopes) {
		return bucket{}
	}
	return x.scopes[key.scope][key.bucketKey]
}

// isNew reports whether d is no tautology, and no kept clause subsumes it.
func (x *subsumptionIndex) isNew(d *clause) bool {
	if d.isTautology() {
		x.trace.dropped(d, asTautology)
		return false
	}
	keys, _ := x.keysOf(d)
	for _, key := range keys {
		for at := x.bucket(key).owners; at != 0; at = x.entries[at].next {
			if e := &x.entries[at]; e.signature&^d.signature == 0 && !e.clause.dead && x.match.subsumes(e.clause, d) {
				x.trace.subsumedAtOnce(d, e.clause)
				return false
			}
		}
	}
	return true
}

// add keeps c, and marks as dead the clauses that it subsumes.
func (x *subsumptionIndex) add(c *clause) {
	x.trace.kept(c)
	if len(c.body) == 0 && len(c.head) > 1 && c.form == full {
		return // disjunctive facts are data: there may be very many
	}
	keys, ownable := x.keysOf(c)
	own := 0
	for i := 1; i < ownable; i++ {
		if x.bucket(keys[i]).size <= x.bucket(keys[own]).size {
			own = i
		}
	}
	for i, key := range keys {
		b := x.bucket(key)
		list := &b.others
		if i == own {
			removed := x.sweep(c, &b.owners) + x.sweep(c, &b.others)
			list, b.size = &b.owners, b.size-removed
		}
		x.entries = append(x.entries, entry{c.signature, c, *list})
		*list, b.size = int32(len(x.entries)-1), b.size+1
		for len(x.scopes) <= int(key.scope) {
			x.scopes = append(x.scopes, nil)
		}
		if x.scopes[key.scope] == nil {
			x.scopes[key.scope] = map[bucketKey]bucket{}
		}
		x.scopes[key.scope][key.bucketKey] = b
	}
}

// sweep marks the clauses of a list that c subsumes as dead, unlinks them, and counts them.
func (x *subsumptionIndex) sweep(c *clause, link *int32) (removed int32) {
	for *link != 0 {
		e := &x.entries[*link]
		if c.signature&^e.signature == 0 && (e.clause.dead || x.match.subsumes(c, e.clause)) {
			x.trace.subsumed(e.clause, c)
			e.clause.dead, *link = true, e.next
			removed++
		} else {
			link = &e.next
		}
	}
	return removed
}
