// Package charset says which characters a PostgreSQL database can hold.
package charset

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Set lists, in order, the characters beyond ASCII of an encoding with one byte for each. The nil
// Set stands for any other encoding, and has every character.
type Set []rune

var singleByte = map[string]*charmap.Charmap{
	"LATIN1": charmap.ISO8859_1, "LATIN2": charmap.ISO8859_2, "LATIN3": charmap.ISO8859_3, "LATIN4": charmap.ISO8859_4,
	"LATIN5": charmap.ISO8859_9, "LATIN6": charmap.ISO8859_10, "LATIN7": charmap.ISO8859_13, "LATIN8": charmap.ISO8859_14,
	"LATIN9": charmap.ISO8859_15, "LATIN10": charmap.ISO8859_16,
	"ISO_8859_5": charmap.ISO8859_5, "ISO_8859_6": charmap.ISO8859_6, "ISO_8859_7": charmap.ISO8859_7, "ISO_8859_8": charmap.ISO8859_8,
	"KOI8R": charmap.KOI8R, "WIN866": charmap.CodePage866, "WIN874": charmap.Windows874,
	"WIN1250": charmap.Windows1250, "WIN1251": charmap.Windows1251, "WIN1252": charmap.Windows1252, "WIN1253": charmap.Windows1253,
	"WIN1254": charmap.Windows1254, "WIN1256": charmap.Windows1256, "WIN1257": charmap.Windows1257, "WIN1258": charmap.Windows1258,
}

// Of returns the characters of a server encoding, by PostgreSQL's name for it.
func Of(encoding string) Set {
	table := singleByte[strings.ToUpper(encoding)]
	if table == nil {
		return nil
	}
	var set Set
	for b := utf8.RuneSelf; b <= 0xFF; b++ {
		if r := table.DecodeByte(byte(b)); r != utf8.RuneError {
			set = append(set, r)
		}
	}
	slices.Sort(set)
	return set
}

// Has reports whether the database can hold a character.
func (s Set) Has(r rune) bool { return s == nil || r < utf8.RuneSelf || slices.Contains(s, r) }

// Clip returns what the database can hold of some sorted ranges, each a pair of bounds. Beyond
// ASCII, every character is a range of its own, since the database orders them by its own codes.
func (s Set) Clip(bounds []rune) []rune {
	if s == nil {
		return bounds
	}
	var clipped []rune
	for pair := range slices.Chunk(bounds, 2) {
		low, high := pair[0], pair[1]
		if low < utf8.RuneSelf {
			clipped = append(clipped, low, min(high, utf8.RuneSelf-1))
		}
		for _, r := range s {
			if low <= r && r <= high {
				clipped = append(clipped, r, r)
			}
		}
	}
	return clipped
}
