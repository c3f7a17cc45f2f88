package expr

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

const secondsInDay = 24 * 60 * 60

// duration is an amount of time. Months have no fixed length, and are added first.
type duration struct{ months, seconds int }

// durationForm is that of xsd:duration, with weeks too, and whole seconds only.
var durationForm = lazy.NewRegexp(`^-?P(?:(\d{1,4})Y)?(?:(\d{1,5})M)?(?:(\d{1,5})W)?(?:(\d{1,6})D)?(?:T(?:(\d{1,7})H)?(?:(\d{1,9})M)?(?:(\d{1,10})S)?)?$`)

func parseDuration(text string) (duration, bool) {
	parts := durationForm.FindStringSubmatch(text)
	if parts == nil || strings.HasSuffix(text, "P") || strings.HasSuffix(text, "T") {
		return duration{}, false
	}
	part := func(i int) int {
		n, _ := strconv.Atoi(parts[i]) // one that is left out is 0
		return n
	}
	d := duration{
		months:  12*part(1) + part(2),
		seconds: secondsInDay*(7*part(3)+part(4)) + 3600*part(5) + 60*part(6) + part(7),
	}
	if strings.HasPrefix(text, "-") {
		d = d.negated()
	}
	return d, true
}

func (d duration) negated() duration { return duration{-d.months, -d.seconds} }

func isDuration(t logic.Term) bool {
	_, is := parseDuration(t.Text)
	return is && t.Kind == logic.Literal
}

func isInterval(o operand) bool { return value.DefinitionOf(o.Type).Qualified == "interval" }

func isAmountOfTime(o operand) bool {
	return o.constant != nil && isDuration(*o.constant) || isInterval(o)
}

var sqlInterval = lazy.NewRegexp(`(?i)^[-+]?[\d.]+ *(sec|min|hour|day|week|mon|year)`)

// isSQLInterval reports whether an operand is a constant such as "30 days".
func isSQLInterval(o operand) bool { return o.isQuoted() && sqlInterval.MatchString(o.constant.Text) }

const noDuration = `%s is no duration: write a number of days, or as in ISO 8601, such as "P1M" or "PT90M"`

// inDays returns a duration as the number that the difference of two moments is.
func (w *Writer) inDays(t logic.Term) operand {
	d, _ := parseDuration(t.Text)
	if d.months != 0 {
		return w.failf("%s is no fixed number of days: add it to a date instead", t)
	}
	whole := func(n int) operand { return w.constant(value.NumberTerm(strconv.Itoa(n))) }
	if d.seconds%secondsInDay == 0 {
		return whole(d.seconds / secondsInDay)
	}
	return w.divide(whole(d.seconds), whole(secondsInDay))
}
