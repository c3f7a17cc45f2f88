package ontology

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
)

func TestImports(t *testing.T) {
	const (
		main    = `Ontology(<http://e/main> Import(<http://e/v1/lib.owl>) Import(<http://www.w3.org/2002/07/owl#>))`
		library = `Ontology(<http://e/v1/lib> Import(<http://e/main>) ClassAssertion(<c> <a>))`
		data    = `<a> a <c> .`
		found   = `c(a).`
		missing = `gap[all]`
	)
	catalogOf := func(entry string) string { return `<catalog><group xml:base="">` + entry + `</group></catalog>` }
	for name, c := range map[string]struct {
		files map[string]string
		given string
		want  string
	}{
		"given":            {map[string]string{"far/x.ofn": library}, "far/x.ofn", found},
		"beside, by IRI":   {map[string]string{"x.OFN": library, "broken.owl": "Ontology(("}, "", found},
		"beside, by name":  {map[string]string{"lib.ttl": data}, "", found},
		"a namesake":       {map[string]string{"lib.owl": `Ontology(<http://other/lib>)`}, "", missing},
		"nowhere":          {nil, "", missing},
		"catalog":          {map[string]string{"a b/x.ttl": data, catalogName: catalogOf(`<uri name="http://e/v1/lib.owl" uri="a%20b/x.ttl"/>`)}, "", found},
		"catalog rewrite":  {map[string]string{"sub/lib.owl": data, catalogName: catalogOf(`<rewriteURI uriStartString="http://e/v1/" rewritePrefix="sub/"/>`)}, "", found},
		"catalog, no file": {map[string]string{catalogName: catalogOf(`<uri name="http://e/v1/lib.owl" uri="urn:lib"/>`)}, "", missing},
	} {
		dir := t.TempDir()
		for file, text := range c.files {
			path := filepath.Join(dir, file)
			if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		files := []*source.File{{Name: filepath.Join(dir, "main.ofn"), Text: main}}
		if c.given != "" {
			files = append(files, &source.File{Name: filepath.Join(dir, c.given), Text: c.files[c.given]})
		}
		if loaded, err := Load(files); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := summary(loaded.Theory); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
