package source

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// utf16Decoder turns UTF-16 into UTF-8. Where x/text would hide damage behind U+FFFD, it writes a
// byte that is not UTF-8, which the checker then reports with its line.
type utf16Decoder struct {
	transform.NopResetter
	order binary.ByteOrder
}

// fits reports whether the sample has enough ASCII in this byte order to be UTF-16. In any script,
// our formats bring that much in punctuation; a stray NUL in other text does not.
func (d utf16Decoder) fits(sample []byte) bool {
	ascii, swapped, units := 0, 0, len(sample)/2
	for i := range units {
		switch unit := d.order.Uint16(sample[2*i:]); {
		case unit == 0:
			return false
		case unit < utf8.RuneSelf:
			ascii++
		case unit&0x80FF == 0:
			swapped++
		}
	}
	return ascii >= max(2, units/16) && ascii > 2*swapped
}

func (d utf16Decoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		rest := src[read:]
		if len(rest) < 4 && !atEOF {
			return written, read, transform.ErrShortSrc
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := d.decodeRune(rest)
		if size == 0 {
			dst[written] = 0xFF
			return written + 1, len(src), nil
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// decodeRune returns the first character and its size, which is 0 for bad input.
func (d utf16Decoder) decodeRune(src []byte) (r rune, size int) {
	if len(src) < 2 {
		return 0, 0
	}
	r = rune(d.order.Uint16(src))
	if !utf16.IsSurrogate(r) {
		return r, 2
	}
	if len(src) >= 4 {
		r = utf16.DecodeRune(r, rune(d.order.Uint16(src[2:])))
		if r != utf8.RuneError {
			return r, 4
		}
	}
	return 0, 0
}
