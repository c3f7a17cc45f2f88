//go:build unix

package main

var timeMeetings = []meeting{
	{
		name:    "date_instant",
		left:    column{postgres: "date", values: []string{"'2024-02-01'", "'2024-01-02'"}},
		right:   column{postgres: "timestamptz", values: []string{"'2024-01-02 01:00+01'"}},
		equal:   "2=1",
		notFrom: []source{fromFacts},
	},
}
