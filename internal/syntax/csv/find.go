package csv

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

// File is a CSV file and the table that it is loaded into.
type File struct {
	// Table is the file's name in lower case, without its extension.
	Table string
	Path  string
}

// Find lists the given files, and the .csv and .tsv files directly inside the given folders, in
// order. A file that comes up twice is listed once.
func Find(paths ...string) ([]File, error) {
	var files []File
	byTable := map[string]string{}
	for _, path := range paths {
		found, err := expand(path)
		if err != nil {
			return nil, err
		}
		for _, path := range found {
			table := tableName(path)
			if earlier, taken := byTable[table]; !taken {
				byTable[table] = path
				files = append(files, File{Table: table, Path: path})
			} else if !sameFile(earlier, path) {
				return nil, fmt.Errorf("%s and %s would both be the table %q: rename one", earlier, path, table)
			}
		}
	}
	return files, nil
}

func expand(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, source.PathError(path, err)
	}
	if !info.IsDir() {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, source.PathError(path, err)
	}
	var paths []string
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		// Editors and macOS leave files such as ._a.csv and ~$a.csv beside the real ones.
		hidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
		if ext := filepath.Ext(name); (ext == ".csv" || ext == ".tsv") && !hidden && !entry.IsDir() {
			paths = append(paths, filepath.Join(path, entry.Name()))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: this folder has no .csv or .tsv file", path)
	}
	return paths, nil
}

// tableName composes accents, which macOS stores apart from their letters in a file's name.
func tableName(path string) string {
	name := filepath.Base(path)
	if stem := strings.TrimSpace(strings.TrimSuffix(name, filepath.Ext(name))); stem != "" {
		name = stem
	}
	return strings.ToLower(norm.NFC.String(name))
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
