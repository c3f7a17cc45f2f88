package csv

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// profile finds how a column is written, by keeping each reading that fits all its values so far.
type profile struct {
	allowed  []notation
	readings []reading
	// values counts the values, and typed those of the first sampleValues that are numbers or dates.
	values, typed int
	// hasShortInteger lets observe pass over further ones, which can tell it nothing new.
	hasShortInteger bool
	// disputed is the first value that two readings take differently.
	disputed example
	// spoiler is the value that ended the last reading.
	spoiler example
}

// sampleValues is enough to tell a column of text from one of numbers with a few strays.
const sampleValues = 100

type reading struct {
	notation notation
	shape    numberShape
	// rewritten is the first value that the notation changes.
	rewritten example
}

// example is a value to cite. Its line is 0 if there is none.
type example struct {
	line int
	text string
}

func (e *example) keepFirst(line int, text string) {
	if e.line == 0 {
		*e = example{line, strings.Clone(text)}
	}
}

func newProfile(opts Options) profile {
	var p profile
	allow := func(n notation, allowed bool) {
		if allowed && !opts.AllText {
			p.allowed, p.readings = append(p.allowed, n), append(p.readings, reading{notation: n})
		}
	}
	allow(pointNumber, opts.Decimal != Comma)
	allow(commaNumber, opts.Decimal != Point)
	allow(dayFirstDate, opts.Dates == "" || opts.Dates == DayFirst)
	allow(monthFirstDate, opts.Dates == "" || opts.Dates == MonthFirst)
	return p
}

// observe takes a value that is not empty.
func (p *profile) observe(line int, text string) {
	if p.values++; p.values <= sampleValues && fitsAny(text, p.allowed...) {
		p.typed++
	}
	if len(p.readings) == 0 {
		return
	}
	if len(text) <= exactDigits && digits(text) == len(text) && (text[0] != '0' || len(text) == 1) {
		if p.hasShortInteger {
			return
		}
		p.hasShortInteger = true
	}
	previous := ""
	for i := 0; i < len(p.readings); i++ {
		r := &p.readings[i]
		normal, fits := r.notation.normalise(text)
		if !fits {
			p.readings = slices.Delete(p.readings, i, i+1)
			i--
			continue
		}
		if !r.notation.isDate() {
			r.shape.add(normal)
		}
		if normal != text {
			r.rewritten.keepFirst(line, text)
		}
		if previous != "" && previous != normal {
			p.disputed.keepFirst(line, text)
		}
		previous = normal
	}
	if len(p.readings) == 0 {
		p.spoiler.keepFirst(line, text)
	}
}

// proves reports whether the column has a decimal mark that can only be read in that notation.
func (p *profile) proves(n notation) bool {
	return len(p.readings) == 1 && p.readings[0].notation == n && p.readings[0].shape.hasFraction
}

// typing settles the columns of one file.
type typing struct {
	opts  Options
	notes *notes
	// usualMark is the decimal mark that the rest of the file suggests, if any.
	usualMark DecimalMark
}

// usualMark returns the one decimal mark that columns prove. Where none does, a file has points
// unless its semicolons hint otherwise. Between commas, "1,5" proves nothing: it may be a list.
func usualMark(profiles []profile, delimiter byte) DecimalMark {
	points := slices.ContainsFunc(profiles, func(p profile) bool { return p.proves(pointNumber) })
	commas := slices.ContainsFunc(profiles, func(p profile) bool { return p.proves(commaNumber) })
	switch {
	case delimiter == ',' || !commas && (points || delimiter != ';'):
		return Point
	case commas && !points:
		return Comma
	}
	return ""
}

// settle returns the kind of a column, and the notation in which to read its values.
func (t typing) settle(name string, p profile) (Kind, notation, error) {
	if p.spoiler.line > 0 && 2*p.typed > min(p.values, sampleValues) {
		t.notes.add(p.spoiler.line, "column %q stays text as written, since %.40q does not fit its numbers or dates",
			name, p.spoiler.text)
	}
	if p.values == 0 || len(p.readings) == 0 {
		return Text, verbatim, nil
	}
	r := p.readings[0]
	if len(p.readings) > 1 && p.disputed.line > 0 {
		var err error
		if r, err = t.decide(name, p); err != nil {
			return Text, verbatim, err
		}
	}
	kind := Date
	if !r.notation.isDate() {
		kind = r.shape.kind()
	}
	switch at := r.rewritten; {
	case at.line == 0:
		return kind, verbatim, nil
	case kind != Date && !r.shape.hasFraction && t.opts.Decimal == "":
		// 555 123 456 and 192.168.100.200 are not amounts.
		t.notes.add(at.line, "column %q stays text; if %.40q is a number, give --decimal point or --decimal comma", name, at.text)
		return Text, verbatim, nil
	default:
		normal, _ := r.notation.normalise(at.text)
		t.notes.add(at.line, "in column %q, values such as %.40q are read as %.40s; --text keeps them as written",
			name, at.text, normal)
		return kind, r.notation, nil
	}
}

// decide chooses between two readings that both fit a column but give different values. The rest of
// the file may show that a separator is the decimal mark, but never that it can be dropped.
func (t typing) decide(name string, p profile) (reading, error) {
	first, second := p.readings[0], p.readings[1]
	flags := "--dates dmy, --dates mdy or --dates text"
	if !first.notation.isDate() {
		switch {
		case first.shape.hasFraction && t.usualMark == Point:
			return first, nil
		case second.shape.hasFraction && t.usualMark == Comma:
			return second, nil
		}
		flags = "--decimal point, --decimal comma or --text"
	}
	one, _ := first.notation.normalise(p.disputed.text)
	other, _ := second.notation.normalise(p.disputed.text)
	return reading{}, source.Errorf(logic.Position{File: t.notes.path, Line: p.disputed.line},
		"%q in column %q could be %s or %s: settle it with %s", p.disputed.text, name, one, other, flags)
}
