package sqliteext

/*
#cgo LDFLAGS: -lm
#include "sqliteext.h"
#include <stdlib.h>
*/
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"unsafe"

	"github.com/mattn/go-sqlite3"
)

// Add gives a connection what it lacks. It replaces nothing, and may be called again.
func Add(conn *sqlite3.SQLiteConn) error {
	// go-sqlite3 does not give out its handle. The other way to get one, an automatic extension,
	// would change every connection of the program that imports us.
	field := reflect.ValueOf(conn).Elem().FieldByName("db")
	if field.Kind() != reflect.Pointer || field.IsNil() {
		return errors.New("the connection of go-sqlite3 has no handle")
	}
	db := (*C.sqlite3)(field.UnsafePointer())
	if code := cmp.Or(C.rewritesql_add_maths(db), C.rewritesql_add_fts5(db), C.rewritesql_add_percent_encoding(db), C.rewritesql_add_checksum(db)); code != C.SQLITE_OK {
		return fmt.Errorf("cannot add functions to SQLite: %w", sqlite3.ErrNo(code))
	}
	compiles := func(statement string) bool {
		trial := C.CString(statement)
		defer C.free(unsafe.Pointer(trial))
		return C.rewritesql_compiles(db, trial) != 0
	}
	if !compiles("SELECT rewrite_sql_md5('')") {
		if err := addSPARQL(conn); err != nil {
			return err
		}
	}
	if compiles("SELECT regexp('', '')") {
		return nil
	}
	return conn.RegisterFunc("regexp", newMatcher(), true)
}

// newMatcher returns the function behind REGEXP. It keeps the last pattern, compiled.
func newMatcher() func(pattern, text any) (any, error) {
	var last *regexp.Regexp
	return func(pattern, text any) (any, error) {
		source, isText := pattern.(string)
		subject, alsoText := text.(string)
		if !isText || !alsoText {
			return nil, nil
		}
		if last == nil || last.String() != source {
			var err error
			if last, err = regexp.Compile(source); err != nil {
				return nil, err
			}
		}
		return last.MatchString(subject), nil
	}
}
