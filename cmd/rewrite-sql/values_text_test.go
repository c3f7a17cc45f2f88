//go:build unix

package main

var textMeetings = []meeting{
	{
		name:      "text_varchar",
		left:      column{"text", "text", []string{"'Ann'", "'ann'", "'007'", `'it''s "so"'`}},
		right:     column{"varchar(20)", "varchar(20)", []string{"'ann'", "'7'", `'it''s "so"'`}},
		equal:     "2=1 4=3",
		constants: map[string]string{`ann`: "2", `7`: ""},
	},
}
