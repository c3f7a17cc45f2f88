// Command bench measures rewrite-sql, as a whole process, beside baselines from the same run.
//
//	go run ./bench [-postgres URL] [-runs N] [-copies N] BENCHMARK [FOLDER...]
//
// docs/performance.md says what each benchmark does, and what its folder must hold.
package main

import (
	"flag"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

var (
	server   = flag.String("postgres", "", "the URL of a PostgreSQL server on which databases may be made and dropped")
	runs     = flag.Int("runs", 3, "how often to repeat each measurement; the median counts")
	copies   = flag.Int("copies", 20, "how many universities to make of LUBM's one")
	engines  = flag.String("engines", "postgres,sqlite", "the engines to measure")
	patience = flag.Duration("patience", 2*time.Minute, "how long gringo, clingo or GSat may take")
	only     = flag.String("only", "", "the workloads, or the rules of language, to measure, with commas between them; the default is all")

	scratch, product string
)

// benchmark is a measurement, with the folders that it takes. Those in brackets may be left out.
type benchmark struct {
	name    string
	folders []string
	run     func(folders []string)
}

var benchmarks = []benchmark{
	{"rewrite", []string{"ISG"}, rewrite},
	{"large", []string{"LARGE"}, large},
	{"definitions", nil, definitions},
	{"materialize", []string{"LUBM"}, materialize},
	{"owl", []string{"LUBM", "OWL"}, owl},
	{"ontology", []string{"LARGE"}, geneOntology},
	{"workloads", []string{"FOLDER", "[LARGER]"}, workloads},
	{"chain", nil, chain},
	{"language", nil, language},
	{"doctors", []string{"DOCTORS"}, doctors},
	{"names", nil, names},
	{"disjunction", []string{"LUBM"}, disjunction},
	{"queries", []string{"LUBM"}, queries},
	{"sparql", []string{"LUBM", "OWL"}, sparql},
	{"incremental", []string{"LUBM"}, incremental},
	{"deleted-edge", []string{"FOLDER"}, deletedEdge},
	{"annotations", []string{"LARGE"}, annotationChanges},
	{"writer", nil, writer},
	{"citus", []string{"LUBM", "LARGE"}, citus},
}

func (b benchmark) String() string { return strings.Join(append([]string{b.name}, b.folders...), " ") }

func (b benchmark) takes(folders int) bool {
	optional := strings.Count(b.String(), "[")
	return len(b.folders)-optional <= folders && folders <= len(b.folders)
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	chosen := slices.IndexFunc(benchmarks, func(b benchmark) bool { return b.name == flag.Arg(0) && b.takes(flag.NArg()-1) })
	if chosen < 0 {
		log.Fatal("usage: bench [flags] BENCHMARK, which is one of:\n  ", strings.Join(lists.Map(benchmarks, benchmark.String), "\n  "))
	}
	scratch = must(os.MkdirTemp("", "rewrite-sql-bench"))
	defer os.RemoveAll(scratch)
	product = filepath.Join(scratch, "rewrite-sql")
	process("go", "build", "-o", product, "github.com/rewritesql/rewrite-sql/cmd/rewrite-sql")
	benchmarks[chosen].run(flag.Args()[1:])
}

func isChosen(name string) bool {
	return *only == "" || slices.Contains(strings.Split(*only, ","), name)
}

// check panics, so that scratch files and databases are removed on the way out.
func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
