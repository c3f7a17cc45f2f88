"""Asks the endpoint at the given address through RDFLib and SPARQLWrapper."""
import sys
from decimal import Decimal

import SPARQLWrapper as wrapper
from rdflib import RDF, RDFS, Graph, Literal, Namespace, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore

address = sys.argv[1]
FLEET, BOAT = Namespace("http://example.org/fleet#"), Namespace("http://example.org/boats/")
SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
AWKWARD = Literal("<img src=x onerror=\"document.title='run'\"> & é")


def expect(got, want):
    assert got == want, f"got {got!r}, want {want!r}"


# RDFLib takes the endpoint for a graph, and writes the queries itself.
for method, form in ("GET", "xml"), ("POST", "json"), ("POST_FORM", "xml"):
    graph = Graph(SPARQLStore(address, method=method, returnFormat=form, context_aware=False))
    expect(set(graph.subjects(RDF.type, FLEET.Vessel)), {BOAT["1"], BOAT["2"]})
    expect(graph.value(BOAT["2"], FLEET.name), AWKWARD)
    expect(graph.value(BOAT["1"], FLEET.length).toPython(), Decimal("7.5"))
    expect(graph.value(FLEET.Vessel, RDFS.label), Literal("vessel", lang="en"))
    expect(((BOAT["1"], RDF.type, FLEET.Boat) in graph, (BOAT["1"], RDF.type, FLEET.Sailor) in graph), (True, False))
    expect(graph.query("ASK { ?x a :Sailor }", initNs={"": FLEET}).askAnswer, True)
expect(len(graph.query("CONSTRUCT WHERE { ?x a :Sailor }", initNs={"": FLEET}).graph), 2)

service = Graph().parse(address)
expect(service.value(service.value(None, RDF.type, SD.Service), SD.endpoint), URIRef(address))

client = wrapper.SPARQLWrapper(address)
client.setQuery(f"CONSTRUCT {{ ?b <{RDFS.label}> ?n }} WHERE {{ ?b <{FLEET.name}> ?n }}")
client.setReturnFormat(wrapper.TURTLE)
expect(set(Graph().parse(data=client.queryAndConvert(), format="turtle")), {
    (BOAT["1"], RDFS.label, Literal("Tern")), (BOAT["2"], RDFS.label, AWKWARD)})

client.setQuery(f"SELECT ?n {{ ?b <{FLEET.name}> ?n }}")
client.setReturnFormat(wrapper.JSON)
expect(len(client.queryAndConvert()["results"]["bindings"]), 2)
client.addDefaultGraph("http://example.org/elsewhere")
expect(client.queryAndConvert()["results"]["bindings"], [])

client.setQuery("SELECT {")
try:
    client.query()
    sys.exit("a bad query was answered")
except wrapper.SPARQLExceptions.QueryBadFormed:
    pass
