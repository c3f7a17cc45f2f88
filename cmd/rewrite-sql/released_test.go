package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var renew = flag.Bool("renew", false, "record today's commands and flags as the released ones, if they keep the last")

// TestReleasedCommands expects every command, alias, flag, default and choice of the last release.
// What they do is tested by testdata/both/released.txtar.
func TestReleasedCommands(t *testing.T) {
	const baseline = "testdata/released.txt"
	released, err := os.ReadFile(baseline)
	if err != nil {
		t.Fatal(err)
	}
	root := (&app{}).root()
	root.InitDefaultHelpCmd()
	root.InitDefaultHelpFlag()
	root.InitDefaultVersionFlag()
	root.InitDefaultCompletionCmd()
	current := commandFeatures(root)
	for line := range strings.Lines(string(released)) {
		if line = strings.TrimSpace(line); !slices.Contains(current, line) {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
	if *renew && !t.Failed() {
		if err := os.WriteFile(baseline, []byte(strings.Join(current, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// commandFeatures has a line for each thing that a caller can rely on, so that an addition changes no line.
func commandFeatures(cmd *cobra.Command) []string {
	path := cmd.CommandPath()
	lines := []string{path}
	for _, alias := range cmd.Aliases {
		lines = append(lines, path+", also spelled "+alias)
	}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		owner := path
		shared := !slices.ContainsFunc(cmd.Commands(), func(sub *cobra.Command) bool { return sub.Flag(f.Name) != f })
		if cmd.HasSubCommands() && shared {
			owner += " [COMMAND]"
		}
		lines = append(lines, flagFeatures(owner+" --"+f.Name, f)...)
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandFeatures(sub)...)
	}
	return lines
}

func flagFeatures(name string, f *pflag.Flag) []string {
	value := f.DefValue
	if length, err := time.ParseDuration(value); err == nil && f.Value.Type() == "duration" {
		value = length.String() // 0 and 0s are one default
	}
	lines := []string{fmt.Sprintf("%s %s, default %q", name, f.Value.Type(), value)}
	if choices := strings.Split(f.Value.Type(), "|"); len(choices) > 1 {
		lines = []string{fmt.Sprintf("%s choice, default %q", name, value)}
		for _, choice := range choices {
			lines = append(lines, name+"="+choice)
		}
	}
	if f.NoOptDefVal != "" {
		lines[0] += ", alone " + f.NoOptDefVal
	}
	if f.Shorthand != "" {
		lines = append(lines, name+", also spelled -"+f.Shorthand)
	}
	return lines
}
