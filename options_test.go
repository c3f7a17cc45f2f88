package rewritesql

import (
	"io"
	"reflect"
	"testing"
	"testing/fstest"
)

// The engine has options of its own, since it cannot import the ones that are documented here.
func TestEveryOptionReachesTheEngine(t *testing.T) {
	options := Options{
		Mappings: []string{"m"}, FS: fstest.MapFS{}, Data: []string{"d"}, CSV: CSVOptions{Skip: 1}, Encoding: "e", Only: []string{"p"},
		Into: "i", Via: Auto, Dialect: SQLite, Algorithm: "a", MaxRules: 1, MaxComputed: 1,
		IgnoreConstraints: true, UniqueNames: true, W3C: true, SecurityInvoker: true, RefuseUnknown: true,
		Warn: func(*IncompleteError) {}, Caution: func(string) {}, Note: func(string) {}, Progress: func(Progress) {}, Trace: io.Discard,
	}
	own, passed := reflect.ValueOf(options), reflect.ValueOf(options.forEngine())
	if own.NumField() != passed.NumField() {
		t.Errorf("there are %d options, and the engine has %d", own.NumField(), passed.NumField())
	}
	for field, value := range passed.Fields() {
		if value.IsZero() {
			t.Errorf("the engine does not get %s", field.Name)
		}
	}
}
