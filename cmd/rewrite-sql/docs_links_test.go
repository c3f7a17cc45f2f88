package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var (
	pageLink    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\d _-]`)
	flagName    = regexp.MustCompile("`--([a-z][a-z0-9-]*)")
)

func readPage(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// manualPages lists the README and the pages of docs.
func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	return append(pages, "../../README.md")
}

// anchors returns those that GitHub gives the headings of a page.
func anchors(text string) []string {
	var found []string
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		found = append(found, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return found
}

func TestManualLinks(t *testing.T) {
	readme := readPage(t, "../../README.md")
	for _, page := range manualPages(t) {
		name := filepath.Base(page)
		if name != "README.md" && !strings.Contains(readme, "(docs/"+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, link := range pageLink.FindAllStringSubmatch(readPage(t, page), -1) {
			target, anchor := page, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: a link leads nowhere: %v", name, err)
			} else if anchor != "" && !slices.Contains(anchors(readPage(t, target)), anchor) {
				t.Errorf("%s: %s has no heading for #%s", name, filepath.Base(target), anchor)
			}
		}
	}
}

// TestManualFlags expects docs/commands.md to have each command and flag, and no other flag.
func TestManualFlags(t *testing.T) {
	page := readPage(t, "../../docs/commands.md")
	listed := map[string]bool{}
	for _, match := range flagName.FindAllStringSubmatch(page, -1) {
		listed[match[1]] = true
	}
	root := (&app{}).root()
	known := map[string]bool{}
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		if !strings.Contains(page, "`"+cmd.Name()) {
			t.Errorf("the command %s is not listed", cmd.Name())
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			known[f.Name] = true
			if !listed[f.Name] {
				t.Errorf("%s --%s is not listed", cmd.Name(), f.Name)
			}
		})
	}
	for name := range listed {
		if !known[name] {
			t.Errorf("--%s is listed, and no command has it", name)
		}
	}
}
