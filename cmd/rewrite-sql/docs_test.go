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
)

// TestManual runs the commands of each page in order, in a folder of its own, and compares their
// standard output with what the page shows. A line of "…" there stands for any lines.
func TestManual(t *testing.T) {
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(readPage(t, page), -1) {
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
