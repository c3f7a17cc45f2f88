package sparqlsql

import (
	"regexp"
	"strings"
)

// momentPattern matches a day of the calendar, perhaps with a time, perhaps with a zone. Data is
// read more freely than XML Schema allows, since databases write a space before the time.
var momentPattern = regexp.MustCompile(`^(` +
	`[0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)|` +
	`([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)` +
	`([T ](([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,30})?|24:00:00))?` +
	`(Z|[-+](0[0-9]|1[0-4]):[0-5][0-9])?$`)

// stamp returns a date or dateTime in the form 2008-04-02T00:00:00, followed by any fraction of a
// second and any zone. It is NULL for anything else. Plain text counts if it spells one.
func (c *compiler) stamp(v value) string {
	if v = c.only(v, either(isMoment, isPlain)); v.constant != nil {
		if text := v.constant.Text; !strings.Contains(text, "T") {
			return c.Quote(text[:10] + "T00:00:00" + text[10:])
		}
		return v.text
	}
	return c.share(v.text, func(t string) string {
		day := call("substr", t, "1", "10")
		clock := choose(arm{infix(call("substr", t, "11", "1"), "IN", "('T', ' ')"), call("substr", t, "12")},
			arm{yes, infix("'00:00:00'", "||", call("substr", t, "11"))})
		stamp := infix(day+" || 'T'", "||", clock)
		if c.Postgres {
			return when(and(infix(t, "~", c.Quote(momentPattern.String())), infix(t, ">=", c.byCodePoint("'0001'"))), stamp)
		}
		// The date functions return NULL for a bad field, but carry 30 February over into March.
		return c.share(stamp, func(s string) string {
			return when(and(infix(call("date", day, "'+0 days'"), "=", day), infix(t, ">=", "'0001'"),
				infix(s, "GLOB", "'????-??-??T??:??:??*'"), infix(call("unixepoch", s), "IS NOT", null)), s)
		})
	})
}

// instant returns v's place in time. A date is its first instant; no zone means UTC.
func (c *compiler) instant(v value) string {
	return c.share(c.stamp(v), func(s string) string {
		rest := call("substr", s, "20")
		zone := call("ltrim", rest, "'.0123456789'")
		if c.Postgres {
			return cast(s+" || "+choose(arm{infix(zone, "=", "''"), "'Z'"}, arm{yes, "''"}), "timestamptz")
		}
		// SQLite's own reading of the fraction stops at milliseconds.
		return infix(call("unixepoch", call("substr", s, "1", "19")+" || "+zone), "+", cast("'0' || "+rest, "real"))
	})
}

// fields says where each whole field of a stamp starts, and how long it is.
var fields = map[string][2]string{
	"YEAR": {"1", "4"}, "MONTH": {"6", "2"}, "DAY": {"9", "2"}, "HOURS": {"12", "2"}, "MINUTES": {"15", "2"},
}

func (c *compiler) field(name string, v value) value {
	stamp := c.stamp(v)
	if stamp == null {
		return unbound()
	}
	if place, ok := fields[name]; ok {
		return c.whole(cast(call("substr", stamp, place[0], place[1]), "integer"))
	}
	seconds := c.share(stamp, func(s string) string {
		rest := call("substr", s, "18")
		return call("substr", rest, "1", call("length", rest)+" - "+call("length", call("ltrim", rest, "'.0123456789'")))
	})
	n := ranked(cast(seconds, "numeric"), decimal)
	n.scale = ""
	return c.numeric(n)
}
