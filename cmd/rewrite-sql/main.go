// Command rewrite-sql lets a PostgreSQL or SQLite database answer with what its data implies.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	rewritesql "github.com/rewritesql/rewrite-sql"
)

// The exit codes.
const (
	exitDone = iota
	exitFailed
	exitUsage
	exitInconsistent
	exitIncomplete
)

// version is set for a release, with -ldflags "-X main.version=…".
var version string

func main() { os.Exit(run()) }

func run() int {
	collectSeldom()
	a := &app{}
	a.out = bufio.NewWriterSize(stdout{&a.log}, 1<<16)
	cmd, err := a.root().ExecuteC()
	a.log.clear()
	// What is still buffered after a failure is no result, unless it is the report of one.
	if err == nil || a.reported {
		err = errors.Join(err, a.out.Flush())
	}
	if err == nil {
		return exitDone
	}
	code := exitCode(err)
	if !a.started {
		code = exitUsage
	}
	a.log.print(levelError, err.Error())
	if code == exitUsage {
		fmt.Fprintf(os.Stderr, "See '%s --help'.\n", cmd.CommandPath())
	}
	return code
}

// usageError is a command line that means nothing.
type usageError struct{ error }

func usage(message string) error { return usageError{errors.New(message)} }

func exitCode(err error) int {
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	if _, ok := errors.AsType[*rewritesql.InconsistentError](err); ok {
		return exitInconsistent
	}
	if isIncomplete(err) {
		return exitIncomplete
	}
	return exitFailed
}

// app is one run of the command.
type app struct {
	flags
	out *bufio.Writer
	log logger
	// started is set once the command line is understood, and reported once the output describes a failure.
	started, reported bool
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "rewrite-sql",
		Short: "Lets a PostgreSQL or SQLite database answer with what its data implies",
		Long: `rewrite-sql turns existential rules or an OWL ontology into SQL that runs against the tables you have.

RULES are files of DLGP, ChaseBench dependencies or OWL. A predicate reads the table or view of
its name, unless a mapping says otherwise. Your tables are only read, unless you ask for --triggers.

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 inconsistent data, 4 incomplete under --strict.`,
		Example:       `  rewrite-sql query rules.dlgp --db company.db --query '?(X) :- employee(X).'`,
		Version:       versionOf(),
		SilenceUsage:  true,
		SilenceErrors: true,
		RunE:          func(*cobra.Command, []string) error { return errors.New("a command is needed") },
	}
	a.addShared(root)
	root.AddCommand(a.rewriteCommand(), a.factsCommand(), a.queryCommand(), a.sqlCommand(), a.viewsCommand(), a.materializeCommand(),
		a.checkCommand(), a.whyCommand(), a.explainCommand(), a.loadCommand(), a.statusCommand(), a.dropCommand(), a.serveCommand())
	return root
}

func versionOf() string {
	if build, ok := debug.ReadBuildInfo(); ok && version == "" {
		return build.Main.Version
	}
	return version
}

// action returns a command's body, under a context that ends at --timeout or on a signal.
func (a *app) action(do func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := a.validate(cmd); err != nil {
			return err
		}
		a.started = true
		a.log = newLogger(a.logFormat)
		if a.options.Only != nil && len(a.options.Only) == 0 { // most likely a variable that is not set
			a.log.print(levelWarning, "--only is empty, so no predicate is computed")
		}
		ctx, finish := a.untilStopped(cmd)
		defer finish()
		return do(ctx, args)
	}
}

func isIncomplete(err error) bool {
	_, is := errors.AsType[*rewritesql.IncompleteError](err)
	return is
}
