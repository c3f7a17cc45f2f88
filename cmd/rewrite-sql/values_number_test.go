//go:build unix

package main

var numberMeetings = []meeting{
	{
		name:      "integer_bigint",
		left:      column{"integer", "integer", []string{"7", "-2147483648", "0", "1000"}},
		right:     column{"bigint", "bigint", []string{"7", "9223372036854775807", "-2147483648"}},
		equal:     "1=1 2=3",
		constants: map[string]string{`7.0`: "1", `9223372036854775807`: "", `1e3`: "4", `-0.0`: "3", `7.5`: "", `"007"`: "", `"INF"`: ""},
		printed:   []string{"7", "-2147483648", "0", "1000"},
	},
	{
		name:      "decimal_double",
		left:      column{"numeric(20,6)", "numeric(20,6)", []string{"10.50", "0.00005", "2", "0.1", "-0.000001"}},
		right:     column{"double precision", "double", []string{"10.5", "5e-5", "2", "0.10000000000000002", "-1e-6"}},
		equal:     "1=1 2=2 3=3 5=5",
		constants: map[string]string{`10.500`: "1", `5e-5`: "2", `2`: "3", `"10.50"`: "1", `0.1e0`: "4"},
		printed:   []string{"10.5", "0.00005", "2", "0.1", "-0.000001"},
	},
	{
		name:      "double_text",
		left:      column{"double precision", "double", []string{"52.52000812345678", "52.52000812345679", "1e-7", "1e21", "3", "0.30000000000000004"}},
		right:     column{"text", "text", []string{"'52.52000812345679'", "'0.0000001'", "'1000000000000000000000'", "'3'", "'3.0'", "'0.3'", "'0.30000000000000004'"}},
		equal:     "2=1 3=2 4=3 5=4 6=7",
		constants: map[string]string{`5.252000812345678e1`: "1", `1e21`: "4", `0.3`: "", `1e-999`: "", `1e999`: ""},
		printed:   []string{"52.52000812345678", "52.52000812345679", "0.0000001", "1000000000000000000000", "3", "0.30000000000000004"},
	},
	{
		name:      "real_integer",
		left:      column{"real", "real", []string{"1234567", "1234568", "0.1", "16777216"}},
		right:     column{"integer", "integer", []string{"1234567", "16777217", "0"}},
		equal:     "1=1",
		constants: map[string]string{`0.1`: "3", `16777217`: "", `1e300`: ""},
		printed:   []string{"1234567", "1234568", "0.1", "16777216"},
	},
	{
		name:  "real_double",
		left:  column{"real", "real", []string{"0.1", "1234.5677", "1e-30"}},
		right: column{"double precision", "double", []string{"0.1", "1234.5677", "1234.57", "1e-30"}},
		equal: "1=1 2=2 3=4",
	},
	{
		name:      "double_bigint",
		left:      column{"double precision", "double", []string{"9007199254740992", "4611686018427387904", "9223372036854775808", "-9223372036854775808"}},
		right:     column{"bigint", "bigint", []string{"9007199254740993", "9007199254740992", "4611686018427387904", "4611686018427388000", "9223372036854775807", "-9223372036854775808"}},
		equal:     "1=2 2=3 4=6",
		constants: map[string]string{`9007199254740993`: "", `4.611686018427388e18`: "2"},
		printed:   []string{"9007199254740992", "4611686018427387904", "9223372036854776000", "-9223372036854775808"},
	},
	{
		name:      "wide_double",
		left:      column{"numeric", "", []string{"10000000000000000000000000", "10000000000000000000000001", "0.100000000000000000001"}},
		right:     column{"double precision", "", []string{"1e25", "0.1"}},
		equal:     "1=1",
		constants: map[string]string{`1e25`: "1", `0.1`: ""},
	},
	{
		name:      "beyond_numbers",
		left:      column{"double precision", "", []string{"'NaN'", "'Infinity'", "'-Infinity'", "'-0'"}},
		right:     column{"real", "", []string{"'NaN'", "'Infinity'", "0"}},
		equal:     "1=1 2=2 4=3",
		constants: map[string]string{`"NaN"`: "1", `"-INF"`: "3", `0`: "4"},
		printed:   []string{`"NaN"` + ofDouble, `"INF"` + ofDouble, `"-INF"` + ofDouble, "0"},
	},
	{
		name:      "stored_infinity",
		left:      column{"", "real", []string{"9e999", "-9e999", "-0.0"}},
		right:     column{"", "numeric", []string{"9e999", "0"}},
		equal:     "1=1 3=2",
		constants: map[string]string{`"NaN"`: "", `"-INF"`: "2"},
		printed:   []string{`"INF"` + ofDouble, `"-INF"` + ofDouble, "0"},
	},
	{
		name:      "text_padded",
		left:      column{"text", "text", []string{"'1.10'", "'1.1'", "'1.9'"}},
		right:     column{"numeric", "numeric", []string{"1.90"}},
		equal:     "3=1",
		constants: map[string]string{`"1.10"`: "1"},
	},
	{
		name:      "boolean_boolean",
		left:      column{"boolean", "boolean", []string{"true", "false", "'t'", "'FALSE'", "'yes'", "'0'"}},
		right:     column{"boolean", "boolean", []string{"'true'", "'f'"}},
		equal:     "1=1 3=1 5=1 2=2 4=2 6=2",
		constants: map[string]string{`true`: "1 3 5", `0`: "2 4 6", `"T"`: "1 3 5", `maybe`: ""},
		printed:   []string{"true", "false", "true", "false", "true", "false"},
	},
}

const ofDouble = "^^<http://www.w3.org/2001/XMLSchema#double>"
