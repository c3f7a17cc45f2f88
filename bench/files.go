package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
)

// write makes a scratch file, and returns its path.
func write(name, text string) string {
	path := filepath.Join(scratch, name)
	check(os.MkdirAll(filepath.Dir(path), 0o755))
	check(os.WriteFile(path, []byte(text), 0o644))
	return path
}

func read(path ...string) string { return string(must(os.ReadFile(filepath.Join(path...)))) }

// rowsOf reads a CSV file.
func rowsOf(path string) [][]string {
	return must(csv.NewReader(strings.NewReader(read(path))).ReadAll())
}

func glob(pattern ...string) []string { return must(filepath.Glob(filepath.Join(pattern...))) }

// tableOf returns the name of the table that a CSV file holds.
func tableOf(path string) string { return strings.TrimSuffix(filepath.Base(path), ".csv") }
