package value

import (
	"encoding/hex"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// IsSpelled reports whether constants must be read before they meet the kind, since they may spell one of
// its values in several ways. A number is known for one without that.
func (k Kind) IsSpelled() bool { return Boolean <= k && k <= Binary }

// Spell returns the one spelling of the value of a kind that a constant stands for, if there is one.
func Spell(constant logic.Term, kind Kind) (string, bool) {
	switch text := constant.Text; {
	case kind.IsNumber():
		return SpellNumber(constant), Fits(constant, kind)
	case kind == Boolean:
		truth, ok := readBoolean(text)
		return BooleanTerm(truth).Text, ok
	case kind.IsMoment():
		m, ok := parseMoment(text)
		return m.text(kind), ok && m.isOf(kind)
	case kind == Time:
		return readClock(text)
	case kind == UUID:
		return readUUID(text)
	case kind == Binary:
		digits, isMarked := strings.CutPrefix(text, `\x`)
		if !isMarked && constant.Datatype != logic.XSD+"hexBinary" {
			return "", false
		}
		bytes, err := hex.DecodeString(digits)
		return `\x` + hex.EncodeToString(bytes), err == nil
	}
	return "", false
}

// ReadAll reads constants as values of a kind that IsSpelled. Those that are none have no entry.
func ReadAll(constants []logic.Term, kind Kind) map[string]Reading {
	readings := make(map[string]Reading, len(constants))
	for _, constant := range constants {
		if spelled, ok := Spell(constant, kind); ok {
			readings[constant.Text] = Reading{Spelling: spelled, First: spelled}
		}
	}
	return readings
}

// isSpelling reports whether a constant is a value of the kind in its one spelling.
func isSpelling(constant logic.Term, kind Kind) bool {
	spelled, ok := Spell(constant, kind)
	return ok && spelled == constant.Text
}
