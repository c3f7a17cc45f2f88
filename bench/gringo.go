package main

import (
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

func isInstalled(program string) bool {
	_, err := exec.LookPath(program)
	if err != nil {
		fmt.Printf("  %s: skipped, as it is not installed\n", program)
	}
	return err == nil
}

// printBaseline times a baseline once, and prints it beside one of our own times. It stops one that takes
// longer than the patience, as gringo may then have filled the memory.
func printBaseline(times timings, name, ours, program string, args ...string) {
	ctx, cancel := context.WithTimeout(context.Background(), *patience)
	defer cancel()
	cmd, start := exec.CommandContext(ctx, program, args...), time.Now()
	err := cmd.Run()
	const allModelsFound = 30 // clingo's way to say that it is done
	if ctx.Err() != nil {
		name += ": stopped unfinished at"
	} else if cmd.ProcessState.ExitCode() != allModelsFound {
		check(err)
	}
	times.add(name, time.Since(start).Seconds())
	times.print(name, ours)
}

// answerSetProgram is rules and facts in the language of gringo and clingo.
type answerSetProgram struct {
	strings.Builder
	names map[string]string
}

// rewritingOf starts a program with our own rewriting of the rules.
func rewritingOf(paths ...string) *answerSetProgram {
	return programOf(must(must(rewritesql.ReadRules(paths...)).Rewrite(context.Background(), rewritesql.Options{})))
}

// programOf starts a program with rules that invent no value.
func programOf(rules []*logic.Rule) *answerSetProgram {
	p := &answerSetProgram{names: map[string]string{}}
	atoms := func(atoms []logic.Atom) string {
		var texts []string
		for _, a := range atoms {
			var args []string
			for _, t := range a.Args {
				if t.IsVar() {
					args = append(args, t.String())
				} else {
					args = append(args, strconv.Quote(t.Text))
				}
			}
			texts = append(texts, p.name(a.Predicate.Name)+"("+strings.Join(args, ",")+")")
		}
		return strings.Join(texts, ", ")
	}
	for _, r := range rules {
		var head []string
		for _, alternative := range r.Head {
			head = append(head, atoms(alternative))
		}
		fmt.Fprintf(p, "%s :- %s.\n", strings.Join(head, " | "), atoms(r.Body))
	}
	return p
}

func (p *answerSetProgram) name(predicate string) string {
	if p.names[predicate] == "" {
		p.names[predicate] = fmt.Sprint("p", len(p.names))
	}
	return p.names[predicate]
}

func (p *answerSetProgram) addFact(predicate string, values ...string) {
	fmt.Fprintf(p, "%s(%s).\n", p.name(predicate), strings.Join(lists.Map(values, strconv.Quote), ","))
}

// addTables adds the rows of a folder's CSV files, each as facts of the predicate of its name.
func (p *answerSetProgram) addTables(folder string) *answerSetProgram {
	for _, path := range glob(folder, "*.csv") {
		for _, row := range rowsOf(path) {
			p.addFact(tableOf(path), row...)
		}
	}
	return p
}

func (p *answerSetProgram) save() string { return write("program.lp", p.String()) }
