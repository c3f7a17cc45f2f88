//go:build unix

package main

var timeMeetings = []meeting{
	{
		name:      "date_date",
		left:      column{"date", "date", []string{"'2024-02-01'", "'2024-01-02'"}},
		right:     column{"date", "date", []string{"'2024-01-02'"}},
		equal:     "2=1",
		constants: map[string]string{`"2024-02-01"`: "1", `"2024-02-30"`: ""},
	},
}
