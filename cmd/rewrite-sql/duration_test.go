package main

import (
	"testing"
	"time"
)

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "250ms": 250 * time.Millisecond, "26h": 26 * time.Hour, "1d": 24 * time.Hour,
		"1.5d": 36 * time.Hour, "1d 2h30m": 1590 * time.Minute, "2w1d": 15 * 24 * time.Hour,
	} {
		var got duration
		if err := got.Set(text); err != nil || time.Duration(got) != want {
			t.Errorf("%s: got %s, %v; want %s", text, &got, err, want)
		}
	}
	for _, text := range []string{"", "30", "d", "1.2.3d", "1y", "999999999w"} {
		if err := new(duration).Set(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
