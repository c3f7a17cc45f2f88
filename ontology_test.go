package rewritesql_test

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

const firmTables = `
CREATE TABLE emp (id integer PRIMARY KEY, name text, unit text, boss integer, pay decimal(8, 2), likes text);
CREATE TABLE unit (code text PRIMARY KEY, parent text, title text);
CREATE TABLE extra (emp integer, property text, value text);
CREATE TABLE triple (s text, p text, o text);
INSERT INTO emp VALUES (1, 'Ann', 'r d', NULL, 10.50, 'e:emp/2'), (2, NULL, 'ops', 1, 20, NULL), (3, 'Cy', NULL, 2, NULL, 'e:unit/r%20d');
INSERT INTO unit VALUES ('r d', 'top', 'R&D'), ('ops', 'r d', 'Ops'), ('top', NULL, '<b>Top</b>');
INSERT INTO extra VALUES (1, 'nick', 'Annie'), (9, 'colour', 'red');
INSERT INTO triple VALUES ('e:a', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type', 'e:Emp'), ('e:a', 'e:in', 'e:b'), ('e:b', 'e:partOf', 'e:c');`

const firmAxioms = `
TransitiveObjectProperty(:partOf)
SubObjectPropertyOf(ObjectPropertyChain(:in :partOf) :in)
SubClassOf(:Emp ObjectSomeValuesFrom(:in ObjectSomeValuesFrom(:partOf :Firm)))
SubDataPropertyOf(:name :label)
SubDataPropertyOf(:nick :label)
`

const (
	mapEmployees = "mappingId emp\ntarget :emp/{id} a :Emp ; :name {name} ; :in :unit/{unit} ; :boss :emp/{boss} ; :pay {pay} .\nsource SELECT * FROM emp\n"
	mapUnits     = "mappingId unit\ntarget :unit/{code} :partOf :unit/{parent} ; :title {title}@en .\nsource SELECT * FROM unit\n"
	mapOddities  = "mappingId odd\ntarget :emp/{id} :likes <{likes}> ; :about {name}, :page/{id} ; :band :band/{pay} .\nsource SELECT * FROM emp\n"
	mapExtras    = "mappingId extra\ntarget :emp/{emp} :{property} {value} .\nsource SELECT * FROM extra\n"
	r2rmlPrefix  = "@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <e:> .\n"
)

func obdaOf(mappings ...string) string {
	return "[PrefixDeclaration]\n: e:\n[MappingDeclaration] @collection [[\n" + strings.Join(mappings, "\n") + "]]\n"
}

// firm is a database with firmTables.
type firm struct {
	*testing.T
	handle     *sql.DB
	isPostgres bool
}

func onEachFirm(t *testing.T, test func(firm)) {
	t.Helper()
	for _, driver := range []string{"sqlite3", "pgx"} {
		t.Run(driver, func(t *testing.T) {
			f, address := firm{T: t, isPostgres: driver == "pgx"}, filepath.Join(t.TempDir(), "firm.db")
			if f.isPostgres {
				address = testcontainers.Postgres(t)
			}
			var err error
			f.handle, err = sql.Open(driver, address)
			f.must(err)
			t.Cleanup(func() { f.handle.Close() })
			_, err = f.handle.ExecContext(t.Context(), firmTables)
			f.must(err)
			test(f)
		})
	}
}

func (f firm) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// reasoner is strict: whatever may be incomplete is an error.
func (f firm) reasoner(axioms, mapping string) *rewritesql.Reasoner {
	f.Helper()
	path := filepath.Join(f.TempDir(), "mapping")
	f.must(os.WriteFile(path, []byte(mapping), 0o600))
	rules, err := rewritesql.ParseRules("firm.ofn", "Prefix(:=<e:>) Ontology("+axioms+")")
	f.must(err)
	db, err := rewritesql.Wrap(f.handle)
	f.must(err)
	r, err := rewritesql.Prepare(f.Context(), rules, db, rewritesql.Options{Mappings: []string{path}})
	f.must(err)
	return r
}

func sparqlOf(text string) rewritesql.Query { return rewritesql.Text("PREFIX : <e:> " + text) }

func briefly(terms ...logic.Term) string {
	var texts []string
	for _, t := range terms {
		texts = append(texts, strings.TrimPrefix(t.Text, "e:"))
	}
	return strings.Join(texts, ",")
}

// expect takes pairs of a query and its sorted rows.
func (f firm) expect(r *rewritesql.Reasoner, cases [][2]string) {
	f.Helper()
	for _, c := range cases {
		answers, err := r.Query(f.Context(), sparqlOf(c[0]))
		if err != nil {
			f.Errorf("%s: %v", c[0], err)
			continue
		}
		var rows []string
		for row, err := range answers.Rows() {
			f.must(err)
			rows = append(rows, briefly(row...))
		}
		if slices.Sort(rows); strings.Join(rows, " ") != c[1] {
			f.Errorf("%s\n got %s\nwant %s", c[0], strings.Join(rows, " "), c[1])
		}
	}
}

func TestSPARQLOverMappedTables(t *testing.T) {
	onEachFirm(t, func(f firm) {
		f.expect(f.reasoner(firmAxioms, obdaOf(mapEmployees, mapUnits, mapOddities, mapExtras)), [][2]string{
			// A NULL drops only the triples that need it.
			{`SELECT * { ?e a :Emp OPTIONAL { ?e :name ?n } OPTIONAL { ?e :boss ?b } }`, "emp/1,Ann, emp/2,,emp/1 emp/3,Cy,emp/2"},
			// Chains lead through named individuals and unnamed ones.
			{`SELECT ?u { <e:emp/2> :in ?u }`, "unit/ops unit/r%20d unit/top"},
			{`SELECT ?e { ?e :in [ a :Firm ] }`, "emp/1 emp/2 emp/3"},
			{`SELECT ?f { ?f a :Firm }`, ""},
			// An IRI from a column joins the templates that can spell it.
			{`SELECT * { ?e :likes ?o . ?o a :Emp }`, "emp/1,emp/2"},
			{`SELECT ?t { [] :likes/:title ?t }`, "R&D"},
			// A key has one spelling.
			{`SELECT ?n { <e:emp/01> :name ?n }`, ""},
			{`SELECT ?e { ?e :band <e:band/10.5> }`, "emp/1"},
			{`SELECT ?e { ?e :band <e:band/10.50> }`, ""},
			// A pattern matches terms, and FILTER compares values.
			{`SELECT ?u { ?u :title "Ops" }`, ""},
			{`SELECT ?u { ?u :title "Ops"@en }`, "unit/ops"},
			{`SELECT ?e { ?e :pay 20 }`, ""},
			{`SELECT ?e { ?e :pay ?p FILTER(?p = +20) }`, "emp/2"},
			// Classes and properties may be variables, and may come from a column.
			{`SELECT ?p { <e:emp/1> ?p "Annie" }`, "label nick"},
			{`SELECT * { <e:emp/9> ?p ?o }`, "colour,red"},
			{`SELECT ?c { <e:emp/3> a ?c }`, "Emp"},
			// Listed IRIs go into the patterns.
			{`SELECT * { VALUES ?e { <e:emp/1> <e:emp/2> :nobody } ?e a :Emp OPTIONAL { ?e :name ?n } }`, "emp/1,Ann emp/2,"},
			{`SELECT * { ?u :partOf ?v FILTER(?u = <e:unit/r%20d>) }`, "unit/r%20d,unit/top"},
			{`SELECT * { ?e ?p ?o FILTER(?p IN (:pay, :colour)) }`, "emp/1,pay,10.5 emp/2,pay,20 emp/9,colour,red"},
			{`SELECT ?e { { ?e a :Emp OPTIONAL { ?e :boss ?b } } VALUES ?b { <e:emp/1> } }`, "emp/1 emp/2"},
		})
	})
}

func TestOnlyIndividualsAreThings(t *testing.T) {
	onEachFirm(t, func(f firm) {
		axioms := firmAxioms + `SubClassOf(owl:Thing :Any) DataPropertyAssertion(:motto :zoe "Onwards")`
		r := f.reasoner(axioms, obdaOf(mapEmployees, mapExtras, "mappingId page\ntarget :emp/{id} :about {name}, :page/{id} .\nsource SELECT * FROM emp WHERE id = 1\n"))
		const things = "emp/1 emp/2 emp/3 emp/9 page/1 unit/ops unit/r%20d zoe"
		f.expect(r, [][2]string{{`SELECT ?x { ?x a owl:Thing }`, things}, {`SELECT ?x { ?x a :Any }`, things}, {`SELECT ?x { ?x a ?c }`, things}})
		for fact, want := range map[string]error{`Any(<e:page/1>)`: nil, `Any(<e:zoe>)`: nil, `Any("Ann")`: rewritesql.ErrNotEntailed} {
			if _, err := r.Why(f.Context(), fact); !errors.Is(err, want) {
				f.Errorf("why %s: got %v, want %v", fact, err, want)
			}
		}
	})
}

func TestOntologyOverPlainColumns(t *testing.T) {
	onEachFirm(t, func(f firm) {
		f.expect(f.reasoner(firmAxioms+`Declaration(DataProperty(:label))`, `
			-- predicate: Emp
			SELECT id FROM emp;
			-- predicate: <e:in>
			SELECT id, unit FROM emp;
			-- predicate: partOf
			SELECT code, parent FROM unit;
			-- predicate: <e:{property}>
			SELECT emp, property, value FROM extra WHERE emp = 1;`), [][2]string{
			{`SELECT ?u { 2 :in ?u }`, "ops r d top"},
			{`SELECT * { ?e :in "top" ; :label ?l }`, "1,Annie"},
			{`SELECT ?x { ?x a owl:Thing }`, "1 2 3 ops r d top"},
		})
	})
}

func TestQuadsOfR2RML(t *testing.T) {
	for name, c := range map[string]struct{ axioms, mapping, want string }{
		"a parent's row, in a named graph": {`SubObjectPropertyOf(:in :near)`, `
			:e rr:logicalTable [ rr:tableName "emp" ] ; rr:subjectMap [ rr:template "e:emp/{id}" ; rr:graph :staff ] ;
				rr:predicateObjectMap [ rr:predicate :in ; rr:objectMap [ rr:parentTriplesMap :u ; rr:joinCondition [ rr:child "unit" ; rr:parent "code" ] ] ] .
			:u rr:logicalTable [ rr:tableName "unit" ] ; rr:subjectMap [ rr:template "e:{title}" ] .`,
			"in,emp/1,R%26D,staff in,emp/2,Ops,staff near,emp/1,R%26D, near,emp/2,Ops,"},
		"a table of triples": {firmAxioms + `SubClassOf(:Emp :Person)`, `
			:t rr:logicalTable [ rr:tableName "triple" ] ; rr:subjectMap [ rr:column "s" ] ;
				rr:predicateObjectMap [ rr:predicateMap [ rr:column "p" ] ; rr:objectMap [ rr:column "o" ; rr:termType rr:IRI ] ] .`,
			"Emp,a, Person,a, in,a,b, in,a,c, partOf,b,c,"},
	} {
		t.Run(name, func(t *testing.T) {
			onEachFirm(t, func(f firm) {
				var quads []string
				for q, err := range f.reasoner(c.axioms, r2rmlPrefix+c.mapping).Quads(f.Context()) {
					f.must(err)
					quads = append(quads, briefly(slices.Concat([]logic.Term{logic.Name(q.Predicate.Name)}, q.Args, []logic.Term{q.Graph})...))
				}
				if slices.Sort(quads); strings.Join(quads, " ") != c.want {
					f.Errorf("got %s\nwant %s", quads, c.want)
				}
			})
		})
	}
}

func TestIRIsFindTheirRowsByIndex(t *testing.T) {
	onEachFirm(t, func(f firm) {
		explain, byKey := "EXPLAIN QUERY PLAN ", "INTEGER PRIMARY KEY (rowid=?)"
		if f.isPostgres {
			explain, byKey = "EXPLAIN ", "Index Cond: (id = 3)"
			_, err := f.handle.ExecContext(f.Context(), "INSERT INTO emp (id, name, boss) SELECT i, i, i / 2 FROM generate_series(10, 5000) AS i; ANALYZE")
			f.must(err)
		}
		r := f.reasoner(firmAxioms, r2rmlPrefix+`:e rr:logicalTable [ rr:tableName "emp" ] ; rr:subjectMap [ rr:template "e:emp/{id}" ] ; rr:predicateObjectMap
			[ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ], [ rr:predicate :boss ; rr:objectMap [ rr:template "e:emp/{boss}" ] ] .`)
		for query, wholeTable := range map[string]bool{
			`SELECT ?n { <e:emp/3> :boss/:label ?n }`:                                              false,
			`SELECT * { ?e :boss ?b . ?b :label ?n FILTER(?e = <e:emp/3>) }`:                       false,
			`SELECT * { VALUES ?e { <e:emp/2> <e:emp/3> } ?e :boss ?b OPTIONAL { ?e :label ?n } }`: false,
			`SELECT * { ?e :label ?n }`:                                                            true,
		} {
			text, err := r.QuerySQL(f.Context(), sparqlOf(query))
			f.must(err)
			if plan := f.plan(explain + text); strings.Contains(plan, byKey) == wholeTable || strings.Contains(plan, "Seq Scan on emp") && !wholeTable {
				f.Errorf("%s: should read the whole table: %t\n%s", query, wholeTable, plan)
			}
		}
	})
}

func (f firm) plan(explain string, args ...any) (plan string) {
	rows, err := f.handle.QueryContext(f.Context(), explain, args...)
	f.must(err)
	defer rows.Close()
	for rows.Next() {
		var line, skipped string
		if f.isPostgres {
			f.must(rows.Scan(&line))
		} else {
			f.must(rows.Scan(&skipped, &skipped, &skipped, &line))
		}
		plan += line + "\n"
	}
	f.must(rows.Err())
	return plan
}

func TestWhatAnOntologyCannotAnswerIsSaid(t *testing.T) {
	onEachFirm(t, func(f firm) {
		const endless = "SubClassOf(:Firm ObjectSomeValuesFrom(:partOf :Firm))"
		r := f.reasoner(firmAxioms+endless, obdaOf(mapEmployees))
		for query, want := range map[string]string{
			`SELECT * { ?e :pay "ten"^^xsd:decimal }`: `"ten" is not a valid xsd:decimal`,
			`SELECT ?p { <e:emp/3> ?p [ a :Firm ] }`:  "unnamed individuals",
		} {
			if _, err := r.Query(f.Context(), sparqlOf(query)); err == nil || !strings.Contains(err.Error(), want) {
				f.Errorf("%s: got %v, want %s", query, err, want)
			}
		}
		err := f.reasoner(`SubClassOf(owl:Thing ObjectMaxCardinality(2 :boss))`, obdaOf(mapEmployees)).Ready(f.Context())
		if _, ok := errors.AsType[*rewritesql.IncompleteError](err); !ok {
			f.Errorf("a strict server is ready despite counting: %v", err)
		}
	})
}

func TestCheckAndWhyCiteAxioms(t *testing.T) {
	onEachFirm(t, func(f firm) {
		found, err := f.reasoner(firmAxioms, obdaOf(mapEmployees, mapUnits)).Why(f.Context(), `in(<e:emp/1>, <e:unit/top>)`)
		f.must(err)
		var text strings.Builder
		f.must(found.WriteText(&text))
		report, err := f.reasoner(`ObjectPropertyRange(:boss :Chief) DisjointClasses(:Chief :Emp)`, obdaOf(mapEmployees)).Check(f.Context())
		if _, ok := errors.AsType[*rewritesql.InconsistentError](err); !ok {
			f.Fatalf("got %v, want a contradiction", err)
		}
		for _, want := range []string{"Chain(in partOf)", "firm.ofn:3", "the mapping at", "DisjointClasses(Chief Emp)", "e:emp/1"} {
			if all := text.String() + report.String(); !strings.Contains(all, want) {
				f.Errorf("no %s in\n%s", want, all)
			}
		}
	})
}

func TestServeAnswersManyClientsAtOnce(t *testing.T) {
	onEachFirm(t, func(f firm) {
		r := f.reasoner(firmAxioms, obdaOf(mapEmployees, mapUnits, mapExtras))
		ctx, stop := context.WithCancel(f.Context())
		defer stop()
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
		f.must(err)
		served := make(chan error, 1)
		go func() { served <- r.Serve(ctx, listener, rewritesql.ServeOptions{MaxConcurrent: 16}) }()

		var clients sync.WaitGroup
		for _, c := range slices.Repeat([][2]string{
			{`SELECT ?u { <e:emp/1> :in ?u } ORDER BY ?u`, "?u\n<e:unit/r%20d>\n<e:unit/top>\n"},
			{`SELECT (COUNT(DISTINCT ?e) AS ?n) { ?e :in [ a :Firm ] }`, "3"},
			{`SELECT * { <e:emp/9> ?p ?o }`, "<e:colour>\t\"red\"\n"},
			{`SELECT ?c { [] :colour ?c }`, "\"red\"\n"},
			{`DELETE WHERE { ?s ?p ?o }`, "not supported"},
		}, 3) {
			clients.Go(func() {
				body, err := fetchTSV(ctx, "http://"+listener.Addr().String()+"/sparql?query="+url.QueryEscape("PREFIX : <e:> "+c[0]))
				if err != nil || !strings.Contains(body, c[1]) {
					f.Errorf("%s: got %q, %v; want %q", c[0], body, err, c[1])
				}
			})
		}
		clients.Wait()
		stop()
		f.must(<-served)
	})
}

func fetchTSV(ctx context.Context, address string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return "", err
	}
	request.Header.Set("Accept", "text/tab-separated-values")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}
