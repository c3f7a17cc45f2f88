package main

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// duration is a flag for a length of time. It takes days and weeks as well as Go's units.
type duration time.Duration

var (
	daysOrWeeks = lazy.NewRegexp(`[0-9.]+[dw]`)
	hoursIn     = map[string]float64{"d": 24, "w": 7 * 24}
)

func (d *duration) Set(text string) error {
	parsed, err := time.ParseDuration(daysOrWeeks.ReplaceAllStringFunc(strings.ReplaceAll(text, " ", ""), inHours))
	if err != nil {
		return errors.New("write a number with a unit, such as 90s, 15m, 26h, 1d, 2w or 1d12h")
	}
	*d = duration(parsed)
	return nil
}

// inHours rewrites a number of days or weeks.
func inHours(text string) string {
	number, unit := text[:len(text)-1], text[len(text)-1:]
	count, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return text
	}
	return strconv.FormatFloat(count*hoursIn[unit], 'f', -1, 64) + "h"
}

func (d *duration) String() string {
	if *d == 0 {
		return "0" // so that the help shows no default
	}
	return time.Duration(*d).String()
}

func (*duration) Type() string { return "duration" }
