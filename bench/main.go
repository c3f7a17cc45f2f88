// Command bench measures rewrite-sql, as a whole process, beside baselines from the same run.
//
//	go run ./bench [-postgres URL] [-runs N] [-copies N] BENCHMARK [FOLDER...]
//
// docs/performance.md says what each benchmark does, and what its folder must hold.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

var (
	server   = flag.String("postgres", "", "the URL of a PostgreSQL server on which databases may be made and dropped")
	runs     = flag.Int("runs", 3, "how often to repeat each measurement; the median counts")
	copies   = flag.Int("copies", 20, "how many universities to make of LUBM's one")
	engines  = flag.String("engines", "postgres,sqlite", "the engines to measure")
	patience = flag.Duration("patience", 2*time.Minute, "how long gringo or clingo may take")

	scratch, product string
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	benchmarks := map[string]struct {
		// folders lists the numbers of folders that it may be given.
		folders []int
		run     func(folders []string)
	}{
		"rewrite": {[]int{1}, rewrite}, "large": {[]int{1}, large}, "queries": {[]int{1}, queries},
		"materialize": {[]int{1}, materialize}, "chain": {[]int{0}, chain}, "ontology": {[]int{1}, geneOntology},
		"disjunction": {[]int{1}, disjunction}, "owl": {[]int{2}, owl}, "sparql": {[]int{2}, sparql}, "citus": {[]int{2}, citus},
		"workloads": {[]int{1, 2}, workloads}, "incremental": {[]int{1}, incremental}, "deleted-edge": {[]int{1}, deletedEdge},
		"annotations": {[]int{1}, annotationChanges}, "writer": {[]int{0}, writer}, "language": {[]int{0}, language},
		"doctors": {[]int{1}, doctors}, "names": {[]int{0}, names}, "definitions": {[]int{0}, definitions},
	}
	chosen, ok := benchmarks[flag.Arg(0)]
	if !ok || !slices.Contains(chosen.folders, flag.NArg()-1) {
		log.Fatal("usage: bench [flags] rewrite ISG | large LARGE | queries LUBM | materialize LUBM | chain | ontology LARGE | " +
			"disjunction LUBM | owl LUBM OWL | sparql LUBM OWL | citus LUBM LARGE | workloads FOLDER [LARGER] | " +
			"incremental LUBM | deleted-edge FOLDER | annotations LARGE | writer | doctors DOCTORS | names | definitions | language")
	}
	scratch = must(os.MkdirTemp("", "rewrite-sql-bench"))
	defer os.RemoveAll(scratch)
	product = filepath.Join(scratch, "rewrite-sql")
	process("go", "build", "-o", product, "github.com/rewritesql/rewrite-sql/cmd/rewrite-sql")
	chosen.run(flag.Args()[1:])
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

func write(name, text string) string {
	path := filepath.Join(scratch, name)
	check(os.MkdirAll(filepath.Dir(path), 0o755))
	check(os.WriteFile(path, []byte(text), 0o644))
	return path
}

func read(path ...string) string { return string(must(os.ReadFile(filepath.Join(path...)))) }

// outcome is what one process did.
type outcome struct {
	seconds, megabytes float64
	output             string
}

func (o outcome) lines() int { return strings.Count(o.output, "\n") }

// process runs a program with its output going to a file, as that costs the least.
func process(program string, args ...string) outcome {
	cmd, complaints := exec.Command(program, args...), &strings.Builder{}
	output := must(os.Create(filepath.Join(scratch, "output")))
	defer output.Close()
	cmd.Stdout, cmd.Stderr = output, complaints
	start := time.Now()
	check(cmd.Start())
	done, peak := make(chan struct{}), make(chan float64)
	go func() { peak <- peakMemory(cmd.Process.Pid, done) }()
	err := cmd.Wait()
	seconds := time.Since(start).Seconds()
	if close(done); err != nil {
		log.Panicf("%s: %v\n%s", cmd, err, complaints)
	}
	return outcome{seconds, <-peak, read(output.Name())}
}

// peakMemory watches a process on Linux, and returns megabytes. Its rusage would include our own peak.
func peakMemory(pid int, done <-chan struct{}) float64 {
	kilobytes := 0.0
	for {
		select {
		case <-done:
			return kilobytes / 1024
		case <-time.After(20 * time.Millisecond):
		}
		status, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/status")) // it may have just ended
		if _, rest, ok := strings.Cut(string(status), "VmHWM:"); ok {
			must(fmt.Sscan(rest, &kilobytes))
		}
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// repeated returns the run with the median time.
func repeated(run func() outcome) outcome {
	outcomes := make([]outcome, *runs)
	for i := range outcomes {
		outcomes[i] = run()
	}
	return slices.SortedFunc(slices.Values(outcomes), func(a, b outcome) int { return int((a.seconds - b.seconds) * 1e6) })[*runs/2]
}

// ratios collects times that were taken side by side.
type ratios map[string][]float64

func (r ratios) add(name string, seconds float64) { r[name] = append(r[name], seconds) }

// print shows the median of a time, and of its ratios to a baseline in the same repetition.
func (r ratios) print(name, baseline string) {
	line := fmt.Sprintf("  %-34s %7.2f s", name, median(r[name]))
	if baseline != "" {
		var each []float64
		for i, seconds := range r[name] {
			each = append(each, seconds/r[baseline][i%len(r[baseline])])
		}
		line += fmt.Sprintf("  %5.2f × %s", median(each), baseline)
	}
	fmt.Println(line)
}
