package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	xencoding "golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// CodePage names the encoding of files that do not say theirs, as users give it with --encoding.
// The empty one leaves it to be guessed.
type CodePage string

// Validate refuses a name that is not known.
func (c CodePage) Validate() error {
	if _, known := encodingNamed(string(c)); !known && c != "" {
		return fmt.Errorf("--encoding takes a name such as windows-1251, iso-8859-2, cp850, shift_jis or gbk, not %q", c)
	}
	return nil
}

// For returns the code page for one file. That is UTF-8 if the whole file is valid in it, as text in
// a code page hardly ever is: so the files of one run need not all be saved in the same way.
func (c CodePage) For(content io.Reader) (CodePage, error) {
	if c == "" {
		return "", nil
	}
	_, err := io.Copy(plainText{}, transform.NewReader(content, xencoding.UTF8Validator))
	if errors.Is(err, xencoding.ErrInvalidUTF8) {
		return c, nil
	}
	return "UTF-8", err
}

// plainText refuses NUL and ESC. With those, UTF-16 and ISO-2022 can pass for UTF-8.
type plainText struct{}

func (plainText) Write(text []byte) (int, error) {
	if bytes.ContainsAny(text, "\x00\x1B") {
		return 0, xencoding.ErrInvalidUTF8
	}
	return len(text), nil
}

// otherNames has what Windows, Python and PostgreSQL call encodings, where no registry does.
var otherNames = map[string]string{
	"cp874": "windows-874", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp65001": "utf-8",
	"macroman": "macintosh", "maccyrillic": "x-mac-cyrillic", "koi8u": "koi8-u", "koi8r": "koi8-r", "eucjp": "euc-jp", "euckr": "euc-kr",
	"latin1": "latin1", "latin2": "latin2", "latin9": "iso-8859-15", "shiftjis": "shift_jis", "utf8sig": "utf-8",
}

var (
	numberedPage = lazy.NewRegexp(`^(?:windows|win|cp|ms)?(\d+)$`)
	separators   = strings.NewReplacer("-", "", "_", "", " ", "")
)

// encodingNamed finds an encoding by the name that the web gives it, or else by IANA's.
func encodingNamed(name string) (e encoding, known bool) {
	compact := numberedPage.ReplaceAllString(separators.Replace(strings.ToLower(name)), "cp$1")
	for _, spelling := range []string{name, compact, otherNames[compact]} {
		found, err := htmlindex.Get(spelling)
		if err != nil {
			found, _ = ianaindex.IANA.Encoding(spelling) // nil if it is unknown, or has no decoder
		}
		switch found {
		case nil, xencoding.Replacement:
		case unicode.UTF8:
			return encoding{name: name}, true
		default:
			return encoding{name: name, toUTF8: found.NewDecoder(), replaces: true}, true
		}
	}
	return encoding{}, false
}
