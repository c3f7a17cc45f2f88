package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	commandLine  = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n`)
	pageLink     = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
)

// TestManual runs the commands of each page in order, in a folder of its own, and compares their
// standard output with what the page shows. A line of "…" there stands for any lines.
func TestManual(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			for _, link := range pageLink.FindAllStringSubmatch(string(text), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
					t.Errorf("a link leads nowhere: %v", err)
				}
			}
			folder := t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
				outputs := commandLine.Split(block[1], -1)[1:]
				for i, command := range commandLine.FindAllStringSubmatch(block[1], -1) {
					runShown(t, folder, command[1], outputs[i])
				}
			}
		})
	}
}

func runShown(t *testing.T, folder, command, shown string) {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(command, "go run ./cmd/rewrite-sql", "rewrite-sql", 1))
	cmd.Dir, cmd.Stderr = folder, &complaints
	output, err := cmd.Output()
	pattern := `\A` + strings.ReplaceAll(regexp.QuoteMeta(shown), "…\n", `(?:.*\n)*`) + `\z`
	if err != nil || !regexp.MustCompile(pattern).Match(output) {
		t.Errorf("$ %s\n%s%sexit: %v\nThe page shows:\n%s", command, output, &complaints, err, shown)
	}
}
