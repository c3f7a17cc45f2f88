//go:build unix

package main

var numberMeetings = []meeting{
	{
		name:      "integer_bigint",
		left:      column{"integer", "integer", []string{"7", "-2147483648", "0"}},
		right:     column{"bigint", "bigint", []string{"7", "9223372036854775807", "-2147483648"}},
		equal:     "1=1 2=3",
		constants: map[string]string{`7.0`: "1", `9223372036854775807`: ""},
		printed:   []string{"7", "-2147483648", "0"},
	},
}
