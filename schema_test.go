package rewritesql_test

import (
	"errors"
	"strings"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

const firmSchema = `<e:firm> Annotation(rdfs:comment "a firm")
Declaration(Class(:Unused)) Declaration(DataProperty(:name)) Declaration(ObjectProperty(:in))
AnnotationAssertion(rdfs:label :Emp "employee"@en) AnnotationAssertion(rdfs:label <e:emp/1> "the first") AnnotationAssertion(:source :in "HR")
SubClassOf(:Emp ObjectSomeValuesFrom(:in :Unit))
EquivalentClasses(:Member ObjectSomeValuesFrom(:in owl:Thing))
SubClassOf(:Temp ObjectUnionOf(:Emp :Guest)) SubClassOf(:Guest :Member)
DisjointClasses(:Emp :Unit) SubClassOf(:Odd :Emp) SubClassOf(:Odd :Unit)
SubObjectPropertyOf(:heads :in) InverseObjectProperties(:in :has) InverseObjectProperties(:has :within)
ObjectPropertyDomain(:has :Unit) SubDataPropertyOf(:nick :name) DataPropertyRange(:name xsd:string)
SubClassOf(:Local ObjectHasValue(:at :here)) ClassAssertion(:Town :here) SubClassOf(ObjectSomeValuesFrom(:at :Town) :Urban)
Declaration(DataProperty(:age)) DataPropertyRange(:age xsd:integer) SubClassOf(:Forty DataHasValue(:age "40"^^xsd:int))
SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive "18"^^xsd:integer)) :Adult)
`

func TestQuestionsAboutTheOntology(t *testing.T) {
	const named = " FILTER isIRI(?c) }"
	onEachFirm(t, func(f firm) {
		f.expect(f.reasoner(firmSchema, obdaOf(mapEmployees)), [][2]string{
			{"SELECT * { ?x rdfs:label ?l }", "Emp,employee emp/1,the first"},
			{"SELECT ?l { <e:emp/2> a ?c . ?c rdfs:label ?l }", "employee"},
			{"SELECT ?s ?c { ?p :source ?s . ?o a owl:Ontology ; rdfs:comment ?c }", "HR,a firm"},
			{"SELECT ?p { ?p a owl:DatatypeProperty }", "age name"},
			{"SELECT ?c { ?c a owl:Class FILTER (STRSTARTS(STR(?c), 'e:U')) }", "Unit Unused Urban"},
			// By an existential, by cases, and as a class that can have no member.
			{"SELECT ?c { ?c rdfs:subClassOf :Member }", "Emp Guest Member Odd Temp"},
			{"SELECT ?c { ?c rdfs:subClassOf owl:Nothing }", "Odd"},
			{"SELECT ?c { :Local rdfs:subClassOf ?c" + named, "Local Urban"},
			{"SELECT ?c { :Forty rdfs:subClassOf ?c" + named, "Adult Forty"},
			{"SELECT ?p ?c { :Emp rdfs:subClassOf [ owl:onProperty ?p ; owl:someValuesFrom ?c ]" + named,
				"in,Unit in,http://www.w3.org/2002/07/owl#Thing"},
			{"SELECT ?p { :heads rdfs:subPropertyOf ?p }", "heads in within"},
			{"SELECT ?p { :in owl:equivalentProperty ?p }", "in within"},
			{"SELECT ?p { :has owl:inverseOf ?p }", "in within"},
			{"SELECT ?d ?r { :heads rdfs:domain ?d ; rdfs:range ?r }", "Member,Unit"},
			{"SELECT ?r { :nick rdfs:range ?r }", "http://www.w3.org/2001/XMLSchema#string"},
			{"SELECT ?p { ?p a owl:TransitiveProperty }", ""},
			// Class expressions.
			{"SELECT ?x { ?x a [ a owl:Restriction ; owl:onProperty :in ; owl:someValuesFrom :Unit ] }", "emp/1 emp/2 emp/3"},
			{"SELECT ?x { ?x a [ owl:intersectionOf ([ owl:complementOf :Unit ] [ owl:onProperty :name ; owl:hasValue 'Cy' ]) ] }", "emp/3"},
			{"SELECT ?c { ?c rdfs:subClassOf [ owl:unionOf (:Emp :Guest) ]" + named, "Emp Guest Odd Temp"},
			{"SELECT ?c { [ owl:onProperty :heads ; owl:someValuesFrom :Town ] rdfs:subClassOf ?c" + named, "Member"},
			{"DESCRIBE :Unused", "Unused,http://www.w3.org/1999/02/22-rdf-syntax-ns#type,http://www.w3.org/2002/07/owl#Class"},
			// A variable property or class ranges over the data alone.
			{"SELECT ?p { :Emp ?p ?o }", ""},
			{"SELECT ?c { :Emp a ?c }", ""},
			{"SELECT ?s { ?s ?p ?l . ?s rdfs:label ?l }", "emp/1"},
		})
	})
}

func TestDomainsFollowFromDataRanges(t *testing.T) {
	const ontology = `SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive 18)) :Adult)
		DataPropertyRange(:age xsd:integer) DataPropertyDomain(:age :Person) SubDataPropertyOf(:votingAge :age)
		DataPropertyRange(:votingAge DatatypeRestriction(xsd:integer xsd:minInclusive 21))
		DataPropertyRange(:paid xsd:boolean) SubClassOf(DataHasValue(:paid "true"^^xsd:boolean) :Billed)
		SubClassOf(DataHasValue(:paid "false"^^xsd:boolean) :Billed)`
	onEachFirm(t, func(f firm) {
		f.expect(f.reasoner(ontology, obdaOf(mapEmployees)), [][2]string{
			{"SELECT ?p ?c { ?p rdfs:domain ?c }", "age,Person paid,Billed votingAge,Adult votingAge,Person"},
			{"SELECT ?p { ?p rdfs:domain [ owl:intersectionOf (:Adult :Person) ] }", "votingAge"},
			{"SELECT ?c { ?c rdfs:subClassOf :Adult FILTER isIRI(?c) }", "Adult"},
		})
	})
}

func TestTheHierarchySaysWhatItLeavesOut(t *testing.T) {
	onEachFirm(t, func(f firm) {
		for _, axiom := range []string{
			"SubClassOf(ObjectMinCardinality(2 :owns) :Rich)",
			`SubClassOf(:Old DataHasValue(:age 80)) DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:a))
				BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> Variable(:a) 17)) Head(ClassAtom(:Adult Variable(:x))))`,
		} {
			r := f.reasoner(axiom+` AnnotationAssertion(rdfs:label :Emp "employee") SubClassOf(:Emp :Person)`, obdaOf(mapEmployees))
			f.expect(r, [][2]string{{"SELECT ?l { :Emp rdfs:label ?l }", "employee"}})
			_, err := r.Query(f.Context(), sparqlOf("SELECT * { ?c rdfs:subClassOf ?d }"))
			if _, isIncomplete := errors.AsType[*rewritesql.IncompleteError](err); !isIncomplete {
				f.Errorf("%s: got %v", axiom, err)
			}
			if _, err := r.Why(f.Context(), `<http://www.w3.org/2000/01/rdf-schema#label>(<e:Emp>, "employee")`); err == nil || !strings.Contains(err.Error(), "is about the ontology") {
				f.Errorf("a proof of a label: %v", err)
			}
		}
	})
}
