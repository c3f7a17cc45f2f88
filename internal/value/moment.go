package value

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/logic"
)

// moment is a place in time: an instant, or one of the two infinities.
type moment struct {
	utc time.Time
	// fraction has the point and the digits of a second's fraction, with no zero at the end.
	fraction string
	infinity string
}

const (
	clockPattern = `(\d\d):(\d\d)(?::(\d\d)(\.\d{1,30})?)?`
	zonePattern  = `Z|UTC|([+-])(\d\d)(?::?([0-5]\d)(?::([0-5]\d))?)?`
)

var (
	momentSpelling = lazy.NewRegexp(`^(-?\d{4}|[1-9]\d{4,5})-(\d\d)-(\d\d)(?:[Tt ]` + clockPattern + `)?(?: ?(?:` + zonePattern + `))?( BC)?$`)
	clockSpelling  = lazy.NewRegexp(`^` + clockPattern + `$`)

	// The limits of PostgreSQL's timestamps.
	firstInstant = time.Date(-4713, time.November, 24, 0, 0, 0, 0, time.UTC)
	lastInstant  = time.Date(294276, time.December, 31, 23, 59, 58, 0, time.UTC)
)

// parseMoment reads a date or an instant as ISO 8601, XML Schema or either database spells it. A date
// is its first instant, and no zone means UTC.
func parseMoment(text string) (moment, bool) {
	if text == "infinity" || text == "-infinity" {
		return moment{infinity: text}, true
	}
	if len(text) < len(time.DateOnly) || text[0] > '9' {
		return moment{}, false
	}
	parts := momentSpelling.FindStringSubmatch(text)
	if parts == nil {
		return moment{}, false
	}
	year, month, day := field(parts[1]), time.Month(field(parts[2])), field(parts[3])
	isBC := parts[12] != ""
	if isBC && year < 1 {
		return moment{}, false
	}
	if isBC {
		year = 1 - year
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	clock, fraction, isClock := clockOf(parts[4:8])
	offset := duration(parts[9], parts[10], parts[11])
	if midnight.Month() != month || midnight.Day() != day || !isClock || offset >= 16*time.Hour {
		return moment{}, false
	}
	if parts[8] == "-" {
		offset = -offset
	}
	utc := midnight.Add(clock - offset)
	return moment{utc: utc, fraction: fraction}, !utc.Before(firstInstant) && !utc.After(lastInstant)
}

// clockOf reads the parts that clockPattern finds. The day's end is 24:00.
func clockOf(parts []string) (clock time.Duration, fraction string, ok bool) {
	clock = duration(parts[0], parts[1], parts[2])
	fraction = strings.TrimSuffix(strings.TrimRight(parts[3], "0"), ".")
	isInDay := clock < 24*time.Hour || clock == 24*time.Hour && fraction == ""
	return clock, fraction, isInDay && field(parts[1]) < 60 && field(parts[2]) < 60
}

func duration(hours, minutes, seconds string) time.Duration {
	return time.Duration(3600*field(hours)+60*field(minutes)+field(seconds)) * time.Second
}

// field returns the value of a few digits, or 0 for none.
func field(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// readClock returns the spelling of a time of day.
func readClock(text string) (string, bool) {
	parts := clockSpelling.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	_, fraction, ok := clockOf(parts[1:])
	return parts[1] + ":" + parts[2] + ":" + cmp.Or(parts[3], "00") + fraction, ok
}

// isOf reports whether the kind has a value for the moment. A date is a midnight in UTC.
func (m moment) isOf(kind Kind) bool {
	return kind != Date || m.fraction == "" && m.utc.Unix()%(24*60*60) == 0
}

// text returns the moment as a value of the kind: 2024-12-31 23:59:59.5+00, and less for the others.
func (m moment) text(kind Kind) string {
	year, era := m.utc.Year(), ""
	if year < 1 {
		year, era = 1-year, " BC"
	}
	return cmp.Or(m.infinity, fmt.Sprintf("%04d", year)+m.afterYear(kind, " ", "+00")+era)
}

// lexical returns the moment as XML Schema 1.1 spells it, in which 1 BC is the year 0. That has no
// spelling for the infinities, and so they keep theirs.
func (m moment) lexical(kind Kind) string {
	return cmp.Or(m.infinity, fmt.Sprintf("%.4d", m.utc.Year())+m.afterYear(kind, "T", "Z"))
}

func (m moment) afterYear(kind Kind, separator, zone string) string {
	day := m.utc.Format("-01-02")
	switch kind {
	case Date:
		return day
	case Timestamp:
		zone = ""
	}
	return day + separator + m.utc.Format(time.TimeOnly) + m.fraction + zone
}

// InUTC returns an instant, which PostgreSQL has printed in its session's zone, in its one spelling.
func InUTC(printed string) string {
	if strings.HasSuffix(printed, "+00") {
		return printed
	}
	if m, ok := parseMoment(printed); ok {
		return m.text(TimestampTZ)
	}
	return printed
}

// DateLexical returns the lexical form in RDF of a date as it is printed. Other text stays as it is.
func DateLexical(printed string) string {
	if m, ok := parseMoment(printed); ok && m.isOf(Date) {
		return m.lexical(Date)
	}
	return printed
}

// IsMomentDatatype reports whether the literals of a datatype are dates or instants.
func IsMomentDatatype(datatype string) bool {
	return datatype == logic.XSD+"date" || datatype == logic.XSD+"dateTime" || datatype == logic.XSD+"dateTimeStamp"
}

// momentOf returns the value of a literal of xsd:date or xsd:dateTime.
func momentOf(t logic.Term) (moment, bool) {
	if !IsMomentDatatype(t.Datatype) {
		return moment{}, false
	}
	return parseMoment(t.Text)
}

// forms returns the literals of a datatype that a mapping makes of the moment, from a column of moments.
func (m moment) forms(datatype string) []logic.Term {
	var texts []string
	switch datatype {
	case logic.XSD + "date":
		if m.isOf(Date) { // a date's key is its text, which differs from its lexical form before the year 1
			texts = []string{m.text(Date)}
		}
	case logic.XSD + "dateTime", logic.XSD + "dateTimeStamp":
		texts = []string{m.lexical(Timestamp), m.lexical(TimestampTZ)}
	}
	var forms []logic.Term
	for _, text := range texts {
		forms = append(forms, logic.Typed(text, datatype))
	}
	return forms
}

var xsdMoment = lazy.NewRegexp(`^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?)?(Z|[+-](0\d|1[0-4]):\d\d)?$`)

// IsMoment reports whether text is a lexical form of a datatype of dates or instants, in the years 1 to 9999.
func IsMoment(text, datatype string) bool {
	needsTime := datatype != logic.XSD+"date"
	_, isValid := parseMoment(text)
	return isValid && xsdMoment.MatchString(text) && !strings.HasPrefix(text, "0000") && strings.Contains(text, "T") == needsTime
}
