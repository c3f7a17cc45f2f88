package source

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct {
		codePage      CodePage
		content, want string
	}{
		{"windows-1251", "\xEC\xE8\xF0", "мир"},
		{"WIN1251", "\xEC\xE8\xF0", "мир"},
		{"1251", "\xC2\xBB \xEC\xE8\xF0", "В» мир"}, // it starts like UTF-8
		{"cp1251", "мир", "мир"},
		{"cp1251", "\xFF\xFE\x3C\x04", "м"},
		{"cp1251", "<?xml encoding='koi8-r'?>\xCD", "<?xml encoding='koi8-r'?>м"},
		{"cp1251", "<?xml encoding='ansi'?>\xEC", "<?xml encoding='ansi'?>м"},
		{"latin-1", "\xE9", "é"},
		{"ISO_8859_2", "\xB3", "ł"},
		{"cp850", "\x82", "é"},
		{"mac-roman", "\x8E", "é"},
		{"cp932", "\x96\xBC", "名"},
		{"iso-2022-jp", "\x1B$BL>\x1B(B", "名"},
		{"gbk", "\xC3\xFB", "名"},
		{"utf-16le", "\x3C\x04a\x00", "мa"},
		{"utf-16le", "p(a).", "p(a)."},
	} {
		reader := Reader{CodePage: c.codePage, Note: func(text string) { t.Errorf("%s: %s", c.codePage, text) }}
		if f, err := reader.Read(write(t, c.content)); err != nil || f.Text != c.want {
			t.Errorf("%q in %s: got %+v, %v; want %s", c.content, c.codePage, f, err, c.want)
		}
	}
}

func TestWrongCodePages(t *testing.T) {
	for codePage, want := range map[CodePage]string{
		"":          "f:2: byte 0x81 is neither UTF-8 nor Windows-1252: name the code page with --encoding",
		"utf8":      "f:2: the file is read as utf8, but this line is not valid in it",
		"shift_jis": "f:2: the file is read as shift_jis",
		"klingon":   "--encoding takes a name such as",
	} {
		if _, err := (Reader{CodePage: codePage}).Read(write(t, "a\n\x81\n")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", codePage, err, want)
		}
	}
}

func TestAGuessIsNoted(t *testing.T) {
	path, note := write(t, "caf\xE9"), ""
	if _, err := (Reader{Note: func(text string) { note = text }}).Read(path); err != nil || note != path+": "+GuessNote {
		t.Errorf("got %q, %v", note, err)
	}
}

func TestAQueryFileHasItsOwnLimit(t *testing.T) {
	_, err := Reader{}.ReadQuery(write(t, strings.Repeat(" ", limits.QuerySize+1)))
	if err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestStreams(t *testing.T) {
	const limit = heldInMemory + 10
	text := strings.Repeat("x", limit+1)
	for _, size := range []int{0, 10, limit} {
		if f, err := (Reader{}).loadStream("pipe", strings.NewReader(text[:size]), limit); err != nil || f.Text != text[:size] {
			t.Errorf("%d bytes: the text differs, error %v", size, err)
		}
	}
	rest := strings.NewReader(text)
	if _, err := (Reader{}).loadStream("pipe", io.MultiReader(strings.NewReader(text), rest), limit); err == nil || rest.Len() < len(text) {
		t.Errorf("got %v, after %d bytes too many", err, len(text)-rest.Len())
	}
}
