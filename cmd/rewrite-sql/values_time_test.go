//go:build unix

package main

var timeMeetings = []meeting{
	{
		name:  "date_timestamp",
		left:  column{"date", "date", []string{"'2024-02-01'", "'2024-01-02'"}},
		right: column{"timestamp", "datetime", []string{"'2024-01-02 00:00:00'", "'2024-02-01 00:00:00.001'", "'2024-02-01'"}},
		equal: "1=3 2=1",
		constants: map[string]string{
			`"2024-02-01"`: "1", `"2024-02-30"`: "", `"2024-02-01T00:00:00Z"^^<http://www.w3.org/2001/XMLSchema#dateTime>`: "1",
			`"2024-02-01 00:00:01"`: "", `"2024-01-01T19:00-05:00"`: "2", `"today"`: "",
		},
	},
	{
		name:  "instant_date",
		left:  column{"timestamptz", "timestamptz", []string{"'2024-01-01 01:00:00+01:00'", "'2024-01-01 00:00:00.25Z'", "'1900-01-01 00:00:00+00'"}},
		right: column{"date", "date", []string{"'2024-01-01'", "'1900-01-01'", "'2023-12-31'"}},
		equal: "1=1 3=2",
		constants: map[string]string{
			`"2024-01-01"`: "1", `"2024-01-01 00:00:00+00"`: "1", `"2024-01-01T05:45:00.250+0545"`: "2",
			`"2023-12-31T24:00:00"`: "1", `"2024-01-01 01:00:00"`: "",
		},
	},
	{
		name:    "timestamp_instant",
		left:    column{"timestamp(6)", "datetime", []string{"'2024-03-31T02:30:00'", "'2024-03-31 02:30:00.999900'", "'2024-03-31 02:30'"}},
		right:   column{"timestamptz", "timestamp", []string{"'2024-03-31 04:30:00+02'", "'2024-03-31T02:30:00.9999Z'", "'2024-03-31 02:30:01Z'"}},
		equal:   "1=1 2=2 3=1",
		printed: []string{`"2024-03-31 02:30:00"`, `"2024-03-31 02:30:00.9999"`, `"2024-03-31 02:30:00"`},
	},
	{
		name:    "instant_ends",
		left:    column{postgres: "timestamptz", values: []string{"'infinity'", "'-infinity'", "'0044-03-15 00:00+00 BC'", "'12345-01-01 00:00+00'"}},
		right:   column{postgres: "date", values: []string{"'infinity'", "'0044-03-15 BC'", "'0044-03-15'", "'12345-01-01'"}},
		equal:   "1=1 3=2 4=4",
		printed: []string{`infinity`, `"-infinity"`, `"0044-03-15 00:00:00+00 BC"`, `"12345-01-01 00:00:00+00"`},
		constants: map[string]string{
			`"-0043-03-15T00:00:00Z"`: "3", `"0044-03-15"`: "",
		},
	},
	{
		name:  "instant_text",
		left:  column{postgres: "timestamptz", values: []string{"'2024-01-01 01:00:00.5+01'", "'0044-03-15 00:00+00 BC'", "'infinity'"}},
		right: column{postgres: "text", values: []string{"'2024-01-01 00:00:00.5+00'", "'0044-03-15 00:00:00+00 BC'", "'infinity'"}},
		equal: "1=1 2=2 3=3",
	},
	{
		name: "stored_instants",
		left: column{sqlite: "datetime", values: []string{
			"1717236000", "1717236000000", "julianday('2024-06-01 10:00')", "'2024-06-01 12:00:00.000 +02:00'",
			"'2024-06-01 10:00:00 +0000 UTC'", "'2024-06-01T10:00:00.123456789Z'", "0", "'2024-02-30 10:00:00'", "'now'",
		}},
		right: column{sqlite: "timestamp", values: []string{"'2024-06-01 10:00'", "'1970-01-01'", "'2024-03-01 10:00:00'"}},
		equal: "1=1 2=1 3=1 4=1 5=1 7=2",
		constants: map[string]string{
			`"2024-06-01T10:00:00Z"`: "1 2 3 4 5", `"2024-06-01 10:00:00.123456789"`: "6", `now`: "9",
		},
	},
	{
		name:  "stored_dates",
		left:  column{sqlite: "date", values: []string{"'2024-06-01 00:00:00'", "1717200000", "2460462.5", "'2024-06-01T10:00'", "2024"}},
		right: column{sqlite: "date", values: []string{"'2024-06-01'", "'1970-01-01'"}},
		equal: "1=1 2=1 3=1",
	},
	{
		name:  "instant_untyped",
		left:  column{sqlite: "datetime", values: []string{"'2024-06-01T10:00:00Z'", "'2024-06-02'"}},
		right: column{sqlite: "blob", values: []string{"'2024-06-01T10:00:00Z'", "'2024-06-02'"}},
		equal: "1=1 2=2",
		// Text meets text as it is written.
		notFrom: []source{fromFile, fromFacts},
	},
	{
		name:      "time_time",
		left:      column{"time", "time", []string{"'10:00'", "'10:00:00.50'", "'24:00:00'"}},
		right:     column{"time(3)", "time", []string{"'10:00:00'", "'10:00:00.5'", "'00:00'"}},
		equal:     "1=1 2=2",
		constants: map[string]string{`"10:00"`: "1", `"10:00:00.500"`: "2", `"25:00"`: ""},
	},
	{
		name:      "interval_interval",
		left:      column{postgres: "interval", values: []string{"'1 day'", "'-1 year 2 days -3:04:05.5'", "'0'"}},
		right:     column{postgres: "interval", values: []string{"'24 hours'", "'-12 mons +2 days -03:04:05.5'"}},
		equal:     "1=1 2=2",
		constants: map[string]string{`"P1D"`: "1", `"soon"`: ""},
	},
	{
		name:  "interval_text",
		left:  column{postgres: "interval", values: []string{"'1 day 100 hours'", "'-13 mons +2 days -3:04:05.5'", "'0'", "'-1 day +1 second'"}},
		right: column{postgres: "text", values: []string{"'1 day 100:00:00'", "'-1 years -1 mons +2 days -03:04:05.5'", "'00:00:00'", "'-1 days +00:00:01'"}},
		equal: "1=1 2=2 3=3 4=4",
	},
	{
		name:      "uuid_uuid",
		left:      column{"uuid", "uuid", []string{"'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", "'b0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'"}},
		right:     column{"uuid", "uuid", []string{"'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'"}},
		equal:     "1=1",
		constants: map[string]string{`"B0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"`: "2", `"{a0eebc999c0b4ef8bb6d6bb9bd380a11}"`: "1", `"a0"`: ""},
	},
	{
		name:      "bytea_text",
		left:      column{postgres: "bytea", values: []string{`'\x00ff5c'`, `''`}},
		right:     column{postgres: "text", values: []string{`'\x00ff5c'`, `'\x'`}},
		equal:     "1=1 2=2",
		constants: map[string]string{`"\\x00FF5C"`: "1", `"00FF5C"^^<http://www.w3.org/2001/XMLSchema#hexBinary>`: "1", `"\\x0"`: ""},
	},
	{
		name:      "blob_blob",
		left:      column{sqlite: "blob", values: []string{"x'00ff5c'", "x'61'"}},
		right:     column{sqlite: "blob", values: []string{"x'61'", "x'00ff5c'"}},
		equal:     "1=2 2=1",
		constants: map[string]string{`"\\x00FF5C"`: "1", `a`: ""},
	},
}
