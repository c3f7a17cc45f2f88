// Command apicheck fails if a Go program written against the last release could stop compiling, or
// if sqlgen or dbadapter has a new name that such a program could use.
// Run it in the module's root. With -renew, it records today's API as the released one.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"
)

const baseline = "internal/apicheck/released.txtar"

func main() {
	renew := flag.Bool("renew", false, "record today's API as the released one, if it keeps the last")
	flag.Parse()
	if err := run(*renew); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(renew bool) error {
	released, err := txtar.ParseFile(baseline)
	if err != nil {
		return err
	}
	public, err := load(".")
	if err != nil {
		return err
	}
	current, err := describe(public)
	if err != nil {
		return err
	}
	broken, err := breaks(released, current)
	switch {
	case err != nil:
		return err
	case len(broken) > 0:
		return fmt.Errorf("these changes break the API in %s:\n  %s", baseline, strings.Join(broken, "\n  "))
	case renew:
		return os.WriteFile(baseline, txtar.Format(renewed(released, current)), 0o666)
	}
	return nil
}

// load returns the packages of a module that other modules can import, in the order of their paths.
func load(folder string) ([]*types.Package, error) {
	all, err := packages.Load(&packages.Config{Dir: folder, Mode: packages.NeedName | packages.NeedTypes}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(all) > 0 {
		return nil, errors.New("the module does not compile")
	}
	var public []*types.Package
	for _, p := range all {
		if p.Name != "main" && !isInternal(p.Types) {
			public = append(public, p.Types)
		}
	}
	slices.SortFunc(public, func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) })
	return public, nil
}

func isInternal(p *types.Package) bool {
	return slices.Contains(strings.Split(p.Path(), "/"), "internal")
}
