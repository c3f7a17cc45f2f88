// Package schema answers questions about the ontology itself: what its files state of its classes and
// properties, and which hierarchy, domains and ranges the rules entail.
package schema

import (
	"context"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/owl/ontology"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Saturation returns the Datalog, for any data, of the rules with some more, and what that leaves out.
type Saturation func(ctx context.Context, more *logic.Theory, goals []logic.Predicate) ([]*logic.Rule, []logic.Gap, error)

// Schema does no work until it is asked, and then keeps what it found. It is safe for concurrent use.
type Schema struct {
	Ontology *ontology.Ontology
	// Predicates are all that the rules, the mappings and the files name.
	Predicates []logic.Predicate
	Saturate   Saturation
	// W3C lets a variable match owl:Thing and owl:Nothing even where no file states that. It also
	// keeps the declarations to the names that axioms use, since data alone declares nothing there.
	W3C bool

	read    sync.Once
	stated  map[string][]rdf.Triple // by the IRI of the predicate
	readErr error

	mutex sync.Mutex
	// hierarchy is what classify has found, and withDomains what classifyDomains has.
	hierarchy, withDomains *hierarchy
}

// Matches are the triples that match a pattern. With gaps, there may be more.
type Matches struct {
	Triples []rdf.Triple
	Gaps    []logic.Gap
	// IsUnused is set if no triple has the class or the property, whatever its other terms.
	IsUnused bool
	// RelatesNames is set if its subject and object are meant to be classes or properties.
	RelatesNames bool
}

// Describes reports, at no cost, whether the schema may have facts of a class or a property.
func (s *Schema) Describes(p logic.Predicate) bool {
	return !p.Helper && p != logic.Top() && p != equality.SameAs() && (p.Arity == 1 || p.Arity == 2) && s.Ontology.MayState(p)
}

// Stated returns the triples of the files that match a pattern, and are no data.
func (s *Schema) Stated(pattern rdf.Triple) ([]rdf.Triple, error) {
	s.read.Do(func() {
		var triples []rdf.Triple
		triples, s.readErr = s.Ontology.Triples()
		s.stated = map[string][]rdf.Triple{}
		for _, t := range triples {
			s.stated[t.Predicate.Text] = append(s.stated[t.Predicate.Text], t)
		}
	})
	found := matches{pattern: pattern}
	for predicate, triples := range s.stated {
		if fits(pattern.Predicate, logic.Name(predicate)) {
			for _, t := range triples {
				found.add(t)
			}
		}
	}
	return found.sorted(), s.readErr
}

// Entailed is Stated with what is entailed, for a pattern that has a constant as its predicate.
// The definitions are those of the class expressions in it, or nil.
func (s *Schema) Entailed(ctx context.Context, pattern rdf.Triple, definitions *Definitions) (Matches, error) {
	stated, err := s.Stated(rdf.Triple{Predicate: pattern.Predicate})
	if err != nil {
		return Matches{}, err
	}
	found := matches{pattern: pattern}
	for _, t := range stated {
		found.add(t)
	}
	relation, isEntailed := relations[pattern.Predicate.Text]
	if !isEntailed {
		isUsed := len(stated) > 0
		if pattern.Predicate.Text == rdf.Type {
			isUsed = s.addDeclarations(&found) || slices.ContainsFunc(stated, func(t rdf.Triple) bool { return t.Object == pattern.Object })
		}
		return Matches{Triples: found.sorted(), IsUnused: !isUsed}, nil
	}
	h, err := s.classified(ctx, pattern.Predicate.Text, definitions)
	if err != nil {
		return Matches{}, err
	}
	isShown := func(wanted, t logic.Term) bool {
		isTopOrBottom := t.Text == owl.Thing || t.Text == owl.Nothing
		return wanted == t || wanted.IsVar() && !definitions.Defines(t) && (s.W3C || !isTopOrBottom)
	}
	statedOf := s.statedObjects(pattern.Predicate.Text)
	for _, subject := range relation.subjects(h) {
		if !isShown(pattern.Subject, subject) {
			continue
		}
		objects := slices.Clone(relation.objects(h, subject))
		if relation.inheritsFrom != nil {
			for _, super := range relation.inheritsFrom(h, subject) {
				objects = append(objects, statedOf[super]...)
			}
		}
		for _, object := range objects {
			if isShown(pattern.Object, object) {
				found.add(rdf.Triple{Subject: subject, Predicate: pattern.Predicate, Object: object})
			}
		}
	}
	return Matches{Triples: found.sorted(), Gaps: h.gaps, RelatesNames: true}, nil
}

// statedObjects returns the objects of a predicate, by subject. A class is below the expression that defines it.
func (s *Schema) statedObjects(predicate string) map[logic.Term][]logic.Term {
	stated := s.stated[predicate]
	if predicate == subClassOf {
		stated = slices.Concat(stated, s.stated[rdf.OWL+"equivalentClass"])
	}
	objects := map[logic.Term][]logic.Term{}
	for _, t := range stated {
		objects[t.Subject] = append(objects[t.Subject], t.Object)
	}
	return objects
}

// IsOnlyStated reports whether p stands for axioms that may be entailed where Entailed does not find them.
func IsOnlyStated(p logic.Predicate) bool {
	return slices.Contains(unentailed, p.Name)
}

var unentailed = []string{
	rdf.OWL + "disjointWith", rdf.OWL + "propertyDisjointWith", rdf.OWL + "differentFrom",
	rdf.OWL + "FunctionalProperty", rdf.OWL + "InverseFunctionalProperty", rdf.OWL + "TransitiveProperty",
	rdf.OWL + "SymmetricProperty", rdf.OWL + "AsymmetricProperty", rdf.OWL + "ReflexiveProperty", rdf.OWL + "IrreflexiveProperty",
}

// addDeclarations says that each class and each property is one, whether or not a file declares it.
// It reports whether the pattern asks for that.
func (s *Schema) addDeclarations(found *matches) bool {
	arity, asks := map[string]int{rdf.OWL + "Class": 1, rdf.RDFS + "Class": 1, rdf.RDF + "Property": 2}[found.pattern.Object.Text]
	declared := s.Predicates
	if s.W3C {
		declared = s.Ontology.Theory.Declared
	}
	if asks {
		for _, name := range namesOf(declared, arity) {
			found.add(rdf.Triple{Subject: name, Predicate: found.pattern.Predicate, Object: found.pattern.Object})
		}
	}
	return asks
}

// namesOf returns the classes or the properties among predicates.
func namesOf(predicates []logic.Predicate, arity int) []logic.Term {
	var names []logic.Term
	for _, p := range predicates {
		if p.Arity == arity && p.Columns() == nil && p != equality.SameAs() {
			names = append(names, logic.Name(p.Name))
		}
	}
	return names
}

// classified returns the hierarchy that a predicate is read off. It is kept unless a query adds classes to it.
func (s *Schema) classified(ctx context.Context, predicate string, definitions *Definitions) (*hierarchy, error) {
	find, kept := s.classifyAll, &s.hierarchy
	if predicate == domain && slices.ContainsFunc(s.Ontology.Theory.Rules, looksAtValues) {
		find, kept = s.classifyDomains, &s.withDomains
	}
	if definitions != nil {
		return find(ctx, definitions)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var err error
	if *kept == nil {
		*kept, err = find(ctx, nil)
	}
	return *kept, err
}

func (s *Schema) classifyAll(ctx context.Context, definitions *Definitions) (*hierarchy, error) {
	if definitions == nil {
		return classify(ctx, s.Saturate, &logic.Theory{}, s.Predicates)
	}
	return classify(ctx, s.Saturate, definitions.Theory, slices.Concat(s.Predicates, definitions.classes))
}
