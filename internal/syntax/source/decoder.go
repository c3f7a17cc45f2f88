package source

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

const (
	byteOrderMark = "\uFEFF"
	// sampleSize is how many bytes the encoding is told from.
	sampleSize = 1024
)

// Decoder reads a stream as valid UTF-8 with no byte-order mark and no NUL, in constant memory.
// It leaves line ends alone, since in a CSV field they are data. Its errors cite name and line.
type Decoder struct {
	io.Reader
	checker checker
}

// NewDecoder tells the encoding from the start of r: by a byte-order mark, by the zero bytes of
// UTF-16, or by an XML declaration. Failing those it is the code page, which CodePage.For has chosen
// for this file, or else UTF-8 or Windows-1252.
func NewDecoder(name string, r io.Reader, codePage CodePage) (*Decoder, error) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	peeked, err := buffered.Peek(sampleSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, PathError(name, err)
	}
	e, err := detect(string(peeked), codePage)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if _, err := buffered.Discard(len(e.mark)); err != nil {
		return nil, PathError(name, err)
	}
	d := &Decoder{Reader: buffered, checker: checker{name: name, encoding: e}}
	if e.toUTF8 != nil {
		d.Reader = transform.NewReader(d.Reader, e.toUTF8)
	}
	d.Reader = transform.NewReader(d.Reader, &d.checker)
	return d, nil
}

// Guessed reports whether what was read so far was taken for Windows-1252 just because it is not UTF-8.
func (d *Decoder) Guessed() bool { return d.checker.firstLegacy > 0 }

// Overrode reports whether what was read so far was taken for UTF-8, just because it is valid in
// that, although the given code page would read it otherwise.
func (d *Decoder) Overrode(given CodePage) bool {
	other, _ := encodingNamed(string(given))
	used := d.checker.encoding
	return other.toUTF8 != nil && used.toUTF8 == nil && used.mark == "" && d.checker.firstUTF8 > 0
}

// encoding is what the start of a text says about the rest. The zero value says nothing.
type encoding struct {
	name   string
	mark   string
	toUTF8 transform.Transformer // nil for UTF-8
	// replaces is set if toUTF8 writes U+FFFD for bad input.
	replaces bool
}

func detect(sample string, codePage CodePage) (encoding, error) {
	little, big := utf16Decoder{order: binary.LittleEndian}, utf16Decoder{order: binary.BigEndian}
	for _, e := range []encoding{
		{"UTF-8", byteOrderMark, nil, false},
		{"UTF-32", "\xFF\xFE\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder(), true},
		{"UTF-32", "\x00\x00\xFE\xFF", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder(), true},
		{"UTF-16", "\xFF\xFE", little, false},
		{"UTF-16", "\xFE\xFF", big, false},
	} {
		if strings.HasPrefix(sample, e.mark) {
			return e, nil
		}
	}
	if strings.HasPrefix(sample, "\x1F\x8B") || strings.HasPrefix(sample, "PK\x03\x04") {
		return encoding{}, errors.New("this is a compressed file or a workbook, not text: unpack it, or save it as text")
	}
	for _, decoder := range []utf16Decoder{little, big} {
		if decoder.fits([]byte(sample)) {
			return encoding{name: "UTF-16", toUTF8: decoder}, nil
		}
	}
	name := declaredEncoding(sample)
	if declared, known := encodingNamed(name); known {
		return declared, nil
	}
	if name != "" && codePage == "" {
		return encoding{}, fmt.Errorf("the XML declaration names the unknown encoding %q: correct it, or give --encoding", name)
	}
	given, _ := encodingNamed(string(codePage))
	return given, codePage.Validate()
}

var xmlDeclaration = lazy.NewRegexp(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]+)["']`)

// declaredEncoding returns the legacy encoding that an XML declaration names. A claim to be Unicode
// or ASCII does not count: editors leave it in place whatever they save, and the bytes tell better.
func declaredEncoding(text string) string {
	sample := text[:min(len(text), sampleSize)]
	if !strings.Contains(sample, "<?xml") {
		return ""
	}
	match := xmlDeclaration.FindStringSubmatch(sample)
	if match == nil {
		return ""
	}
	if name := strings.ToLower(match[1]); strings.HasPrefix(name, "utf") || strings.HasSuffix(name, "ascii") {
		return ""
	}
	return match[1]
}
