package csv

import (
	"strings"
	"testing"
)

func TestWriter(t *testing.T) {
	rows := [][]string{{"a", `b,"c"`, " d", "e\nf", ""}, {""}, {"=1+1", "-1.5", "-1+A1", "@x", " +y", "a=b"}}
	for safe, last := range map[bool]string{
		false: `=1+1,-1.5,-1+A1,@x," +y",a=b`,
		true:  `'=1+1,-1.5,'-1+A1,'@x,' +y,a=b`,
	} {
		var out strings.Builder
		w := NewWriter(&out)
		w.SpreadsheetSafe = safe
		for _, row := range rows {
			if err := w.Write(row); err != nil {
				t.Fatal(err)
			}
		}
		want := "a,\"b,\"\"c\"\"\",\" d\",\"e\nf\",\n\"\"\n" + last + "\n"
		if err := w.Flush(); err != nil || out.String() != want {
			t.Errorf("got %q, %v; want %q", out.String(), err, want)
		}
	}
}
