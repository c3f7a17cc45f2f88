package source

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

func encode(t *testing.T, encoder transform.Transformer, text string) string {
	t.Helper()
	encoded, _, err := transform.String(encoder, text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	western, anyScript := strings.Repeat("café(“€5”).\n", 2000), strings.Repeat("名前(\"😀\uFFFD\").\n", 2000)
	for name, c := range map[string]struct {
		encoder transform.Transformer
		text    string
	}{
		"UTF-8":             {transform.Nop, anyScript},
		"UTF-8 with BOM":    {unicode.UTF8BOM.NewEncoder(), anyScript},
		"UTF-16LE with BOM": {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(), anyScript},
		"UTF-16BE with BOM": {unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder(), anyScript},
		"UTF-16LE":          {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder(), anyScript},
		"UTF-16BE":          {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder(), anyScript},
		"UTF-32":            {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder(), western},
		"Windows-1252":      {charmap.Windows1252.NewEncoder(), western},
		"declared":          {charmap.KOI8R.NewEncoder(), "<?xml version='1.0' encoding='KOI8-R'?>\n<a>имя</a>"},
		"wrongly declared":  {transform.Nop, "<?xml version='1.0' encoding='UTF-16'?>\n<a>имя</a>"},
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			f, err := New("f", encode(t, c.encoder, strings.ReplaceAll(c.text, "\n", end)))
			if err != nil || f.Text != c.text {
				t.Errorf("%s, %q: the text differs, error %v", name, end, err)
			}
		}
	}
}

func TestBadBytes(t *testing.T) {
	for text, want := range map[string]string{
		"é\nb\nc\xE9":                       "f:3: this line has a byte that is not UTF-8",
		"a\r\n\xE9\r\né":                    "f:2: this line has a byte that is not UTF-8",
		"\uFEFFa\r\xE9":                     "f:2: the file is read as UTF-8",
		"a\n\x81":                           "f:2: byte 0x81 is neither",
		"p(a).\np(b).\x00":                  "f:2: found a NUL",
		"\xFF\xFEa\x00\n\x00\x00\xD8a\x00":  "f:2: the file is read as UTF-16",
		"\xFF\xFEa\x00b":                    "f:1: the file is read as UTF-16",
		"\x1F\x8B\x08\x00":                  "compressed",
		`<?xml version="1" encoding="x9"?>`: `unknown encoding "x9"`,
	} {
		if _, err := New("f", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestReadNamesWhatIsWrongWithAPath(t *testing.T) {
	dir := t.TempDir()
	huge := filepath.Join(dir, "huge")
	if err := os.WriteFile(huge, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(huge, limits.FileSize+1); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		dir:                        "this is a folder",
		filepath.Join(dir, "none"): "no such file",
		huge:                       "the file is larger than the limit of 1024 MiB",
	} {
		if _, err := (Reader{}).Read(path); err == nil || !strings.HasPrefix(err.Error(), path+": "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPosition(t *testing.T) {
	f := &File{Name: "f", Text: "a\n\n" + strings.Repeat("é名x", 200) + "\nb"}
	line, column := 1, 1
	for offset, r := range f.Text + " " {
		if at := f.Position(offset); at.Line != line || at.Column != column {
			t.Fatalf("offset %d is at %d:%d, want %d:%d", offset, at.Line, at.Column, line, column)
		}
		f.Position(len(f.Text) - offset*(offset%3)) // the order of asking must not matter
		if column++; r == '\n' {
			line, column = line+1, 1
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"é\r\n", "\xE9", "\xFF\xFEa\x00=\xD8\x00\xDE", "a\x00b\x00", `<?xml encoding="sjis"?>`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		file, err := New("f", data)
		if err != nil {
			return
		}
		if !utf8.ValidString(file.Text) || strings.ContainsAny(file.Text, "\x00\r") {
			t.Fatalf("not clean: %q", file.Text)
		}
		decoder, err := NewDecoder("f", iotest.OneByteReader(strings.NewReader(data)), "")
		if err != nil {
			t.Fatal(err)
		}
		if streamed, err := io.ReadAll(decoder); err != nil || newFile("f", string(streamed)).Text != file.Text {
			t.Fatalf("streamed %q, %v; want %q", streamed, err, file.Text)
		}
	})
}
