package source

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"github.com/rewritesql/rewrite-sql/logic"
)

// checker is the last stage of decoding: it passes on valid UTF-8 without NUL. Where no encoding
// was stated, the first character beyond ASCII decides between UTF-8 and Windows-1252, and all later
// ones must agree. So one pass is enough, and no text is read half in each.
type checker struct {
	transform.NopResetter
	name     string
	encoding encoding

	feeds, returns         int // how many \n and \r were passed on
	firstUTF8, firstLegacy int // the line of the first such character, or 0
}

func (c *checker) line() int { return max(c.feeds, c.returns) + 1 }

func (c *checker) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if n := c.passASCII(dst[written:], src[read:]); n > 0 {
			written, read = written+n, read+n
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size, err := c.character(src[read:])
		if err != nil {
			return written, read, err
		}
		written, read = written+utf8.EncodeRune(dst[written:], r), read+size
	}
	return written, read, nil
}

// passASCII copies the run of ASCII, other than NUL, that starts src, and returns its length.
func (c *checker) passASCII(dst, src []byte) int {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	src = src[:min(len(src), len(dst))]
	n := 0
	for ; n+8 <= len(src); n += 8 {
		// Taking one from each byte sets a high bit only if one of them is zero or high.
		if word := binary.LittleEndian.Uint64(src[n:]); (word|(word-ones))&highBits != 0 {
			break
		}
	}
	for n < len(src) && src[n] != 0 && src[n] < utf8.RuneSelf {
		n++
	}
	if n > 0 {
		c.feeds += bytes.Count(src[:n], []byte{'\n'})
		c.returns += bytes.Count(src[:n], []byte{'\r'})
	}
	return copy(dst, src[:n])
}

// character decodes the NUL or the character beyond ASCII that starts src.
func (c *checker) character(src []byte) (r rune, size int, err error) {
	r, size = utf8.DecodeRune(src)
	at := logic.Position{File: c.name, Line: c.line()}
	switch {
	case r == 0:
		return 0, 0, Errorf(at, "found a NUL character: this is not a text file")
	case c.encoding.name != "" && r == utf8.RuneError && (size == 1 || c.encoding.replaces):
		return 0, 0, Errorf(at, "the file is read as %s, but this line is not valid in it", c.encoding.name)
	case size > 1:
		c.firstUTF8 = cmp.Or(c.firstUTF8, at.Line)
	default:
		c.firstLegacy = cmp.Or(c.firstLegacy, at.Line)
		r = charmap.Windows1252.DecodeByte(src[0])
		if r == utf8.RuneError && c.firstUTF8 == 0 {
			return 0, 0, Errorf(at, "byte 0x%02X is neither UTF-8 nor Windows-1252: name the code page with --encoding", src[0])
		}
	}
	if c.firstUTF8 > 0 && c.firstLegacy > 0 {
		at.Line = c.firstLegacy
		return 0, 0, Errorf(at, "this line has a byte that is not UTF-8, in a file with UTF-8 characters (line %d): "+
			"correct it, or name the code page of the whole file with --encoding", c.firstUTF8)
	}
	return r, size, nil
}
